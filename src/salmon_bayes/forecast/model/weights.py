"""The components' weights, from their earlier forecasts, and their weighted forecast."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from salmon_bayes.forecast.model.kalman import Component, one_step
from salmon_bayes.forecast.model.members import DEFAULT, MEMBERS
from salmon_bayes.forecast.model.scales import Scale
from salmon_bayes.forecast.model.student import StudentT

QUICKER_WITH_COVARIATES = 2  # or a strong effect is diluted by the components that shrink it or do without


@dataclass(frozen=True)
class Record:
    """Every component's one-step forecasts of one series, and their weights: (year, component)."""

    scale: Scale
    components: Sequence[Component]
    forecasts: StudentT
    default_weights: np.ndarray

    @cached_property
    def members(self) -> np.ndarray:
        return np.array([component.member for component in self.components])

    @cached_property
    def _usable_by_name(self) -> np.ndarray:
        """A member chosen by name uses the covariates; the default also weighs doing without them."""
        with_covariates = np.array([component.uses_covariates for component in self.components])
        return with_covariates == with_covariates.any()

    def weights(self, model: str, rows: slice = slice(None)) -> np.ndarray:
        """They add up to 1, or to 0 in a year that neither the model nor its fallbacks can forecast."""
        weights = self.default_weights[rows]
        if model == DEFAULT:
            return weights
        own = weights * ((self.members == model) & self._usable_by_name)
        total, fallback = own.sum(axis=1, keepdims=True), MEMBERS[model].fallback
        own /= np.where(total > 0, total, 1)
        return own if total.all() or not fallback else np.where(total > 0, own, self.weights(fallback, rows))

    def forecast(self, model: str, rows: slice = slice(None)) -> StudentT:
        """One t for each year: the components' weighted mean."""
        weights = self.weights(model, rows)
        means = [np.where(weights > 0, weights * part, 0).sum(axis=1) for part in self.forecasts.take(rows)]
        return StudentT(*np.where(weights.any(axis=1), means, np.nan))


def records_of(series: Mapping[str, tuple[Scale, list[Component]]], priors: Mapping[str, float]) -> dict[str, Record]:
    """Several series are filtered side by side, for speed alone: none learns from another."""
    components = [component for _, own in series.values() for component in own]
    sizes = [len(own) for _, own in series.values()]
    logs = np.repeat([scale.logs for scale, _ in series.values()], sizes, axis=0).T
    forecasts = one_step(logs, components)
    start = np.empty(logs.shape)
    for index, component in enumerate(components):
        start[:, index] = component.weight
    if any(component.uses_covariates for component in components):
        priors = {**priors, "weight_learning": QUICKER_WITH_COVARIATES * priors["weight_learning"]}
    weights = _weights(forecasts.log_density(logs), start * np.isfinite(forecasts.location), sizes, priors)
    columns = [np.s_[:, end - size : end] for end, size in zip(np.cumsum(sizes), sizes, strict=True)]
    return {
        name: Record(scale, own, forecasts.take(which), weights[which])
        for (name, (scale, own)), which in zip(series.items(), columns, strict=True)
    }


def _weights(scores: np.ndarray, start: np.ndarray, sizes: list[int], priors: Mapping[str, float]) -> np.ndarray:
    """(year, component), from the discounted log scores of the years before each year.

    A component is credited with its lead over its series' average, and with nothing for a year that it sat out.
    """
    firsts = np.cumsum(sizes) - sizes

    def by_series(combine: np.ufunc, values: np.ndarray) -> np.ndarray:
        return np.repeat(combine.reduceat(values, firsts), sizes)

    weights, credit = np.zeros(scores.shape), np.zeros(scores.shape[1])
    for year, score in enumerate(scores):
        merit = priors["weight_learning"] * (credit - by_series(np.maximum, credit))
        # The floor keeps a weight for a poor component in a year that all the better ones sit out.
        own = start[year] * np.exp(np.maximum(merit, -500))
        weights[year] = own / np.maximum(by_series(np.add, own), 1e-300)
        average = by_series(np.add, np.where(np.isfinite(score), weights[year] * score, 0))
        credit = priors["weight_memory"] * (credit + np.where(np.isfinite(score), score - average, 0))
    return weights
