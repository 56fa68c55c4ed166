"""One chain of draws from forecast to spawners and eggs. Every catch option is run through the same draws."""

from collections.abc import Callable
from dataclasses import dataclass, fields, is_dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from salmon_bayes.results.estimates import Row
from salmon_bayes.spawning.river import whole_fish
from salmon_bayes.spawning.river.biology import Spawning, Year, enough_males, reaches
from salmon_bayes.spawning.river.requirement import Limit

SOURCES = {
    "forecast": ("index",),
    "size of past runs": ("level",),
    "trap efficiency": ("efficiency",),
    "fecundity": ("eggs_per_female", "egg_luck"),
    "sex ratio": ("female_share", "sex_luck"),
    "other losses": ("other_losses", "loss_rate", "loss_luck"),
    "requirement": ("draws",),
}


@dataclass(frozen=True)
class Chain:
    """Arrays are (group, draw) or (draw,).

    `catch_error` is the catch over its quota, and `lethality` the share of caught fish that die. Where fish are
    whole, `rounding` settles their fractions and `loss_luck` which of them die. `level` is the true run over what
    the forecast was made from. During the season, some fish are already `taken`, and others `safe` above the fishery.
    """

    index: np.ndarray
    efficiency: np.ndarray
    catch_error: np.ndarray
    lethality: np.ndarray
    other_losses: np.ndarray
    loss_rate: np.ndarray
    rounding: np.ndarray
    loss_luck: np.ndarray | None
    year: Year
    limit: Limit
    level: np.ndarray | float = 1
    taken: np.ndarray | float = 0
    safe: np.ndarray | float = 0

    @cached_property
    def returns(self) -> np.ndarray:
        return self.index * self.level / self.efficiency

    @cached_property
    def within_reach(self) -> np.ndarray:
        return np.maximum(self.returns - self.taken - self.safe, 0)

    @cached_property
    def unfished(self) -> Spawning:
        return self.spawning(0)

    @cached_property
    def usual_attainment(self) -> float:
        """What the run would give unfished, as a share of the limit."""
        return float(np.median(self.limit.amount(self.unfished) / self.limit.draws))

    @property
    def worth(self) -> np.ndarray:
        """What a fish of each group adds towards the limit."""
        return np.ones(len(self.index)) if self.limit.unit == "spawners" else np.median(self.year.eggs_per_fish, axis=1)

    def killed(self, caught: np.ndarray | float) -> np.ndarray:
        """A catch is taken in full, as far as the run allows."""
        return np.minimum(caught, self.within_reach) * self.lethality

    def spawning(self, quota: np.ndarray | float) -> Spawning:
        lost = self.other_losses * self.returns / np.maximum(self.returns.sum(axis=0), 1e-9)
        left = np.maximum(self.returns - self.taken - self.killed(quota * self.catch_error) - lost, 0)
        if self.loss_luck is None:
            return self.year.spawning(left * (1 - self.loss_rate))
        spawners = whole_fish.rounded(left, self.rounding)
        if self.loss_rate.any():
            spawners = whole_fish.binomial(spawners, 1 - self.loss_rate, self.loss_luck)
        return self.year.spawning(spawners)

    def meets(self, spawning: Spawning) -> np.ndarray:
        """A run that comes with too few males is not mended by killing its females."""
        return self.limit.met_by(spawning) & self.limit.has_males(self.unfished)

    def outcome(self, quota: np.ndarray) -> Row:
        spawning, few_males = self.spawning(quota), None
        if np.isfinite(spawning.females).all():
            few_males = 1 - enough_males(spawning, self.limit.males_wanted).mean()
        return {
            "catch": round(float(np.median(self.killed(quota).sum(axis=0)))),
            "caught": round(float(np.median(np.minimum(quota, self.within_reach).sum(axis=0)))),
            **attainment(spawning, self.limit, self.limit.has_males(self.unfished)),
            "probability_few_males": few_males,
        }

    def reordered(self, order: np.ndarray) -> "Chain":
        return picked(self, order)

    def sources_of_uncertainty(self) -> dict[str, float]:
        """Each source's share of the variance of the log of the limit's attainment, when it alone varies."""
        variances = {source: self._variance_from(names) for source, names in SOURCES.items()}
        total = sum(variances.values())
        return {source: variance / total for source, variance in variances.items() if variance > 1e-12}

    def _variance_from(self, names: tuple[str, ...]) -> float:
        alone = _changed(self, lambda name, draws: draws if name in names else np.median(draws, -1, keepdims=True))
        # The small constant keeps a run with no eggs finite.
        return float(np.log(alone.limit.amount(alone.unfished) / alone.limit.draws + 0.01).var())


def picked(part: Any, draws: np.ndarray) -> Any:
    return _changed(part, lambda _, values: values[..., draws])


def _changed(part: Any, change: Callable[[str, np.ndarray], np.ndarray]) -> Any:
    """A chain, its year or its limit, with `change` applied to each of its named arrays."""
    values = {field.name: getattr(part, field.name) for field in fields(part)}
    arrays = {name: change(name, value) for name, value in values.items() if isinstance(value, np.ndarray)}
    parts = {name: _changed(value, change) for name, value in values.items() if is_dataclass(value)}
    return replace(part, **arrays, **parts)


def attainment(spawning: Spawning, limit: Limit, came_with_males: np.ndarray | bool = True) -> Row:
    """The shortfall is the median of the eggs or spawners lacking, in the draws that lack any."""

    def chance(target: np.ndarray) -> float:
        return (replace(limit, draws=target).met_by(spawning) & came_with_males).mean()

    amount = limit.amount(spawning)
    short = ~reaches(amount, limit.draws)
    return {
        "probability": chance(limit.draws),
        "percent_attained": 100 * np.median(amount / limit.draws),
        "shortfall": np.median((limit.draws - amount)[short]) if short.any() else 0.0,
        "probability_upper": None if limit.upper is None else chance(limit.upper),
    }
