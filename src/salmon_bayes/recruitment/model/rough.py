"""A run table at face value, with its gaps filled. It scales the state-space model's priors, and starts it off."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import expit

from salmon_bayes.recruitment.input.runs import COUNTS, Counts
from salmon_bayes.recruitment.model.series import Series, series_of

ROUGH_STEADINESS = 15
EARLY_YEARS = 10
NARROWEST_RATES = 0.3


@dataclass(frozen=True)
class Rough:
    """Every year's run, logit of the harvest rate and age shares, with the gaps filled in."""

    run: np.ndarray
    logit_rate: np.ndarray
    has_rate: np.ndarray
    shares: np.ndarray
    maturity: np.ndarray

    @property
    def spawners(self) -> np.ndarray:
        return self.run * expit(-self.logit_rate)

    @property
    def early_log_run(self) -> float:
        return float(np.log(self.run[:EARLY_YEARS]).mean())

    @property
    def rate_prior(self) -> np.ndarray:
        """(centre or scale, year) of a logistic prior on the logit of the rate. At 0 and 1, the rate is uniform.

        A year with no measure of its harvest rate takes the spread of the other years instead.
        """
        known = self.logit_rate[self.has_rate]
        usual = np.median(known), max(known.std() * np.sqrt(3) / np.pi, NARROWEST_RATES)
        return np.where(self.has_rate, [[0], [1]], np.reshape(usual, (2, 1)))


def rough_of(counts: Counts) -> Rough:
    spawners, harvest, run = (counts.values[name] for name in COUNTS)
    total = run.fillna(spawners + harvest)
    rate = (harvest / total).fillna(1 - spawners / total)
    rate = rate.where(spawners.notna() & harvest.notna(), rate.clip(0.02 * harvest.isna(), 0.98))
    logit_rate = np.log(rate / (1 - rate)).interpolate(limit_direction="both").to_numpy()
    total = total.fillna(spawners / expit(-logit_rate)).fillna(harvest / expit(logit_rate))
    aged = counts.aged.to_numpy()
    sampled = aged[aged.sum(axis=1) > 0]
    maturity = np.maximum((sampled / sampled.sum(axis=1, keepdims=True)).mean(axis=0), 0.002)
    maturity /= maturity.sum()
    shares = aged + ROUGH_STEADINESS * maturity
    return Rough(
        np.exp(np.log(total).interpolate(limit_direction="both").to_numpy()),
        logit_rate,
        rate.notna().to_numpy(),
        shares / shares.sum(axis=1, keepdims=True),
        maturity,
    )


def return_years(years: int, lags: np.ndarray) -> np.ndarray:
    """(brood, age): the row of the table in which those fish return. The first brood's oldest are in row 0."""
    return np.arange(years + len(lags) - 1)[:, None] - lags[-1] + lags


def returns_by_brood(rough: Rough, lags: np.ndarray) -> np.ndarray:
    """Unseen ages are filled in from the brood's other ages, and from the nearest year's run."""
    rows = return_years(len(rough.run), lags)
    nearest = rows.clip(0, len(rough.run) - 1)
    returns, is_seen = rough.run[nearest] * rough.shares[nearest, np.arange(len(lags))], rows == nearest
    usual = rough.run[nearest] * rough.maturity
    recruits = np.where(is_seen, returns, usual).sum(axis=1, keepdims=True)
    return np.where(is_seen, returns, recruits * rough.maturity)


def rough_series(counts: Counts, rough: Rough) -> Series:
    """The broods that were spawned in the table's years, and have begun to return."""
    recruits = returns_by_brood(rough, counts.lags)[counts.lags[-1] :].sum(axis=1)
    spawned = {"year": counts.values.index[: len(recruits)], "spawners": rough.spawners[: len(recruits)]}
    return series_of(pd.DataFrame({**spawned, "recruits": recruits}))
