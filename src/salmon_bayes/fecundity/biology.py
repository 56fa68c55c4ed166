"""Eggs from length, given the line ln eggs = intercept + slope ln length."""

from typing import Any

import numpy as np

CENTIMETRES = {"cm": 1.0, "mm": 0.1}


def median_eggs(intercept: Any, slope: Any, length: Any) -> Any:
    return np.exp(intercept + slope * np.log(length))


def mean_eggs(intercept: Any, slope: Any, sigma: Any, length: Any, spread: Any = 0.0) -> Any:
    """The mean over females, which is what egg totals need.

    Their lengths are log-normal, with mean `length` and log-scale SD `spread`.
    """
    return median_eggs(intercept, slope, length) * np.exp((sigma**2 + slope * (slope - 1) * spread**2) / 2)


def eggs_cv(slope: Any, sigma: Any, spread: Any) -> Any:
    """How much one female differs from another."""
    return np.sqrt(np.expm1(np.minimum(sigma**2 + (slope * spread) ** 2, 4)))
