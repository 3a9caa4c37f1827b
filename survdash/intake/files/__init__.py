"""Bytes to a table: text, workbooks, statistics programs and their headers."""
