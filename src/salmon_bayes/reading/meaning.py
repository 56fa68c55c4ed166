"""What the numbers of a table are. It travels with them into each result, and is checked where two results meet."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, fields
from typing import Any

from salmon_bayes.reading.cells.ages import TOTAL, parse_age

UNSTATED = "unstated"
CAUTION = "Caution. "  # opens a note on numbers that gainsay their description
_NOUNS = {"run": "returns", "harvest": "catch", "index": "index counts", UNSTATED: "counts"}
_UNITS: dict[float, str] = {100: "in hundreds", 1000: "in thousands", 1_000_000: "in millions"}
MOST_AGES_NAMED = 4


@dataclass(frozen=True)
class Meaning:
    """`holds` is run (before fishing), spawners, harvest, index, recruits, smolts, eggs or unstated.

    `fish_per_unit` is of the numbers as they reach the topic: 1 once a description's `times` has been applied,
    1000 under a header in thousands, and None where nobody said. `unused` counts the columns that played no part.
    """

    holds: str = UNSTATED
    females: bool = False
    fish_per_unit: float | None = None
    source: str = ""
    headers: tuple[str, ...] = ()
    ages: tuple[str, ...] = ()
    year_of: str = "return"
    years: tuple[int, ...] = ()  # the first and the last
    unused: int = 0
    whole: bool = False  # most of the numbers are

    @property
    def noun(self) -> str:
        """As in "a forecast of spawners"."""
        return "female " * self.females + _NOUNS.get(self.holds, self.holds)

    def line(self, *others: "Meaning") -> str:
        """What was read, in one sentence. `others` are further series of the same table, such as the recruits."""
        things = " and ".join(own.noun + own._of_ages() for own in (self, *others))
        years = f" by {self.year_of} year, {'-'.join(map(str, dict.fromkeys(self.years)))}" if self.years else ""
        units = " and ".join(dict.fromkeys(own.unit() for own in (self, *others)))
        unused = f"; {self.unused} column{'s' * (self.unused > 1)} not used" if self.unused else ""
        return f"{things[0].upper()}{things[1:]}{years}, {units}{unused}."

    def unit(self) -> str:
        singles = "in eggs" if self.holds == "eggs" else "in fish"
        if self.fish_per_unit is None:
            return f"presumably {singles}" if self.whole else "in the file's unit"
        return {1: singles, **_UNITS}.get(self.fish_per_unit, f"in units of {self.fish_per_unit:g}")

    def _of_ages(self) -> str:
        ages = [age for age in self.ages if age != TOTAL]
        if len(ages) < 2:
            return "".join(f" of age {age}" for age in ages)
        ranks = [age.rank for label in ages if label.isdecimal() and (age := parse_age(label))]
        is_a_row_of_ages = len(ranks) == len(ages) == max(ranks, default=0) - min(ranks, default=0) + 1
        if len(ages) > 2 and is_a_row_of_ages:
            return f" of ages {ages[0]} to {ages[-1]}"
        if len(ages) > MOST_AGES_NAMED:
            return f" of {len(ages)} ages from {ages[0]} to {ages[-1]}"
        return f" of ages {', '.join(ages[:-1])} and {ages[-1]}"

    def to_json(self) -> dict[str, Any]:
        return {key: list(value) if isinstance(value, tuple) else value for key, value in asdict(self).items()}

    @classmethod
    def from_json(cls, saved: Mapping[str, Any] | None) -> "Meaning | None":
        """None for a result that was saved without one."""
        if not saved:
            return None
        known = {own.name: saved[own.name] for own in fields(cls) if own.name in saved}
        return cls(**{key: tuple(value) if isinstance(value, list) else value for key, value in known.items()})  # type: ignore[arg-type]
