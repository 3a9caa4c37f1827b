"""Turnbull's estimate."""
