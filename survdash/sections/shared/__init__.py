"""What several analyses have in common. No analysis imports another."""
