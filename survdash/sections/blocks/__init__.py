"""The vocabulary of a section: sentences, notes, tables, charts and how numbers are worded."""
