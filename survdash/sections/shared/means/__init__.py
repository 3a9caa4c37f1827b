"""Restricted means, with their figure and sentences."""
