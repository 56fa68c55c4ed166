"""How targets and advice write their numbers: with a unit, and rounded to the safe side."""

import datetime
import math
import re
from collections.abc import Iterable

from salmon_bayes.inference.uncertain import Uncertain
from salmon_bayes.reporting import words

MOST_DIGITS, FEWEST_DIGITS = 3, 2
EVERY_AGE = ("all", "total")
UNIT_WORDS = {"eggs": "eggs", "spawners": "spawners", "females": "female spawners", "female_kg": "kg of females"}


def _last_place(number: float, digits: int) -> int:
    """The value of the last of `digits` significant figures, and at least one fish."""
    return 10 ** max(len(str(int(number))) - digits, 0)


def round_up(spawners: float) -> int:
    """A target as it is printed: fewer spawners would not keep the chance."""
    step = _last_place(spawners, MOST_DIGITS)
    return math.ceil(round(spawners, 6) / step) * step


def round_down(fish: float, error: float = 0) -> int:
    """A quota as it is printed. Its third digit is dropped where the Monte Carlo `error` swamps it."""
    step = _last_place(fish, MOST_DIGITS)
    if error > 3 * step:
        step = _last_place(fish, FEWEST_DIGITS)
    return int(round(fish, 6) // step * step)


def chance_beside(chance: float, thresholds: Iterable[float]) -> str:
    """With a decimal where rounding would lift the chance to a threshold that it misses."""
    if any(chance < threshold <= round(chance, 2) for threshold in thresholds):
        return words.percent(math.floor(1000 * chance) / 1000, 1)
    return words.chance(chance)


def fish_of(group: str) -> str:
    """'1SW fish', 'age 1.2 fish' or 'grilse'."""
    if group.casefold() in EVERY_AGE:
        return "fish"
    if re.fullmatch(r"[\d.+-]+", group):
        return f"age {group} fish"
    return group if group.casefold().endswith(("grilse", "salmon", "fish", "s")) else f"{group} fish"


def day(date: datetime.date | str) -> str:
    """'12 July 2022'."""
    date = datetime.date.fromisoformat(str(date))
    return f"{date.day} {date:%B %Y}"


def joined(parts: Iterable[str]) -> str:
    *first, last = parts
    return f"{', '.join(first)} and {last}" if first else last


def stated(quantity: Uncertain, unit: str = "%") -> str:
    """A quantity as the river's file gives it: '2,100 fish (SD 300)', or for a share '4.5% (SD 0.9%)'."""

    def number(value: float) -> str:
        return words.level(value) if unit == "%" else f"{value:,.10g}"

    given, suffix = quantity.given, "" if unit == "%" else f" {unit}"
    if "mode" in given:
        return f"{number(given['mode'])}{suffix} (from {number(given['low'])} to {number(given['high'])})"
    if "low" in given:
        return f"{number(given['low'])} to {number(given['high'])}{suffix}"
    if "trials" in given:
        return f"{words.percent(quantity.centre)} ({quantity})"
    doubt = (
        f" (SD {number(quantity.sd)})" if quantity.sd else f" (CV {words.level(quantity.cv)})" if quantity.cv else ""
    )
    return f"{number(quantity.centre)}{suffix}{doubt}"
