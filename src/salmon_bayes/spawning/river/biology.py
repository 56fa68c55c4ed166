"""Spawners into eggs, and the three methods of Randall (1985). Groups are the first axis, youngest first."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from salmon_bayes.spawning.river.whole_fish import binomial

METHODS = {1: "the run's own mix of ages", 2: "eggs from large salmon alone", 3: "balanced sexes"}


class Spawning(NamedTuple):
    """Draws of what spawns, summed over the groups."""

    spawners: np.ndarray
    females: np.ndarray
    eggs: np.ndarray


@dataclass(frozen=True)
class Year:
    """One year's fish: (group, draw). What a river does not describe is NaN.

    Under a limit in females or in their kilograms, `eggs_per_female` is 1 or her weight. The lucks are normal
    scores, for which fish are female and how fecund those are. Without them every fish is the average one.
    """

    female_share: np.ndarray
    eggs_per_female: np.ndarray
    eggs_cv: np.ndarray
    sex_luck: np.ndarray | None = None
    egg_luck: np.ndarray | None = None

    @property
    def eggs_per_fish(self) -> np.ndarray:
        return self.female_share * self.eggs_per_female

    def spawning(self, spawners: np.ndarray) -> Spawning:
        if self.sex_luck is None:
            females = average_females = spawners * self.female_share
        else:
            females = binomial(spawners, self.female_share, self.sex_luck)
            average_females = np.maximum(females + np.sqrt(females) * self.eggs_cv * self.egg_luck, 0)
        eggs = average_females * self.eggs_per_female
        return Spawning(spawners.sum(axis=0), females.sum(axis=0), eggs.sum(axis=0))


def composition(method: int, female_share: np.ndarray, run_share: np.ndarray, males: float = 1) -> np.ndarray:
    """Each group's share of the spawners. The first group is the small salmon, and the rest are large.

    `males` is the number wanted for each female.
    """
    if method == 1:
        return run_share
    large_mix = run_share[1:] / run_share[1:].sum(axis=0)
    males_lacking = np.maximum((1 + males) * (large_mix * female_share[1:]).sum(axis=0) - 1, 0)
    if method == 2:
        small, large = males_lacking, np.maximum(1 - female_share[0], 0.01)
    else:
        # Where no mix balances the sexes, the group that comes closest makes up the whole.
        small, large = males_lacking + 1e-12, np.maximum(1 - (1 + males) * female_share[0], 0) + 1e-12
    return np.concatenate([[small], large * large_mix]) / (small + large)


def counted(method: int, spawners: np.ndarray) -> np.ndarray:
    """The spawners whose eggs a method counts."""
    return np.concatenate([0 * spawners[:1], spawners[1:]]) if method == 2 else spawners


def required_spawners(
    method: int,
    eggs: np.ndarray,
    female_share: np.ndarray,
    eggs_per_female: np.ndarray,
    run_share: np.ndarray,
    males: float = 1,
) -> np.ndarray:
    shares = composition(method, female_share, run_share, males)
    return shares * eggs / (counted(method, shares) * female_share * eggs_per_female).sum(axis=0)


def reaches(amount: np.ndarray, needed: np.ndarray) -> np.ndarray:
    return amount >= needed * (1 - 1e-9)  # exactly enough is enough, whatever the rounding


def enough_males(spawning: Spawning, for_each_female: float) -> np.ndarray:
    males = spawning.spawners - spawning.females
    return (males > 0) & reaches(males, for_each_female * spawning.females)
