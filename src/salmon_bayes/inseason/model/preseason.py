"""Forecasts of the total before the season, each held as its quantiles at `NODES`."""

from collections.abc import Mapping

import numpy as np

from salmon_bayes.forecast.input.series import Stock
from salmon_bayes.forecast.model.hindcasts import FEWEST_YEARS, Hindcasts
from salmon_bayes.forecast.model.priors import PRIORS
from salmon_bayes.forecast.model.student import MEDIAN, NODES
from salmon_bayes.inference.priors import resolve
from salmon_bayes.reading.cells.ages import TOTAL

LEAST_SD = 0.01
CARRY_YEARS, LARGEST_ERROR, MOST_CARRIED = 15, 2, 0.9  # what the expected carry is worth; in SDs; a share
TYPICAL_SD, TOWARDS_TYPICAL = 0.4, 0.25
LEAST_FORECAST = 0.001  # of the mean past total: after years with no fish, some may yet come


def own_forecasts(totals: Mapping[int, float], last_year: int) -> dict[int, np.ndarray]:
    """What `forecast` makes of the totals before each year, for the years that have enough before them."""
    years = range(min(totals, default=last_year), last_year + 1)
    series = np.array([*(totals.get(year, np.nan) for year in years[:-1]), np.nan])
    if np.isfinite(series).sum() < FEWEST_YEARS or not np.nansum(series):
        return {}
    stock = Stock("", years[0], {TOTAL: series}, {TOTAL: np.empty((len(series), 0))})
    quantiles = Hindcasts(stock, [TOTAL], resolve(PRIORS, None)).total_quantiles
    return {
        year: np.maximum(quantiles[row], LEAST_FORECAST * np.nanmean(series[:row]) * np.exp(NODES))
        for row, year in enumerate(years)
        if np.isfinite(series[:row]).sum() >= FEWEST_YEARS and np.isfinite(quantiles[row]).all() and series[:row].any()
    }


def log_sd(forecast: np.ndarray) -> float:
    """From its upper half alone if the lower reaches down to no fish."""
    low, middle, high = np.interp([-1, 0, 1], NODES, forecast)
    return max(np.log(high / low) / 2 if low > 0 else np.log(high / middle), LEAST_SD)


def size_prior(
    forecasts: Mapping[int, np.ndarray], totals: Mapping[int, float], year: int, expected_carry: float
) -> tuple[float, float]:
    """The median and log SD with which our own forecast meets the counts.

    It follows a lasting rise or fall with a lag, so part of its last error is expected again. Its SD rests on few
    years, and is drawn towards that of other rivers.
    """
    errors = {past: _error(own, totals[past]) for past, own in forecasts.items() if past < year and past in totals}
    before, after = np.reshape([(errors[past - 1], errors[past]) for past in errors if past - 1 in errors], (-1, 2)).T
    sd = log_sd(forecasts[year])
    carry = (before @ after + CARRY_YEARS * sd**2 * expected_carry) / (before @ before + CARRY_YEARS * sd**2)
    median = forecasts[year][MEDIAN] * np.exp(np.clip(carry, -MOST_CARRIED, MOST_CARRIED) * errors.get(year - 1, 0))
    return float(median), sd * (TYPICAL_SD / sd) ** TOWARDS_TYPICAL


def _error(forecast: np.ndarray, total: float) -> float:
    low, high = np.interp([-LARGEST_ERROR, LARGEST_ERROR], NODES, forecast)
    return float(np.log(min(max(total, low), high) / forecast[MEDIAN]))
