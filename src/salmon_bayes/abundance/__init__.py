"""Runs and spawners, from catches, counts and marked fish."""

from salmon_bayes.abundance.fitting import build_model, fit

__all__ = ["build_model", "fit"]
