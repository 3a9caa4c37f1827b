"""The smoothed hazard."""
