"""What was understood of a file, before anything is fitted to it."""

from salmon_bayes.inspection.summary import inspect

__all__ = ["inspect"]
