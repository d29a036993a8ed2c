"""PyMC models: priors, equations and likelihood."""
