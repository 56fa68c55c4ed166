"""Randall (1985): spawning requirements of the Miramichi River."""
