"""From the bytes of a CSV or text file to a grid of cells."""
