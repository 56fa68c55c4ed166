"""From a table of catches, counts and marks to the arrays of each river."""
