"""The shape of a season, whatever its size: what past seasons looked like on each day, as shares of their runs.

On each day a season shows three signs: its fish so far, those of the last days, and those of the last week or so.
The fourth quantity is the rest of the run. Past seasons are seen only on the days that this one counted, so the
rest includes the fish that a late or broken weir has missed.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.linalg import toeplitz

SIGN_NAMES = ("so far", "last days", "last week")
SO_FAR, SIGNS, REST = 0, slice(0, 3), 3
FADING_DAYS = (0.12, 0.6)  # of the two recent signs, for each day of the run's width
# Added before logs are taken, so that days with no fish do not rule: a part of each quantity's usual share,
CUSHIONS = np.array([0.07, 0.04, 0.2, 0.2])
LEAST_CUSHION, CUSHION_FISH = 0.0005, 2  # a share of the run, and whole fish.
# Each past season also stands a little earlier and later, which smooths its chance peaks.
SHIFT_WEIGHTS = np.array([0.3, 0.4, 0.3])
SHIFT_DAYS = 1.25  # for each root of a day of the run's width
SLIGHT_FALL = 0.01  # of a run


@dataclass(frozen=True)
class Past:
    """`shares` is (season, day), and `weights` add up to the number of seasons that they are worth."""

    shares: np.ndarray
    weights: np.ndarray

    def mean(self, values: np.ndarray) -> np.ndarray:
        return np.tensordot(self.weights / self.weights.sum(), values, 1)

    @cached_property
    def usual(self) -> np.ndarray:
        """Each day's share."""
        return np.maximum(self.mean(self.shares), 0)

    @cached_property
    def width(self) -> float:
        """The mean number of days between a fish and the middle of its run."""
        passed = np.clip(self.shares.cumsum(axis=1) / self.shares.sum(axis=1, keepdims=True), 0, 1)
        return max(float(self.mean(np.minimum(passed, 1 - passed).sum(axis=1))), 1)

    def signs(self, daily: np.ndarray) -> np.ndarray:
        """(..., day) -> (..., day, sign)"""
        days = np.arange(daily.shape[-1])
        fading = (toeplitz((days == 0).astype(float), np.exp(-days / (own * self.width))) for own in FADING_DAYS)
        return np.stack([daily.cumsum(axis=-1), *(daily @ weights for weights in fading)], axis=-1)

    def shifted(self, days_later: float) -> np.ndarray:
        """The shift dies away towards the first and last day that ever had fish, so that none leaves the season."""
        days = np.arange(self.shares.shape[1])
        first, last = np.flatnonzero(self.shares.any(axis=0))[[0, -1]]
        to_the_edge = np.clip(np.minimum(days - first + 1, last - days), 0, None)
        source = days - np.sign(days_later) * np.minimum(abs(days_later), to_the_edge / 2)
        passed = np.array([np.interp(source, days, own) for own in self.shares.cumsum(axis=1)])
        return np.diff(passed, prepend=0)


@dataclass(frozen=True)
class Shape:
    """On each day, ln(share + `cushion`) of the signs and the rest is normal, with `mean` and `covariance`.

    `usual` holds their plain means. The rest is measured from `floor`, which is below 0 where more fish have gone
    back down than have come up. `follows_size` is the rest's slope on the log of the run's size.
    """

    mean: np.ndarray
    covariance: np.ndarray
    cushion: np.ndarray
    usual: np.ndarray
    floor: np.ndarray
    follows_size: np.ndarray
    is_index: bool

    @cached_property
    def precision(self) -> np.ndarray:
        """Of the signs."""
        return np.linalg.inv(self.covariance[:, SIGNS, SIGNS])

    @cached_property
    def slopes(self) -> np.ndarray:
        """Of the rest on the signs, in a run of known size."""
        return np.einsum("dij,dj->di", self.precision, self.covariance[:, SIGNS, REST])

    @cached_property
    def rest_variance(self) -> np.ndarray:
        """What those slopes leave unexplained."""
        return self.covariance[:, REST, REST] - (self.slopes * self.covariance[:, SIGNS, REST]).sum(axis=1)


def shape_of(past: Past, is_counted: np.ndarray, one_fish: float, is_index: bool, priors: Mapping[str, float]) -> Shape:
    """`one_fish` is its share of the run. An index counts no part of the run, so the whole run is its rest."""
    shift = SHIFT_DAYS * past.width**0.5
    signs = past.signs(np.array([past.shifted(-shift), past.shares, past.shifted(shift)]) * is_counted)
    rest = np.ones(signs.shape[:-1]) if is_index else 1 - signs[..., SO_FAR]
    floor = np.minimum(rest[1].min(axis=0) + SLIGHT_FALL, 0)
    shares = np.maximum(np.concatenate([signs, (rest - floor)[..., None]], axis=-1), 0)  # (shift, season, day, 4)
    usual = past.mean(shares[1]).round(12)
    cushion = CUSHIONS * usual + LEAST_CUSHION + CUSHION_FISH * one_fish
    if is_index:
        cushion[:, REST] = 0

    logs = np.log(shares + cushion)
    means = np.array([past.mean(own) for own in logs])
    weights = np.outer(SHIFT_WEIGHTS, past.weights).ravel()
    strays = (logs - means[:, None]).reshape(len(weights), *usual.shape).swapaxes(0, 1)
    seen = priors["past_spread"] * (strays.swapaxes(1, 2) * weights) @ strays
    passed = np.clip(1 - usual[:, REST], 0, 1)
    expected = _expected_covariance((means[2] - means[0]) / (2 * shift), passed, is_index, priors)
    covariance = (seen + priors["prior_seasons"] * expected) / (weights.sum() + priors["prior_seasons"])
    mean = np.tensordot(SHIFT_WEIGHTS, means, 1)
    return Shape(mean, covariance, cushion, usual, floor, 1 - priors["rest_fading"] * passed, is_index)


def _expected_covariance(
    per_day_late: np.ndarray, passed: np.ndarray, is_index: bool, priors: Mapping[str, float]
) -> np.ndarray:
    """Before any data: timing moves all four together, as the usual curve says, and each has noise of its own."""
    covariance = priors["timing_sd"] ** 2 * per_day_late[:, :, None] * per_day_late[:, None, :]
    covariance[:, SIGNS, SIGNS] += np.diag([priors["so_far_sd"], priors["recent_sd"], priors["recent_sd"]]) ** 2
    covariance[:, SIGNS, SIGNS] += is_index * priors["catchability_sd"] ** 2
    covariance[:, REST, REST] += (priors["rest_sd"] * passed) ** 2 + 1e-6
    return covariance
