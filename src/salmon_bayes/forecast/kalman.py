"""The exact engine: a Kalman filter with a conjugate noise variance, for all components at once."""

from collections.abc import Sequence

import numpy as np

from salmon_bayes.forecast.members import Component
from salmon_bayes.forecast.student import StudentT

FEWEST_DEGREES_OF_FREEDOM = 1.5
SPELL = -1  # the spell's place in the state, after the coefficients


def one_step(log_counts: np.ndarray, components: Sequence[Component]) -> StudentT:
    """Each component's forecast of each year from the years before: (year, component), NaN if it has none."""
    years, count = len(log_counts), len(components)
    size = max(len(component.prior_mean) for component in components) + 1
    predictors, mean = np.zeros((years, count, size)), np.zeros((count, size))
    covariance, shock, carry = (np.zeros((count, size, size)), np.zeros((count, size, size)), np.ones((count, size)))
    for index, component in enumerate(components):
        own = np.arange(len(component.prior_mean))
        predictors[:, index, own], predictors[:, index, SPELL] = component.predictors, 1
        mean[index, own], covariance[index, own, own] = component.prior_mean, component.prior_variance
        covariance[index, SPELL, SPELL], carry[index, SPELL] = component.spell, component.persistence
        shock[index, 0, 0] = component.drift
        shock[index, SPELL, SPELL] = component.spell * (1 - component.persistence**2)
    memory, prior_years, prior_noise, vague = np.transpose(
        [(c.memory, c.prior_years, c.prior_noise, c.vague_coefficients) for c in components]
    )
    usable = np.isfinite(predictors.sum(axis=2))
    predictors, carry_both = np.nan_to_num(predictors), carry[:, :, None] * carry[:, None, :]

    seen, residuals, squares = np.zeros((3, count))
    forecasts = np.empty((3, years, count))
    for year, (observed, x) in enumerate(zip(log_counts, predictors, strict=True)):
        mean, covariance = mean * carry, covariance * carry_both + shock
        towards = (covariance @ x[:, :, None])[:, :, 0]
        location, variance = (mean * x).sum(axis=1), (towards * x).sum(axis=1) + 1
        df = prior_years + residuals
        ready = usable[year] & (seen >= vague) & (df >= FEWEST_DEGREES_OF_FREEDOM) & (variance < 1e4)
        scale = np.sqrt(variance * (prior_years * prior_noise + squares) / df)
        forecasts[:, year] = np.where(ready, (location, scale, df), np.nan)
        if np.isfinite(observed):
            error = (observed - location) * usable[year]
            gain = towards * (usable[year] / variance)[:, None]
            mean, covariance = (mean + gain * error[:, None], covariance - gain[:, :, None] * towards[:, None, :])
            residuals, squares = residuals + (usable[year] & (seen >= vague)), squares + error**2 / variance
            seen = seen + usable[year]
        residuals, squares = residuals * memory, squares * memory
    return StudentT(*forecasts)
