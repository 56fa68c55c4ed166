"""Student-t forecasts of log counts, their weights, and the quantiles of their mixture."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from scipy import special

from salmon_bayes.results.estimates import PROBABILITIES

# A forecast distribution is held as its log quantiles at these normal scores.
NODES = np.unique(np.concatenate([special.ndtri(PROBABILITIES), np.linspace(-3.75, 3.75, 31)]).round(12))
REPORTED = np.searchsorted(NODES, special.ndtri(PROBABILITIES).round(12))
LARGEST_LOG = 50  # the far tail of a t on few degrees of freedom would overflow
_SEARCH_GRID = np.sinh(np.linspace(-6, 6, 41)) / 2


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
        quantiles = self.location + self.scale * special.stdtrit(self.df, special.ndtr(NODES))
        return np.clip(quantiles, -LARGEST_LOG, LARGEST_LOG)

    def with_counting_noise(self) -> "StudentT":
        """No narrower than half the Poisson error, so that a run of equal small counts is not taken as certainty."""
        floor = 0.5 * np.exp(-np.clip(self.location, 0, LARGEST_LOG) / 2)
        return self._replace(scale=np.maximum(self.scale, floor))


def log_weights(
    forecasts: StudentT, observed: np.ndarray, start: np.ndarray, priors: Mapping[str, float]
) -> np.ndarray:
    """(year, component), unnormalised, from the discounted log scores of the years before each year.

    A component that had no forecast for a year is credited with the mixture's score for it.
    """
    scores = forecasts.log_density(observed[:, None])
    weights, record, log_start = np.full(scores.shape, -np.inf), np.zeros(len(start)), np.log(start)
    for year, (ready, score) in enumerate(zip(np.isfinite(forecasts.location), scores, strict=True)):
        weights[year, ready] = own = (log_start + priors["weight_learning"] * record)[ready]
        if ready.any() and np.isfinite(observed[year]):
            record[ready] += score[ready] - np.logaddexp.reduce(own + score[ready]) + np.logaddexp.reduce(own)
        record *= priors["weight_memory"]
    return weights


def normalised(log_weights: np.ndarray) -> np.ndarray:
    """Along the last axis; NaN where no component has weight."""
    with np.errstate(invalid="ignore"):
        weights = np.exp(log_weights - log_weights.max(axis=-1, keepdims=True))
    return weights / weights.sum(axis=-1, keepdims=True)


def normal_score(probability: np.ndarray) -> np.ndarray:
    return special.ndtri(np.clip(probability, 1e-12, 1 - 1e-12))


def mixture_nodes(forecasts: StudentT, weights: np.ndarray) -> np.ndarray:
    """Invert the mixture's distribution by interpolating on the normal scale, where it is nearly straight."""
    forecasts, weights = forecasts.take(weights > 0), weights[weights > 0]
    if len(weights) == 1:
        return forecasts.nodes()
    trial = weights @ forecasts.location + np.exp(weights @ np.log(forecasts.scale)) * _SEARCH_GRID
    points = scores = np.empty(0)
    for _ in range(3):
        points = np.append(points, trial)
        scores = np.append(scores, normal_score(forecasts.cdf(trial[:, None]) @ weights))
        trial = np.interp(NODES, np.sort(scores), np.sort(points))
    return np.clip(trial, -LARGEST_LOG, LARGEST_LOG)
