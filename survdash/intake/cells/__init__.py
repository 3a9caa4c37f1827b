"""What a cell says: numbers, dates, labels and missing codes."""
