"""Find the column names and the rows of data in a grid, among titles, comments and footers."""
