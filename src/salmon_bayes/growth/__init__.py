"""Smolt ages and yield, from the growth rates of parr."""

from salmon_bayes.growth.fitting import fit

__all__ = ["fit"]
