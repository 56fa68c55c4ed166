"""Whether the recruits, and a stated capacity, are in the unit of the spawners."""

import math
from collections.abc import Sequence

import numpy as np

from salmon_bayes.errors import InputError
from salmon_bayes.recruitment.input.data import Stock, Stocks
from salmon_bayes.recruitment.model.series import Capacity
from salmon_bayes.reporting import words

SAME_UNIT = (0.05, 50)  # no stock averages fewer or more recruits for each spawner
CAPACITY_RANGE = (0.02, 200)  # times the most spawners seen
USUAL_CAPACITY_CV = 0.5
FEWEST_SINGLE_EGGS = 50_000  # about twenty spawners' worth


def of_recruits(
    data: Stocks, stocks: Sequence[Stock], per_recruit: float | None, notes: list[str]
) -> tuple[float, float | None]:
    """The `log_unit` of the models, and what a recruit is worth in spawners if that is known."""
    log_ratios = np.concatenate([np.log(stock.broods["recruits"] / stock.broods["spawners"]) for stock in stocks])
    usual = float(log_ratios.mean()) if len(log_ratios) else 0.0
    if per_recruit is not None:
        if not SAME_UNIT[0] < per_recruit * math.exp(usual) < SAME_UNIT[1]:
            raise InputError(
                f"With --per-recruit {per_recruit:g}, each generation would be {per_recruit * math.exp(usual):.2g} "
                f"times the last. Give it in the unit of the file's {data.spawner_word}."
            )
        return usual, float(per_recruit)
    if data.recruit_word == "smolts" or not SAME_UNIT[0] < math.exp(usual) < SAME_UNIT[1]:
        notes.append(
            f"The {data.recruit_word} average {math.exp(usual):.3g} times the {data.spawner_word}, and are taken to be "
            f"in another unit. There is no MSY without --per-recruit: the {data.spawner_word} that one of the "
            f"{data.recruit_word} brings back, before fishing."
        )
        return usual, None
    _ask_if_alike_by_chance(data, stocks)
    if data.spawner_word == "eggs":
        notes.append("The recruits are taken to be eggs too, in the same unit. If they are fish, give --per-recruit.")
    return 0, 1


def _ask_if_alike_by_chance(data: Stocks, stocks: Sequence[Stock]) -> None:
    """Thousands of eggs, and female spawners, are numbers of about the size of the adults that they produce."""
    spawners, recruits = data.spawners_meaning, data.recruits_meaning
    if spawners.females and not recruits.females:
        raise InputError(
            f"The spawners of {data.source} are females, and its recruits seem to be of both sexes. Give the share of "
            "females among the recruits, as in --per-recruit 0.5; or --per-recruit 1 if they are all females."
        )
    if data.spawner_word != "eggs" or recruits.holds == "eggs":
        return
    are_single_eggs = max(stock.spawners.max() for stock in stocks) > FEWEST_SINGLE_EGGS
    are_scaled_alike = spawners.fish_per_unit == recruits.fish_per_unit
    if not are_scaled_alike or not (are_single_eggs or spawners.fish_per_unit):
        raise InputError(
            f"The eggs of {data.source} seem to be in thousands or millions, so its recruits could be fish or eggs. "
            "Give --per-recruit: the eggs that one recruit brings, in the unit of the file's eggs. For fish that "
            "average 2,500 eggs, beside eggs in thousands, it is 2.5. For recruits that are eggs too, it is 1."
        )


def of_capacity(
    data: Stocks, stocks: Sequence[Stock], median: float | None, cv: float | None, notes: list[str]
) -> Capacity | None:
    if median is None:
        return None
    if stocks[1:]:
        raise InputError(f"--capacity is one river's, and {data.source} has several. Choose one with --stock.")
    most = stocks[0].spawners.max()
    if not CAPACITY_RANGE[0] < median / most < CAPACITY_RANGE[1]:
        raise InputError(
            f"A capacity of {words.number(median)} is far from the most {data.spawner_word} seen "
            f"({words.number(most)}). Give it in the unit of the file's {data.spawner_word}."
        )
    if cv is None:
        notes.append(f"The capacity is assumed to be known to a CV of {USUAL_CAPACITY_CV}. --capacity-cv changes this.")
    return Capacity(float(median), float(cv or USUAL_CAPACITY_CV))
