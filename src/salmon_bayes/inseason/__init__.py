"""The season's run, updated from its daily counts."""

from salmon_bayes.inseason.fitting import build_model, fit

__all__ = ["build_model", "fit"]
