"""The whole run, forecast in its own right from the forecasts of its ages, and shared out among them again.

Adding up the draws of noisy ages overforecasts, and gives an interval that nothing has checked. So the log total is
regressed on the log of the ages' summed medians, and its interval comes from that regression's own earlier errors.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from salmon_bayes.forecast.input import history
from salmon_bayes.forecast.model.kalman import VAGUE, Component, Dynamics
from salmon_bayes.forecast.model.members import Term, components_of, dynamics_grid
from salmon_bayes.forecast.model.scales import Scale, cushioned_scale
from salmon_bayes.forecast.model.student import StudentT

CUSHION = 0.01
MOST_SHARE_MISSING = 0.1  # of the usual run, in a year whose total is still learned from
LEVEL_HALF_LIFE = 4
SLOPE_VARIANCE, SPELL_VARIANCE = 0.005, 0.25
# The bias of the sum is either slight and fixed, or may be larger and drift: (variance, drift).
BIASES = ((0.03, 0), (0.15, 0.006))
WEIGHT_WITHOUT_AGES = 0.1
LARGE_RISE = 1.4
SHARE_OF_AN_AGES_ERROR = 0.8  # the ages' errors partly cancel


@dataclass(frozen=True)
class Ages:
    """(year, age). `medians` and `errors`, the forecasts' scales, are NaN in a year with no forecast."""

    counts: np.ndarray
    medians: np.ndarray
    errors: np.ndarray

    def nearly_all(self, present: np.ndarray) -> np.ndarray:
        """Whether each year has enough of the ages to stand for the whole run."""
        usual = np.column_stack([history.known_before(history.usual(counts)) for counts in self.counts.T])
        return present.any(axis=1) & ((usual * ~present).sum(axis=1) <= MOST_SHARE_MISSING * usual.sum(axis=1))

    def error(self) -> np.ndarray:
        """The ages' mean error in each year, weighted by their medians."""
        medians = np.nan_to_num(self.medians)
        summed = medians.sum(axis=1)
        return (medians * np.nan_to_num(self.errors)).sum(axis=1) / np.where(summed > 0, summed, np.nan)


def total_series(ages: Ages, whole_fish: np.ndarray, priors: Mapping[str, float]) -> tuple[Scale, list[Component]]:
    counted, forecast = np.isfinite(ages.counts), np.isfinite(ages.medians)
    filled = np.nansum(np.where(counted, ages.counts, ages.medians), axis=1)
    known = np.where(ages.nearly_all(counted | forecast) & counted.any(axis=1), filled, np.nan)
    usual_scale = cushioned_scale(known, whole_fish, CUSHION)
    logs = np.where(ages.nearly_all(counted), usual_scale.logs, np.nan)
    scale = Scale(logs, usual_scale.offset, usual_scale.knee, whole_fish)

    summed = np.where(ages.nearly_all(forecast), np.log(np.nansum(ages.medians, axis=1) + scale.offset), np.nan)
    recent_level = history.earlier(history.running_mean(usual_scale.logs, LEVEL_HALF_LIFE), 1)
    ones = np.ones(len(logs))
    slopes = [Term(recent_level, 1, 0), Term(summed - recent_level, priors["total_slope"], SLOPE_VARIANCE)]
    components = []
    for variance, drift in BIASES:
        terms = [Term(ones, priors["total_bias"], variance), *slopes]
        components += components_of("summed-ages", terms, {_dynamics(drift, priors): 1}, 1)
    grid = dynamics_grid(priors, drifts=True, trends=True)
    return scale, components + components_of("own-past", [Term(ones, 0, VAGUE)], grid, WEIGHT_WITHOUT_AGES)


def _dynamics(drift: float, priors: Mapping[str, float]) -> Dynamics:
    return Dynamics(
        drift=drift,
        spell=SPELL_VARIANCE,
        persistence=priors["spell_persistence"],
        memory=priors["variance_memory"] ** 0.7,  # a total is steadier than its ages
        prior_years=priors["total_error_years"],
        prior_noise=(SHARE_OF_AN_AGES_ERROR * priors["typical_error"]) ** 2 / (1 + SPELL_VARIANCE),
    )


def adjusted(forecast: StudentT, ages: Ages, priors: Mapping[str, float]) -> StudentT:
    """Wider in a year whose ages are less sure than usual, and leaning low as far as it is unsure."""
    error = ages.error() * (1 + priors["age_cushion"])
    usual = history.known_before(history.running_mean(error))
    # A small change is half noise. A large rise, as when a sibling was not counted, is carried over in full.
    scale = forecast.scale * np.nan_to_num(np.sqrt(error / usual), nan=1)
    scale = np.sqrt(scale**2 + np.fmax(error**2 - (LARGE_RISE * usual) ** 2, 0))
    return StudentT(forecast.location - priors["total_lean"] * np.minimum(scale, 1) ** 2, scale, forecast.df)


def shared_out(by_age: np.ndarray, rising_totals: np.ndarray) -> np.ndarray:
    """(age, draw), scaled so that the smallest sum becomes the smallest total, and so on. Each keeps its mix."""
    # A draw in which every age is zero takes the average mix.
    by_age = by_age + (by_age.sum(axis=0) == 0) * 1e-12 * by_age.mean(axis=1, keepdims=True)
    sums = by_age.sum(axis=0)
    totals = np.empty(len(sums))
    totals[sums.argsort()] = rising_totals
    return by_age * (totals / np.where(sums > 0, sums, 1))
