"""What a table seems to hold: the possible readings, their evidence and the question to ask."""
