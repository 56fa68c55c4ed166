"""Runs and spawners from catches, counts and marked fish."""
