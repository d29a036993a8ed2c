"""The capelin, cod, stomachs and covariates of each winter, with priors for what they lack."""
