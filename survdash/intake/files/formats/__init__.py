"""Workbooks, statistics packages' files, Parquet and archives, recognised by their content."""
