"""One river's records as arrays, and what the model takes as known about them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.special import expit, logit, ndtr, ndtri

from salmon_bayes.abundance.model.biology import catch_odds
from salmon_bayes.inference.draws import triangular

EVEN_SCORES = ndtri((np.arange(100) + 0.5) / 100)[:, None, None]  # evenly spread normal errors
USUAL_RUN = 1000  # of one age: the centre of a prior that reaches from a few fish to millions
HIGHEST_SHARE = 0.99
STATED_SHARED = 0.8  # the part of the variance of an expert's error that all ages share
INFORMED_BY = {"catch": "caught", "trap": "trapped", "seen": "counted"}


class Guess(NamedTuple):
    """An expert's log `odds` of being caught, for each age that has one. `weights` (age, cell) average its years."""

    weights: np.ndarray
    odds: np.ndarray
    covariance: np.ndarray


@dataclass(frozen=True)
class River:
    """Every array is (year, age), over the years and ages of the whole file, with NaN for what was not recorded.

    `columns` has each of the table's columns. `present` marks the river's own years and ages.
    """

    stock: str
    columns: Mapping[str, np.ndarray]
    present: np.ndarray
    counted_after: bool
    priors: Mapping[str, float]

    def __getitem__(self, name: str) -> np.ndarray:
        return self.columns[name]

    def without_counts(self, years: np.ndarray) -> "River":
        counted = self["counted"].copy()
        counted[years] = np.nan
        return replace(self, columns={**self.columns, "counted": counted})

    @cached_property
    def caught(self) -> np.ndarray:
        return self["killed"] + self["released"]

    @cached_property
    def closed(self) -> np.ndarray:
        """By year: no effort; or, where none is stated, no fish caught at all."""
        effort = np.fmax.reduce(self["effort"], axis=1)
        nothing_caught = np.fmax.reduce(self.caught, axis=1) == 0
        return np.where(np.isnan(effort), nothing_caught, effort == 0)

    @cached_property
    def fished(self) -> np.ndarray:
        """A year with no record of a catch is taken as fished, unless the recorded years on both sides were closed."""
        recorded = self.closed | np.isfinite(self.caught).any(axis=1)
        openness = bridged(np.where(recorded, ~self.closed, np.nan)[:, None], otherwise=0)
        return self.present & (openness > 0) & (self["effort"] != 0)

    @cached_property
    def observed(self) -> dict[str, np.ndarray]:
        """What informs the model. A closed fishery does not, nor a trap that took no fish all year."""
        trap_worked = np.nansum(self["trapped"], axis=1, keepdims=True) > 0
        searched = (self["marked"] > 0) & (self["examined"] > 0)
        return {
            "caught": np.where(self.fished, self.caught, np.nan),
            "counted": self["counted"],
            "trapped": np.where(trap_worked, self["trapped"], np.nan),
            "recaptured": np.where(searched, self["recaptured"], np.nan),
        }

    def years_with(self, *kinds: str) -> np.ndarray:
        return np.any([np.isfinite(self.observed[kind]).any(axis=1) for kind in kinds], axis=0)

    def has(self, kind: str) -> bool:
        return bool(self.years_with(kind).any())

    @property
    def has_own_scale(self) -> bool:
        """Whether its own records say how large its run is."""
        return self.has("counted") or self.has("recaptured") or len(self.guess.odds) > 0

    @cached_property
    def may_be_cut(self) -> dict[str, np.ndarray]:
        """By year, for `catch` and `trap`. A stated effort would show a short season."""
        has_effort = np.isfinite(self["effort"]).any(axis=1)
        return {"catch": self.years_with("caught") & ~has_effort, "trap": self.years_with("trapped")}

    @cached_property
    def effort_is_known(self) -> bool:
        """In most years. Then a fall in the catch is mostly a fall in the run."""
        return 2 * self.may_be_cut["catch"].sum() < self.years_with("caught").sum()

    @cached_property
    def kill_share(self) -> np.ndarray:
        """Of the fish caught. One more fish, at that year's share over all ages, steadies a small catch."""
        killed, caught = np.nan_to_num(self["killed"]), np.nan_to_num(self.caught)
        with np.errstate(invalid="ignore"):
            of_year = bridged(killed.sum(axis=1, keepdims=True) / caught.sum(axis=1, keepdims=True), otherwise=1)
        return np.where(self.fished, (killed + of_year) / (caught + 1), 0)

    @cached_property
    def known(self) -> dict[str, np.ndarray]:
        """For `biology.log_expected`."""
        log_seen = np.log(self.seen_at(EVEN_SCORES))
        marked = np.nan_to_num(self["marked"])
        return {
            "kill_share": self.kill_share,
            "counted_after": np.full(self.present.shape, self.counted_after),
            "log_seen": log_seen.mean(axis=0),
            "log_seen_sd": log_seen.std(axis=0),
            "log_marked": np.log(np.where(marked > 0, marked, 1)),
            "trapped_unmarked": np.nan_to_num(self["trapped"] - marked),
        }

    def seen_at(self, scores: np.ndarray) -> np.ndarray:
        """The share that a count sees, if its error is so many SDs."""
        return np.nan_to_num(self._share_at("seen", scores), nan=1)

    def _share_at(self, name: str, scores: np.ndarray) -> np.ndarray:
        cells = np.isfinite(self[name])
        shape = np.broadcast_shapes(scores.shape, cells.shape)
        scores, shares = np.broadcast_to(scores, shape)[:, cells], np.full(shape, np.nan)
        low, mode, high = (self[column][cells] for column in (f"{name}_low", name, f"{name}_high"))
        assumed = expit(logit(mode) + self.priors[f"{name}_sd"] * scores)
        shares[:, cells] = np.where(np.isnan(low), assumed, triangular(ndtr(scores), low, mode, high))
        return shares

    @cached_property
    def stated(self) -> tuple[np.ndarray, np.ndarray]:
        """The mean and SD of `catch` that an expert's `catch_share` implies, in years with a catch."""
        shares = self._share_at("catch_share", EVEN_SCORES)
        odds = catch_odds(np.clip(shares, 1e-6, HIGHEST_SHARE), self.kill_share)
        odds[:, np.isnan(self.observed["caught"])] = np.nan
        return odds.mean(axis=0), odds.std(axis=0)

    @cached_property
    def guess(self) -> Guess:
        """An expert who repeats a share for 30 years has made one guess, which is of the mean over those years."""
        means, sds = self.stated
        stated = np.isfinite(means)
        ages = np.flatnonzero(stated.any(axis=0))
        weights = np.zeros((len(ages), *stated.shape))
        for own, age in zip(weights, ages, strict=True):
            own[:, age] = stated[:, age] / stated[:, age].sum()
        weights = weights.reshape(len(ages), stated.size)
        odds, sd = (weights @ np.nan_to_num(values).ravel() for values in (means, np.maximum(sds, 1e-3)))
        correlation = STATED_SHARED + (1 - STATED_SHARED) * np.eye(len(ages))
        return Guess(weights, odds, correlation * np.outer(sd, sd))

    @cached_property
    def offsets(self) -> dict[str, np.ndarray]:
        """What each field's effects are added to."""
        nothing = np.zeros(self.present.shape)
        return {"run": nothing + np.log(USUAL_RUN), "catch": self._known_changes(), "trap": nothing, "seen": nothing}

    def _known_changes(self) -> np.ndarray:
        """The catch goes with the effort. A stated share that changes over the years already allows for that."""
        effort = centred(bridged(np.log(np.where(self["effort"] > 0, self["effort"], np.nan)), otherwise=0))
        shares = self["catch_share"]
        share_changes = np.fmax.reduce(shares) > np.fmin.reduce(shares)
        beyond_effort = centred(bridged(self.stated[0] - effort, otherwise=0))
        return effort + np.where(share_changes, beyond_effort, 0)


def fields_of(rivers: Sequence[River]) -> list[str]:
    """Those that these rivers' records say anything about."""
    return ["run", *(field for field, kind in INFORMED_BY.items() if any(river.has(kind) for river in rivers))]


def bridged(values: np.ndarray, otherwise: float) -> np.ndarray:
    """Each age's gaps, filled in a straight line between its recorded years, and level beyond them."""
    filled, years = np.full(values.shape, float(otherwise)), np.arange(len(values))
    for age, column in enumerate(values.T):
        if (recorded := np.isfinite(column)).any():
            filled[:, age] = np.interp(years, years[recorded], column[recorded])
    return filled


def centred(values: np.ndarray) -> np.ndarray:
    return values - values.mean(axis=0)
