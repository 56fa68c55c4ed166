"""Stock-recruitment curves, and the spawning limits that follow from them."""

from salmon_bayes.recruitment.fitting import build_model, fit

__all__ = ["build_model", "fit"]
