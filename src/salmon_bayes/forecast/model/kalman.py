"""One regression on the log scale, and its exact forecasts: a Kalman filter with a conjugate noise variance.

log[t] = level[t] + spell[t] + slopes . predictors[t] + noise. Each year the level drifts at random and moves by
the trend. The spell and the trend are autoregressive. All variances are in units of the noise's.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from salmon_bayes.forecast.model.student import StudentT

VAGUE = 1e7
FEWEST_DEGREES_OF_FREEDOM = 1.5
LEVEL, SPELL, TREND = 0, -2, -1  # places in the state, around the slopes


@dataclass(frozen=True)
class Dynamics:
    """How a regression changes over the years, and what is expected of its noise. By default: not at all."""

    drift: float = 0
    spell: float = 0
    persistence: float = 0
    trend: float = 0
    damping: float = 0
    memory: float = 1
    prior_years: float = 1e-4
    prior_noise: float = 1e-4


@dataclass(frozen=True)
class Component:
    """`predictors` is (year, coefficient), the intercept first; NaN marks a year that it cannot forecast."""

    member: str
    weight: float | np.ndarray  # before any scoring; perhaps one for each year
    uses_covariates: bool
    predictors: np.ndarray
    prior_mean: np.ndarray
    prior_variance: np.ndarray
    dynamics: Dynamics

    @property
    def vague_coefficients(self) -> int:
        """Each uses up one year's residual."""
        return self.prior_variance.tolist().count(VAGUE)


def one_step(logs: np.ndarray, components: Sequence[Component]) -> StudentT:
    """Each component's forecast of each year from the years before; NaN if it has none.

    `logs` and the forecasts are (year, component), so that all the ages of a stock share one pass.
    """
    years, count = logs.shape
    size = max(len(component.prior_mean) for component in components) + 2
    predictors, mean, variance = np.zeros((years, size, count)), np.zeros((size, count)), np.zeros((size, count))
    for index, component in enumerate(components):
        own = slice(len(component.prior_mean))
        predictors[:, own, index] = component.predictors
        mean[own, index], variance[own, index] = component.prior_mean, component.prior_variance
    drift, spell, persistence, trend, damping, memory, prior_years, prior_noise = np.transpose(
        [list(vars(component.dynamics).values()) for component in components]
    )
    vague = np.array([component.vague_coefficients for component in components])
    usable = np.isfinite(predictors.sum(axis=1))
    predictors[:, SPELL], variance[SPELL], variance[TREND] = 1, spell, trend
    predictors, covariance = np.nan_to_num(predictors), np.eye(size)[:, :, None] * variance

    seen, residuals, squares = np.zeros((3, count))
    forecasts = np.empty((3, years, count))
    for year, (observed, x) in enumerate(zip(logs, predictors, strict=True)):
        for state in (mean, covariance, covariance.swapaxes(0, 1)):
            state[LEVEL] += state[TREND]
            state[SPELL] *= persistence
            state[TREND] *= damping
        covariance[LEVEL, LEVEL] += drift
        covariance[SPELL, SPELL] += spell * (1 - persistence**2)
        covariance[TREND, TREND] += trend * (1 - damping**2)

        towards = np.einsum("ijc,jc->ic", covariance, x)
        location, spread = (mean * x).sum(axis=0), (towards * x).sum(axis=0) + 1
        df = prior_years + residuals
        ready = usable[year] & (seen >= vague) & (df >= FEWEST_DEGREES_OF_FREEDOM) & (spread < 1e4)
        scale = np.sqrt(spread * (prior_years * prior_noise + squares) / df)
        forecasts[:, year] = np.where(ready, (location, scale, df), np.nan)

        learns = usable[year] & np.isfinite(observed)
        error, gain = np.where(learns, observed - location, 0), towards * (learns / spread)
        mean += gain * error
        covariance -= gain[:, None] * towards
        residuals = memory * (residuals + (learns & (seen >= vague)))
        squares = memory * (squares + error**2 / spread)
        seen += learns
    return StudentT(*forecasts)
