"""One stock's forecast for one year, by any model, from the years before it alone."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from salmon_bayes.forecast import classical
from salmon_bayes.forecast.data import Stock
from salmon_bayes.forecast.kalman import one_step
from salmon_bayes.forecast.members import MEMBERS, Component, components, log_counts
from salmon_bayes.forecast.student import NODES, StudentT, log_weights, mixture_nodes, normal_score, normalised
from salmon_bayes.inference.draws import correlated_normals, correlation_of, stream

DEFAULT = "default"
BASELINES = ("classical", "recent-average")
MODELS = (DEFAULT, *MEMBERS, *BASELINES)
FEWEST_YEARS = 5
DRAWS = 4000
# Ages that return together share an ocean and a fishery, so their errors start out a little alike.
PRIOR_CORRELATION, PRIOR_CORRELATION_YEARS = 0.3, 10


@dataclass(frozen=True)
class Record:
    """Every component's one-step forecasts of one age, with their weights: (year, component)."""

    components: Sequence[Component]
    forecasts: StudentT
    log_weights: np.ndarray
    errors: np.ndarray  # (year,): the default forecast's, as normal scores

    def weights(self, row: int, model: str) -> np.ndarray | None:
        """A chosen member uses the covariates; the default also weighs doing without them."""
        with_covariates = any(component.uses_covariates for component in self.components)
        name: str | None = model
        while name is not None:
            allowed = [
                name == DEFAULT or (c.member, c.uses_covariates) == (name, with_covariates) for c in self.components
            ]
            own = np.where(allowed, self.log_weights[row], -np.inf)
            if own.max() > -np.inf:
                return normalised(own)
            name = MEMBERS[name].fallback if name in MEMBERS else None
        return None


def record_of(stock: Stock, age: str, priors: Mapping[str, float]) -> Record:
    parts, observed = components(stock, age, priors), log_counts(stock.counts[age], priors)
    forecasts = one_step(observed, parts).with_counting_noise()
    weights = log_weights(forecasts, observed, np.array([part.weight for part in parts]), priors)
    probability = (normalised(weights) * np.nan_to_num(forecasts.cdf(observed[:, None]))).sum(axis=1)
    errors = np.where(np.isfinite(observed), np.clip(normal_score(probability), -4, 4), np.nan)
    return Record(parts, forecasts, weights, errors)


@dataclass(frozen=True)
class Origin:
    """The forecasts of the last year of `stock`. The `records` may run on, but only rows up to it are read."""

    stock: Stock
    records: Mapping[str, Record]
    priors: Mapping[str, float]

    def nodes(self, age: str, model: str) -> np.ndarray | None:
        """The forecast's log quantiles at `NODES`, or None if this model cannot make one."""
        if model in BASELINES:
            forecast = self._baseline(age, model)
            return None if forecast is None else forecast.with_counting_noise().nodes()
        record = self.records[age]
        weights = record.weights(self.stock.last, model)
        return None if weights is None else mixture_nodes(record.forecasts.take(self.stock.last), weights)

    def _baseline(self, age: str, model: str) -> StudentT | None:
        observed = log_counts(self.stock.counts[age], self.priors)
        if model == "recent-average":
            return classical.recent_average(observed)
        sibling, predictors = self.stock.sibling(age), self.stock.covariates[age]
        predictors = predictors[:, np.isfinite(predictors[-1])]
        if sibling is not None:
            predictors = np.column_stack([log_counts(sibling, self.priors), predictors])
        return classical.regression_forecast(observed, predictors)

    def errors(self) -> np.ndarray:
        """(earlier year, age)"""
        return np.column_stack([record.errors[: self.stock.last] for record in self.records.values()])

    def scores(self, seed: int) -> dict[str, np.ndarray]:
        """Normal draws for each age, as correlated as the ages' past errors."""
        correlation = correlation_of(self.errors(), PRIOR_CORRELATION, PRIOR_CORRELATION_YEARS)
        normals = correlated_normals(correlation, DRAWS, stream(seed, "forecast", self.stock.year))
        return dict(zip(self.records, normals, strict=True))


def draws_of(nodes: np.ndarray, scores: np.ndarray) -> np.ndarray:
    return np.exp(np.interp(scores, NODES, nodes))


def has_enough_years(stock: Stock, age: str) -> bool:
    return bool(np.isfinite(stock.counts[age]).sum() >= FEWEST_YEARS)


def origin_of(stock: Stock, ages: Sequence[str], priors: Mapping[str, float], later: Origin | None = None) -> Origin:
    """The filter looks only backwards, so a `later` origin's records serve, unless covariates need rescaling."""
    reusable = {} if later is None or stock.covariate_names else later.records
    ages = [age for age in ages if has_enough_years(stock, age)]
    return Origin(stock, {age: reusable.get(age) or record_of(stock, age, priors) for age in ages}, priors)
