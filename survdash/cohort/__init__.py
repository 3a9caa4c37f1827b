"""A table and a plan to patients: outcomes, filters, groups and the cache of results."""
