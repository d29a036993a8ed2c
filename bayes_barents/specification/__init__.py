"""Options, priors and model definitions, and the registry that finds a model by its name."""
