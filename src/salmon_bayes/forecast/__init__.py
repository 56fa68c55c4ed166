"""Next year's returns by age and in total, with their track record."""

from salmon_bayes.forecast.fitting import build_model, fit

__all__ = ["build_model", "fit"]
