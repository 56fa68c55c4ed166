"""Survival, maturation and smolting of parr, from censuses of parr and smolts."""

from salmon_bayes.transitions.fitting import build_model, fit

__all__ = ["build_model", "fit"]
