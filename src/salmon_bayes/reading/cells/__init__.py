"""Files, numbers and names: a table of cells, whatever it means."""
