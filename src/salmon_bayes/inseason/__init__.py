"""The season's run, updated from its daily counts."""
