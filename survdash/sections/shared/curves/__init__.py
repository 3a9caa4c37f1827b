"""Step curves, with their risk tables, tails and sentences."""
