"""The model's smolt ages beside those of the measured smolts. The model is not fitted to them, so they can differ."""

import numpy as np
import pandas as pd

from salmon_bayes.growth.classical import AGES, age_shares, smolts_by_age
from salmon_bayes.growth.data import CAUTION, Growth, GrowthSpec
from salmon_bayes.reporting import words
from salmon_bayes.results.estimates import Row, statistics

RAREST_AGE_SHOWN = 0.005
# A gap must be larger than these, and than sampling explains.
YEARS_APART, SHARE_AT_OTHER_AGES = 0.1, 0.1


def observed_shares(growth: Growth) -> np.ndarray | None:
    """For each of `AGES`. None for classes of growth rate, which have no ages."""
    ages = growth.classes["age"].to_numpy()
    if not ages.any():
        return None
    return np.bincount(ages.astype(int), growth.classes["share"], AGES[-1] + 1)[AGES]


def comparison(observed: np.ndarray, modelled: np.ndarray) -> list[Row]:
    """`modelled` is (draw, age)."""
    shown = np.flatnonzero((observed > 0) | (modelled.mean(axis=0) > RAREST_AGE_SHOWN))
    return [{"age": AGES[n], "observed": observed[n], **statistics(modelled[:, n])} for n in shown]


def caution(spec: GrowthSpec, growth: Growth, observed: np.ndarray, modelled: np.ndarray) -> str | None:
    smolts, modelled = growth.sample_size or np.inf, modelled.mean(axis=0)
    observed_mean, modelled_mean = observed @ AGES, modelled @ AGES
    mean_error = np.sqrt(observed @ (AGES - observed_mean) ** 2 / smolts)
    elsewhere = abs(observed - modelled).sum() / 2
    sampling_noise = np.sqrt(observed * (1 - observed) / smolts).sum() / 2
    if abs(modelled_mean - observed_mean) > max(YEARS_APART, 2 * mean_error):
        return (
            f"{CAUTION} the modelled smolt ages differ from the observed, with a mean of {modelled_mean:.2f} years "
            f"against {observed_mean:.2f}, so the smolts and the yield are in doubt. A smolt_length near "
            f"{_matching_length(spec, growth.classes, observed_mean):.0f} mm would give the observed mean: it is the "
            "least length at which parr leave, not the mean length of smolts."
        )
    if elsewhere > max(SHARE_AT_OTHER_AGES, 2 * sampling_noise):
        return (
            f"{CAUTION} the modelled smolt ages differ from the observed. Their means agree, but "
            f"{words.percent(elsewhere)} of the smolts are put at other ages, so one smolt_length does not describe "
            "these fish well."
        )
    return None


def _matching_length(spec: GrowthSpec, smolts: pd.DataFrame, mean_age: float) -> float:
    rates, ages, survival = smolts["low"].to_numpy(), smolts["age"].to_numpy(), spec.survival.centre
    parr = (smolts["share"] / survival**ages).to_numpy()
    gains = np.linspace(0, (rates * ages).max(), 301)[1:]
    by_age = smolts_by_age(age_shares(rates, rates, parr[None], gains), survival)
    means = by_age @ AGES / by_age.sum(axis=1)
    return spec.emergence_length + gains[abs(means - mean_age).argmin()]
