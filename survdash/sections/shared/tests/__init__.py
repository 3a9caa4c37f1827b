"""The chosen test between groups."""
