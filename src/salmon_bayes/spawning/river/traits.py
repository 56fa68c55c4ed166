"""The fitted years -> each trait in the average year, in the coming year, and in past years."""

from collections.abc import Callable, Mapping, Sequence
from copy import deepcopy
from dataclasses import dataclass, field

import numpy as np
import xarray as xr
from scipy.special import expit

from salmon_bayes.inference.blueprint import Blueprint
from salmon_bayes.inference.draws import even_normals, flat
from salmon_bayes.reporting import words
from salmon_bayes.results.estimates import Row, statistics
from salmon_bayes.spawning.river.drift import Drift
from salmon_bayes.spawning.river.streams import SIZE, Streams, at_places
from salmon_bayes.spawning.river.variation import FEMALES, LENGTH, RUN, simulated
from salmon_bayes.spawning.wording import fish_of

_POINTS, _WEIGHTS = np.polynomial.hermite_e.hermegauss(15)
LIKELY_DRIFT = 0.6
CHECKED_DRAWS = 4000
NAMES = {LENGTH: "mean length", FEMALES: "share of females", RUN: "share among themselves and older fish"}


@dataclass(frozen=True)
class Trait:
    """Draws. `average` holds what is unknown about the average year; `new` adds how the coming one differs.

    `sampled` has the years with a sample. `at_level_of` gives a year like any other of that time.
    """

    average: np.ndarray
    new: np.ndarray
    sampled: Mapping[int, np.ndarray] = field(default_factory=dict)
    at_level_of: Callable[[int], np.ndarray] | None = None

    def in_year(self, year: int | None) -> np.ndarray:
        if year is None:
            return self.new
        return self.sampled[year] if year in self.sampled else self.like(year)

    def like(self, year: int) -> np.ndarray:
        return self.at_level_of(year) if self.at_level_of else self.new


@dataclass(frozen=True)
class Series:
    """One group's length or share. `mean`, `sd` and `yearly` are draws of the model in which years are alike."""

    name: str
    mean: np.ndarray
    sd: np.ndarray
    yearly: Mapping[int, np.ndarray]
    drift: Drift
    prior_mean: float
    departure: np.ndarray
    drift_rng: np.random.Generator

    def natural(self, value: np.ndarray) -> np.ndarray:
        return np.exp(value) if self.name.startswith(LENGTH) else expit(value)

    def _level(self, year: int, follow: bool) -> tuple[np.ndarray, np.ndarray]:
        """The level and the SD around it: from the drifting model as often as the samples favour that."""
        if not (follow and self.drift.chance):
            return self.mean, self.sd
        rng = deepcopy(self.drift_rng)  # every year's level follows from the same draws
        level, sd = self.drift.level(year, len(self.mean), rng)
        drifts = rng.random(len(level)) < self.drift.chance
        return np.where(drifts, self.prior_mean + level, self.mean), np.where(drifts, sd, self.sd)

    def trait(self, coming_year: int, follow: bool) -> Trait:
        def at_level_of(year: int) -> np.ndarray:
            level, sd = self._level(year, follow)
            return self.natural(level + sd * self.departure)

        level, sd = self._level(coming_year, follow)
        average = self.natural(level[:, None] + sd[:, None] * _POINTS) @ _WEIGHTS / _WEIGHTS.sum()
        sampled = {year: self.natural(draws) for year, draws in self.yearly.items()}
        return Trait(average, at_level_of(coming_year), sampled, at_level_of)

    def drift_note(self, coming_year: int, follow: bool) -> str | None:
        if self.drift.chance < LIKELY_DRIFT:
            return None
        kind, group = self.name.split(": ", 1)
        levels = (float(self.natural(np.median(level))) for level in (self.mean, self._level(coming_year, True)[0]))
        usual, now = (f"{level:.1f} cm" if kind == LENGTH else words.percent(level, 1) for level in levels)
        drifted = f"For {fish_of(group)}, the {NAMES[kind]} has drifted over {min(self.yearly)}-{max(self.yearly)}"
        if follow:
            return f"{drifted}, so {coming_year} follows recent years: about {now}, against an average of {usual}."
        return f"{drifted}, to about {now}. With drift = false, the average of {usual} is used all the same."


def series_of(blueprint: Blueprint, posterior: xr.Dataset, drift_chance: float, seed: int) -> list[Series]:
    streams = Streams(seed, series_of)
    picks = at_places(np.arange(posterior.sizes["chain"] * posterior.sizes["draw"]), streams.places("years"))
    years, found = np.array(blueprint.coords["year"]), []
    for index, name in enumerate(blueprint.coords["series"]):
        own = {key: values[index] for key, values in blueprint.data.items()}
        seen = np.flatnonzero(own["rough_precision"])
        mean, sd, yearly = (flat(posterior[key].sel(series=name)) for key in ("yearly_mean", "yearly_sd", "yearly"))
        if name.startswith(LENGTH):
            values, precisions = own["log_length"][seen], own["length_precision"][seen]
        else:
            values, precisions = _as_normal(own["successes"][seen], own["trials"][seen], yearly[:, seen].mean(axis=0))
        centred = values - own["prior_mean"]
        drift = Drift(years[seen], centred, precisions, own["prior_sd"], own["year_sd_scale"], drift_chance)
        by_year = {int(years[column]): yearly[picks, column] for column in seen}
        departure, rng = even_normals(streams.new("new year", name), SIZE), streams.new("drift", name)
        found.append(Series(name, mean[picks], sd[picks], by_year, drift, own["prior_mean"], departure, rng))
    return found


def _as_normal(successes: np.ndarray, trials: np.ndarray, logit: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The normal estimate and precision that match a binomial sample near its fitted logit."""
    share = expit(logit)
    precision = trials * share * (1 - share)
    return logit + (successes - trials * share) / precision, precision


def predictive_check(observations: Sequence[Row], traits: Mapping[str, Trait], seed: int) -> list[Row]:
    """Each year's sample beside what a sample of its size would show in a new year of that time."""
    rng = Streams(seed, predictive_check).new("samples")
    return [
        row | statistics(simulated(row, traits[row["series"]].like(row["year"])[:CHECKED_DRAWS], rng))
        for row in observations
    ]
