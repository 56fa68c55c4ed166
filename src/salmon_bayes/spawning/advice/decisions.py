"""Catch options and their risk, for one river or for several that share a fishery."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np
import pandas as pd

from salmon_bayes.inference.draws import correlated_normals, correlation_of, stream
from salmon_bayes.reporting import words
from salmon_bayes.results.estimates import Row
from salmon_bayes.spawning.advice.chain import largest_quota
from salmon_bayes.spawning.advice.outlook import Outlook
from salmon_bayes.spawning.river.population import SIZE
from salmon_bayes.spawning.river.spec import EVERY_GROUP

ALL_RIVERS = "all rivers"
FEWEST_SHARED_YEARS = 5
SHRINKAGE_YEARS = 3


@dataclass(frozen=True)
class Decision:
    options: list[Row]
    largest: Row
    curve: list[Row]


def for_river(outlook: Outlook, probability: float) -> Decision:
    chain, fishery = outlook.chain, outlook.fishery
    stated = [
        (
            f"Quota {_label(q, words.whole)}",
            outlook.split(q[EVERY_GROUP]) if list(q) == [EVERY_GROUP] else outlook.by_group(q),
        )
        for q in fishery.quotas
    ]
    stated += [
        (f"Harvest {_label(rate, words.level)}", outlook.by_group(rate) * chain.returns)
        for rate in fishery.harvest_rates
    ]
    return _decide(
        outlook.river.name,
        lambda quota: chain.outcome(outlook.split(quota)),
        lambda quota: float(chain.meets(outlook.split(quota)).mean()),
        outlook.capacity,
        probability,
        [{"option": label, **chain.outcome(caught)} for label, caught in stated if caught.any()],
    )


def for_all(outlooks: Sequence[Outlook], probability: float) -> Decision:
    """A mixed-stock catch falls on each river in proportion to its fishable returns."""
    runs = np.array([outlook.capacity for outlook in outlooks])
    shares = runs / np.maximum(runs.sum(axis=0), 1e-9)

    def catches(quota: float) -> list[tuple[Outlook, np.ndarray]]:
        return [(outlook, outlook.split(quota * share)) for outlook, share in zip(outlooks, shares, strict=True)]

    def outcome(quota: float) -> Row:
        met = {outlook.river.name: outlook.chain.meets(caught) for outlook, caught in catches(quota)}
        killed = sum(outlook.chain.killed(caught).sum(axis=0) for outlook, caught in catches(quota))
        return {
            "catch": round(float(np.median(killed))),
            "probability": np.all(list(met.values()), axis=0).mean(),
            "by_river": {name: own.mean() for name, own in met.items()},
        }

    return _decide(ALL_RIVERS, outcome, lambda quota: outcome(quota)["probability"], runs.sum(axis=0), probability, [])


def _decide(
    river: str,
    outcome: Callable[[float], Row],
    chance: Callable[[float], float],
    fishable: np.ndarray,
    probability: float,
    stated: list[Row],
) -> Decision:
    # A quota above this could not be caught with the chance that is asked for.
    most = float(np.quantile(fishable, 1 - probability))
    largest = largest_quota(chance, probability, most)
    run = float(np.median(fishable))
    reach = max(largest_quota(chance, 0.25, run) or 0, 1.2 * (largest or 0), 0.3 * run, 5)
    step = _round_step(reach / 6)
    quotas = [step * n for n in range(1, math.ceil(reach / step) + 1)]
    options = stated or [{"option": f"Quota {words.whole(quota)}", **outcome(quota)} for quota in quotas]
    options = [{"option": "No catch", **outcome(0)}, *options]
    if largest:
        options.append({"option": f"Largest at {words.level(probability)}", **outcome(largest)})
    return Decision(
        [{"river": river, **row} for row in sorted(options, key=lambda row: (row["catch"], -row["probability"]))],
        {
            "river": river,
            "probability": probability,
            "catch": None if largest is None else outcome(largest)["catch"],
            "caught": largest,
            "limited_by_run": largest == int(most),
        },
        [outcome(quota) for quota in np.linspace(0, quotas[-1], 30)],
    )


def _label(values: dict[str, float], form: words.Format) -> str:
    return ", ".join(form(value) + f" {group}" * (group != EVERY_GROUP) for group, value in values.items())


def _round_step(least: float) -> int:
    power = 10 ** math.floor(math.log10(max(least, 1)))
    return next(power * step for step in (1, 2, 5, 10) if power * step >= least)


def correlated(outlooks: Sequence[Outlook], seed: int) -> tuple[list[Outlook], list[Row]]:
    """Reorder each river's draws, so that good and bad forecasts coincide as the rivers' past errors did."""
    errors = pd.concat([outlook.errors for outlook in outlooks], axis=1).to_numpy(dtype=float)
    seen = np.isfinite(errors).astype(int)
    shared = seen.T @ seen
    correlation = correlation_of(errors, 0, SHRINKAGE_YEARS, FEWEST_SHARED_YEARS)
    reordered = []
    for outlook, scores in zip(outlooks, correlated_normals(correlation, SIZE, stream(seed, "rivers")), strict=True):
        chain = outlook.chain
        forecast_eggs = np.median(chain.year.per_fish[0], axis=1) @ chain.index
        reordered.append(
            replace(outlook, chain=chain.reordered(forecast_eggs.argsort(kind="stable")[scores.argsort().argsort()]))
        )
    pairs = [
        {
            "river": outlooks[a].river.name,
            "other": outlooks[b].river.name,
            "years": shared[a, b],
            "correlation": correlation[a, b],
        }
        for a, b in combinations(range(len(outlooks)), 2)
    ]
    return reordered, pairs
