"""One chain of draws from forecast to eggs. Every catch option is run through the same draws."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from salmon_bayes.results.estimates import Row
from salmon_bayes.spawning.river.biology import reaches
from salmon_bayes.spawning.river.population import Year


@dataclass(frozen=True)
class Chain:
    """Arrays are (group, draw) or (draw,). `lethality` is the share of caught fish that die."""

    index: np.ndarray
    efficiency: np.ndarray
    other_losses: np.ndarray
    loss_rate: np.ndarray
    lethality: np.ndarray
    year: Year
    requirement: np.ndarray
    upper_target: np.ndarray | None

    @property
    def returns(self) -> np.ndarray:
        return self.index / self.efficiency

    def killed(self, caught: np.ndarray | float) -> np.ndarray:
        """A catch is taken in full, as far as the run allows."""
        return np.minimum(caught, self.returns) * self.lethality

    def eggs(self, caught: np.ndarray | float = 0) -> np.ndarray:
        returns = self.returns
        lost = self.other_losses * returns / np.maximum(returns.sum(axis=0), 1e-9)
        return self.year.eggs(np.maximum(returns - self.killed(caught) - lost, 0) * (1 - self.loss_rate))

    def meets(self, caught: np.ndarray | float = 0) -> np.ndarray:
        return reaches(self.eggs(caught), self.requirement)

    def outcome(self, caught: np.ndarray) -> Row:
        killed = round(float(np.median(self.killed(caught).sum(axis=0))))
        return {"catch": killed} | status(self.eggs(caught), self.requirement, self.upper_target)

    def reordered(self, order: np.ndarray) -> "Chain":
        arrays = {name: value[..., order] for name, value in vars(self).items() if isinstance(value, np.ndarray)}
        return replace(self, year=Year(*(part[:, order] for part in self.year)), **arrays)

    def sources_of_uncertainty(self) -> dict[str, float]:
        """Each source's share of the variance of log(eggs / requirement), when it alone varies."""
        parts: Mapping[str, tuple[str, ...]] = {
            "forecast": ("index",),
            "trap efficiency": ("efficiency",),
            "fecundity": ("eggs_per_female",),
            "sex ratio": ("female_share", "luck"),
            "other losses": ("other_losses", "loss_rate"),
            "requirement": ("requirement",),
        }
        variances = {}
        for source, varying in parts.items():

            def held(values: Mapping[str, object], varying: tuple[str, ...] = varying) -> dict[str, np.ndarray]:
                return {
                    name: value if name in varying else np.median(value, axis=-1, keepdims=True)
                    for name, value in values.items()
                    if isinstance(value, np.ndarray)
                }

            alone = replace(self, year=Year(**held(self.year._asdict())), **held(vars(self)))
            # The small constant keeps a run with no eggs finite.
            variances[source] = float(np.log(alone.eggs() / alone.requirement + 0.01).var())
        return {
            source: variance / sum(variances.values()) for source, variance in variances.items() if variance > 1e-12
        }


def status(eggs: np.ndarray, requirement: np.ndarray, upper_target: np.ndarray | None) -> Row:
    """The shortfall is the median of the eggs lacking, in the draws that fall short."""
    met = reaches(eggs, requirement)
    return {
        "probability": met.mean(),
        "percent_attained": 100 * np.median(eggs / requirement),
        "shortfall": 0.0 if met.all() else np.median((requirement - eggs)[~met]),
        "probability_upper": None if upper_target is None else reaches(eggs, upper_target).mean(),
    }


def largest_quota(chance: Callable[[float], float], probability: float, most: float) -> int | None:
    """The most fish, up to `most`, that keep the chance; None if even no catch does not."""
    if chance(0) < probability:
        return None
    low, high = 0, int(most) + 1
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if chance(middle) >= probability else (low, middle)
    return low
