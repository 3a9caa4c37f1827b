"""The Cox model of the groups and covariates, and its ratios."""
