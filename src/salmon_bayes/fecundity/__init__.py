"""Eggs on length, from individual fish or from a printed regression."""

from salmon_bayes.fecundity.fitting import build_model, fit

__all__ = ["build_model", "fit"]
