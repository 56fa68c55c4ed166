"""What a table of salmon means: one file for each layout, which recognises it and reshapes it."""
