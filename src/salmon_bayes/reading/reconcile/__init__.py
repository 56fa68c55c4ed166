"""Whether the counts that were read make sense beside the rest of the file."""
