"""Writing the description of a table that has none. Nothing here changes a number."""
