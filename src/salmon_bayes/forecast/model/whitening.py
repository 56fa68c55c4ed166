"""A component as an ordinary regression. Shares no arithmetic with the Kalman filter, and so checks it.

Drift, spells and the trend are integrated out: the logs and predictors are multiplied by the inverse Cholesky
factor of their covariance, which leaves independent errors.
"""

from dataclasses import dataclass

import numpy as np

from salmon_bayes.forecast.model.kalman import VAGUE, Component, Dynamics


@dataclass(frozen=True)
class Whitened:
    """`rows` are the years that are fitted, and `spread` turns their whitened errors back into errors of the logs.

    The last year's log is normal, around `next_shift + next_predictors . coefficients`, with SD `next_sd` sigma.
    Old errors count for less as evidence about sigma: `forgotten_years` and `forgotten_squares` say by how much.
    """

    rows: np.ndarray
    logs: np.ndarray
    predictors: np.ndarray
    spread: np.ndarray
    prior_mean: np.ndarray
    prior_variance: np.ndarray
    forgotten_years: float
    forgotten_squares: float
    next_predictors: np.ndarray
    next_shift: float
    next_sd: float

    def coefficients(self) -> tuple[np.ndarray, np.ndarray]:
        """Their posterior mean, and their precision when sigma is 1."""
        precision = self.predictors.T @ self.predictors + np.diag(1 / self.prior_variance)
        evidence = self.predictors.T @ self.logs + self.prior_mean / self.prior_variance
        return np.linalg.solve(precision, evidence), precision


def whitened(component: Component, logs: np.ndarray) -> Whitened:
    rows = np.flatnonzero(np.isfinite(logs + component.predictors.sum(axis=1)))
    last, free = len(logs) - 1, component.prior_variance > 0
    times = np.append(rows, last)
    fixed = component.predictors[times][:, ~free] @ component.prior_mean[~free]
    x, y = component.predictors[times][:, free], logs[rows] - fixed[:-1]
    mean, variance = component.prior_mean[free], component.prior_variance[free]
    covariance = _covariance(component.dynamics, len(logs))[np.ix_(times, times)]
    past = covariance[:-1, :-1]
    root = np.linalg.cholesky(past)
    whiten, carried = np.linalg.inv(root), np.linalg.solve(past, covariance[:-1, -1])
    if variance[0] == VAGUE:
        # Centring the slopes' predictors moves only the vague intercept, and uncouples it from them.
        ones = whiten @ x[:-1, 0]
        x[:, 1:] -= ones @ whiten @ x[:-1, 1:] / (ones @ ones)
    errors = np.linalg.solve(np.linalg.cholesky(past + (x[:-1] * variance) @ x[:-1].T), y - x[:-1] @ mean)
    remembered = component.dynamics.memory ** (last - rows)
    return Whitened(
        rows=rows,
        logs=whiten @ y,
        predictors=whiten @ x[:-1],
        spread=np.diag(root),
        prior_mean=mean,
        prior_variance=variance,
        forgotten_years=len(rows) - remembered[component.vague_coefficients :].sum(),
        forgotten_squares=(1 - remembered) @ errors**2,
        next_predictors=x[-1] - carried @ x[:-1],
        next_shift=fixed[-1] + carried @ y,
        next_sd=np.sqrt(covariance[-1, -1] - carried @ covariance[:-1, -1]),
    )


def _covariance(dynamics: Dynamics, years: int) -> np.ndarray:
    """(year, year): of all that the predictors leave unexplained, in units of the noise variance."""
    times = np.arange(1, years + 1)
    apart = abs(np.subtract.outer(times, times))
    drift = dynamics.drift * np.minimum.outer(times, times)
    spells = dynamics.spell * dynamics.persistence**apart
    trend = dynamics.trend * (dynamics.damping**apart).cumsum(axis=0).cumsum(axis=1)
    return drift + spells + trend + np.eye(years)
