"""Student-t forecasts, and the points at which a forecast's quantiles are held."""

from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from salmon_bayes.results.estimates import PROBABILITIES

# A forecast distribution is held as its quantiles at these normal scores.
NODES = np.unique(np.concatenate([special.ndtri(PROBABILITIES), np.linspace(-3.75, 3.75, 31)]).round(12))
REPORTED = np.searchsorted(NODES, special.ndtri(PROBABILITIES).round(12))
MEDIAN = int(np.searchsorted(NODES, 0))


class StudentT(NamedTuple):
    location: Any
    scale: Any
    df: Any

    def take(self, which: Any) -> "StudentT":
        return StudentT(*(part[which] for part in self))

    def cdf(self, value: Any) -> np.ndarray:
        return special.stdtr(self.df, (value - self.location) / self.scale)

    def log_density(self, value: Any) -> np.ndarray:
        kernel = (self.df + 1) / 2 * np.log1p(((value - self.location) / self.scale) ** 2 / self.df)
        return -special.betaln(self.df / 2, 0.5) - np.log(self.scale * np.sqrt(self.df)) - kernel

    def nodes(self) -> np.ndarray:
        """(year, node), for a forecast of each year; NaN where there is none."""
        standard = np.array([_standard_nodes(df) for df in np.nan_to_num(self.df, nan=1).round(2).tolist()])
        return self.location[:, None] + self.scale[:, None] * standard


@lru_cache(maxsize=10_000)
def _standard_nodes(df: float) -> np.ndarray:
    return special.stdtrit(df, special.ndtr(NODES))
