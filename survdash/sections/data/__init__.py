"""How a file was read and understood."""
