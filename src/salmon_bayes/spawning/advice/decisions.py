"""Catch options and their risk, for one river or for several that share a fishery."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from salmon_bayes.reporting import words
from salmon_bayes.results.estimates import Row
from salmon_bayes.spawning.advice.harvest import Harvest
from salmon_bayes.spawning.advice.outlook import Outlook
from salmon_bayes.spawning.advice.risk import CHANCES, Risk
from salmon_bayes.spawning.river.numbers import EVERY_GROUP
from salmon_bayes.spawning.river.whole_fish import UNLIMITED, kept_with
from salmon_bayes.spawning.wording import UNIT_WORDS

LARGEST = "Largest at "
OPTIONS, POINTS_DRAWN = 6, 30


@dataclass(frozen=True)
class Decision:
    """`curve` has a few outcomes in full, for the chart."""

    risk: Risk
    options: list[Row]
    largest: Row
    curve: list[Row]


def risk_from(harvest: Harvest, probability: float) -> Risk:
    spare, chances = harvest.spare(), np.union1d(CHANCES, [probability])
    available = np.minimum(np.floor(harvest.available * (1 + 1e-12)), UNLIMITED)
    dying = sum((harvest.weights[river] * chain.lethality).sum(axis=0) for river, chain in harvest.chains.items())
    quotas = kept_with(chances, spare)
    as_safe = chances >= probability
    quotas[as_safe] = np.minimum(quotas[as_safe], _confirmed(harvest, quotas[as_safe][0], probability))
    return Risk(
        chances.tolist(),
        quotas.astype(int).tolist(),
        kept_with(chances, available).astype(int).tolist(),
        float((spare >= 0).mean()),
        _goal(harvest),
        float(np.median(dying)),
        harvest.makeup,
        harvest.fixed_shares,
        on_top_of=harvest.on_top_of,
    )


def _confirmed(harvest: Harvest, quota: float, probability: float) -> float:
    """Whole fish of unequal worth let a draw fail at one quota and pass at the next, so the search can overshoot."""
    while 0 < quota < UNLIMITED and harvest.all_meet(quota).mean() < probability:
        quota -= 1 + quota // 1000
    return quota


def _goal(harvest: Harvest) -> str:
    limit, *others = (chain.limit for chain in harvest.chains.values())
    if others:
        return "every river meets its limit"
    wanted = "weight of females" if limit.unit == "female_kg" else UNIT_WORDS[limit.unit]
    return f"the river gets its {wanted}" + (" and enough males" if limit.males_per_female else "")


def outcome(harvest: Harvest, quota: float) -> Row:
    if len(harvest.chains) == 1:
        return harvest.chains[harvest.name].outcome(quota * harvest.weights[harvest.name])
    met, killed = harvest.meets(quota), harvest.killed(quota)
    by_river = dict(zip(harvest.chains, met.mean(axis=1), strict=True))
    return {"catch": killed, "caught": killed, "probability": met.all(axis=0).mean(), "by_river": by_river}


def stated_options(outlook: Outlook, harvest: Harvest) -> list[Row]:
    """The quotas and harvest rates that the river's file asks about."""
    chain, fishery = outlook.chain, outlook.fishery

    def by_group(values: Mapping[str, float]) -> np.ndarray:
        if list(values) == [EVERY_GROUP]:
            values = dict.fromkeys(outlook.fished_groups, values[EVERY_GROUP])
        return np.array([[values.get(name, 0)] for name in outlook.river.names], dtype=float)

    catches = {}
    for quota in fishery.quotas:
        is_total = list(quota) == [EVERY_GROUP]
        caught = quota[EVERY_GROUP] * harvest.weights[harvest.name] if is_total else by_group(quota)
        catches[f"Quota {_label(quota, words.whole)}"] = caught
    catches |= {
        f"Harvest {_label(rate, words.level)}": by_group(rate) * chain.within_reach for rate in fishery.harvest_rates
    }
    return [{"option": label, **chain.outcome(caught)} for label, caught in catches.items() if caught.any()]


def decide(harvest: Harvest, probability: float, stated: list[Row]) -> Decision:
    risk = risk_from(harvest, probability)
    largest, run = risk.quota(probability), float(np.median(harvest.available))
    reach = max(min(risk.quota(0.25) or 0, run), 1.2 * (largest or 0), 0.3 * run, 5)
    step = _round_step(reach / OPTIONS)
    quotas = [step * n for n in range(1, math.ceil(reach / step) + 1)]
    options = stated or [{"option": f"Quota {words.whole(quota)}", **outcome(harvest, quota)} for quota in quotas]
    options = [{"option": "No catch", **outcome(harvest, 0)}, *options]
    if largest:
        options.append({"option": f"{LARGEST}{words.level(probability)}", **outcome(harvest, largest)})
    in_order = sorted(options, key=lambda row: (row["catch"], row["caught"], -row["probability"]))
    drawn = np.union1d(np.linspace(0, quotas[-1], POINTS_DRAWN).round(), [largest or 0])
    return Decision(
        risk,
        [{"river": harvest.name, **row} for row in in_order],
        {
            "river": harvest.name,
            "probability": probability,
            "catch": None if largest is None else harvest.killed(largest),
            "caught": largest,
            "limited_by_run": risk.limited_by_run(probability),
            "by_group": None if largest is None else risk.by_group(largest),
        },
        [{"quota": quota, **outcome(harvest, quota)} for quota in drawn],
    )


def _label(values: dict[str, float], form: words.Format) -> str:
    return ", ".join(form(value) + f" {group}" * (group != EVERY_GROUP) for group, value in values.items())


def _round_step(least: float) -> int:
    power = 10 ** math.floor(math.log10(max(least, 1)))
    return next(power * step for step in (1, 2, 5, 10) if power * step >= least)
