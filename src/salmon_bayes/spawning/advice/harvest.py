"""How a catch falls on the groups of one river, or of several that share a fishery."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from salmon_bayes.spawning.advice.chain import Chain
from salmon_bayes.spawning.advice.outlook import Outlook
from salmon_bayes.spawning.river import whole_fish

COUNTED_ONE_BY_ONE = 100


@dataclass(frozen=True)
class Harvest:
    """`weights` has each river's (group, draw) share of the catch, and `makeup` each age's share on average.

    `available` is the largest catch that each draw's run can supply in those shares.
    """

    name: str
    chains: Mapping[str, Chain]
    weights: Mapping[str, np.ndarray]
    available: np.ndarray
    makeup: dict[str, float]
    fixed_shares: bool
    on_top_of: str = ""

    def meets(self, quota: np.ndarray | float) -> np.ndarray:
        """(river, draw)."""
        return np.array([own.meets(own.spawning(quota * self.weights[river])) for river, own in self.chains.items()])

    def all_meet(self, quota: np.ndarray | float) -> np.ndarray:
        return np.logical_and.reduce(self.meets(quota))

    def killed(self, quota: float) -> int:
        killed = [own.killed(quota * self.weights[river]).sum(axis=0) for river, own in self.chains.items()]
        return round(float(np.median(np.sum(killed, axis=0))))

    def spare(self) -> np.ndarray:
        """For each draw, the largest quota with which every river meets its limit; -1 if one fails unfished."""
        spare = whole_fish.largest(self.all_meet, self.available)
        needs_males = any(chain.limit.males_per_female for chain in self.chains.values())
        if needs_males and np.median(self.available) < COUNTED_ONE_BY_ONE:
            # Among few fish the sex ratio rises and falls with each one taken, so the search can pass a failure.
            for quota in range(1, int(min(np.quantile(spare, 0.9), COUNTED_ONE_BY_ONE)) + 1):
                spare = np.where(self.all_meet(quota), spare, np.minimum(spare, quota - 1))
        return spare


def harvest_of(
    name: str, chains: Mapping[str, Chain], ages: Mapping[str, Sequence[str]], wanted: Mapping[str, float], fixed: bool
) -> Harvest:
    """`ages` gives the fishery's name for each river's groups. Each age's catch falls on them as their returns.

    `wanted` has the fished ages: with their shares if those are `fixed`, and else they are caught as they come.
    """
    totals: dict[str, np.ndarray] = {}
    for river, chain in chains.items():
        for age, returns in zip(ages[river], chain.within_reach, strict=True):
            totals[age] = totals.get(age, 0) + returns
    fished = [age for age in totals if wanted.get(age)]
    available = np.sum([totals[age] for age in fished], axis=0)
    if fixed:
        stated = {age: wanted[age] / sum(wanted.values()) for age in fished}
        shares = {age: np.full(len(available), share) for age, share in stated.items()}
        available = np.min([totals[age] / share for age, share in stated.items()], axis=0)
    else:
        shares = {age: totals[age] / np.maximum(available, 1e-9) for age in fished}
    per_fish = {age: shares.get(age, 0) / np.maximum(totals[age], 1e-9) for age in totals}
    weights = {
        river: chain.within_reach * np.array([per_fish[age] for age in ages[river]]) for river, chain in chains.items()
    }
    usual = {age: float(np.mean(shares.get(age, 0))) for age in totals}
    makeup = {age: share / (sum(usual.values()) or 1) for age, share in usual.items()}
    return Harvest(name, chains, weights, available, makeup, fixed)


def river_harvest(outlook: Outlook) -> Harvest:
    river, shares = outlook.river, outlook.fishery.shares
    wanted = shares or dict.fromkeys(outlook.fished_groups, 1.0)
    harvest = harvest_of(river.name, {river.name: outlook.chain}, {river.name: river.names}, wanted, bool(shares))
    return replace(harvest, on_top_of=outlook.on_top_of)
