"""The curve of quota against chance, and the sentence that tells any point on it. Nothing here needs the draws."""

import math
from bisect import bisect_left
from dataclasses import dataclass, field, replace

import numpy as np

from salmon_bayes.reporting import words
from salmon_bayes.results.estimates import select
from salmon_bayes.results.result import Result
from salmon_bayes.spawning.river.numbers import EVERY_GROUP
from salmon_bayes.spawning.river.whole_fish import UNLIMITED, rounded
from salmon_bayes.spawning.wording import chance_beside, day, fish_of, joined, round_down

CHANCES = np.arange(1, 1001) / 1000
INDEPENDENT_DRAWS = 4000  # about what the forecast and the fits behind a chain are worth


@dataclass(frozen=True)
class Risk:
    """Quotas are fish caught, and `chances` rise in steps of 0.001.

    At each chance, `spare` is the largest quota that keeps it (-1 if none does), and `available` the
    largest that the run can supply. `lethality` is the share of the catch that dies. A quota comes `on_top_of`
    any catch that the returns have already lost.
    """

    chances: list[float]
    spare: list[int]
    available: list[int]
    unfished: float
    goal: str
    lethality: float = 1
    makeup: dict[str, float] = field(default_factory=dict)
    fixed_shares: bool = False
    year: int | None = None
    on_top_of: str = ""
    date: str | None = None

    @property
    def _when(self) -> str:
        if self.date:
            return f" after {day(self.date)}"
        return f" in {self.year}" * bool(self.year) + f" on top of {self.on_top_of}" * bool(self.on_top_of)

    @property
    def with_no_quota(self) -> str:
        return f"with only {self.on_top_of}" if self.on_top_of else "without fishing"

    def _step(self, chance: float) -> int:
        return min(bisect_left(self.chances, chance - 1e-12), len(self.chances) - 1)

    def chance(self, quota: float) -> float:
        """Of meeting the limit with this quota, rounded down to the curve's step."""
        if quota <= 0:
            return self.unfished
        return max(
            (chance for chance, spare in zip(self.chances, self.spare, strict=True) if spare >= quota), default=0
        )

    def chance_in_words(self, quota: float, asked: float) -> str:
        return chance_beside(self.chance(quota) + 1e-9, [asked])  # a step of 0.895 stands for the chances above it

    def quota(self, chance: float) -> int | None:
        """The largest that keeps this chance and is as likely to be filled. None if the river is short unfished."""
        step = self._step(chance)
        return None if self.spare[step] < 0 else min(self.spare[step], self.available[step])

    def limited_by_run(self, chance: float) -> bool:
        step = self._step(chance)
        return self.available[step] <= self.spare[step]

    def printed_quota(self, chance: float) -> int:
        """Rounded down to the digits that the draws support."""
        noise = math.sqrt(chance * (1 - chance) / INDEPENDENT_DRAWS)
        error = ((self.quota(chance - noise) or 0) - (self.quota(chance + noise) or 0)) / 2
        return round_down(self.quota(chance) or 0, error)

    def by_group(self, quota: int) -> dict[str, int]:
        """A quota in whole fish of each group."""
        fish = rounded(quota * np.array(list(self.makeup.values())), np.array(0.5))
        return dict(zip(self.makeup, map(int, fish), strict=True))

    def printed_groups(self, chance: float) -> str:
        """'140 1SW fish and 140 MSW fish': the fished groups of the printed quota."""
        numbers = self.by_group(self.printed_quota(chance))
        fished = [group for group, share in self.makeup.items() if share]
        return joined(f"{words.whole(round_down(numbers[group]))} {fish_of(group)}" for group in fished)

    def verdict(self, quota: float, chance: float) -> str:
        """On a quota that the user has chosen."""
        left, largest, asked = self.chance(quota), self.quota(chance) or 0, words.level(chance)
        shown = self.chance_in_words(quota, chance)
        sentences = [
            f"With a quota of {words.whole(quota)} fish{self._when}, the chance that {self.goal} is {shown}.",
            f"That keeps the {asked} asked for." if left >= chance else f"That is below the {asked} asked for.",
        ]
        if left >= chance and quota > largest:
            sentences.append("The run may be too small to fill it.")
        elif largest:
            sentences.append(f"The largest quota that keeps it is {words.whole(self.printed_quota(chance))} fish.")
        else:
            sentences.append("There is no surplus to catch.")
        return " ".join(sentences) + self._none_of_the_spared()

    def _none_of_the_spared(self) -> str:
        spared = [fish_of(group) for group, share in self.makeup.items() if not share]
        return f" This assumes that no {' or '.join(spared)} are caught." if spared else ""

    def headline(self, chance: float) -> str:
        quota, asked, unfished = self.quota(chance), words.level(chance), chance_beside(self.unfished, [chance])
        with_no_quota = words.capital(self.with_no_quota)
        if quota is None:
            return (
                f"There is no surplus to catch{self._when}. Even {self.with_no_quota}, the chance that {self.goal} "
                f"is {unfished}, which is below the {asked} asked for."
            )
        if quota == 0 and self.limited_by_run(chance):
            return (
                f"Too few of the fished groups are expected for any catch{self._when}. "
                f"The chance that {self.goal} is {unfished}."
            )
        if quota == 0:
            return (
                f"There is no surplus to catch{self._when}. {with_no_quota} the chance that {self.goal} is "
                f"{unfished}, and catching even one fish would take it below {asked}."
            )
        sentences = [self._catch(chance, f"can be caught{self._when} while keeping a {asked} chance that {self.goal}")]
        if self.lethality < 0.9995:
            sentences.append(
                f"After releases, about {words.fish(self.printed_quota(chance) * self.lethality)} fish die."
            )
        if self.limited_by_run(chance):
            sentences.append("The size of the fished run sets this quota: a larger one might not be filled.")
        return " ".join([*sentences, f"{with_no_quota} the chance is {unfished}."])

    def _catch(self, chance: float, can_be_caught: str) -> str:
        total = words.whole(self.printed_quota(chance)) + " more" * bool(self.date)
        fished = {group: share for group, share in self.makeup.items() if share}
        none_of = self._none_of_the_spared()
        if len(fished) < 2:
            return f"Up to {total} {fish_of(next(iter(fished), 'all'))} {can_be_caught}.{none_of}"
        if self.fixed_shares:
            how = (
                f"{self.printed_groups(chance)}, in the stated shares of {joined(map(words.percent, fished.values()))}"
            )
        else:
            how = f"about {self.printed_groups(chance)}, if ages are caught in proportion to their returns"
        return f"Up to {total} fish {can_be_caught}: {how}.{none_of}"


def chosen_quota(result: Result, river: str) -> float | None:
    """A river that states one quota, for all its fish, has chosen it. Several are options to compare."""
    described = select(result.details["descriptions"], name=river) if "risk" in result.details else []
    quotas = described[0].get("fishery", {}).get("quotas", []) if described else []
    return quotas[0][EVERY_GROUP] if [list(quota) for quota in quotas] == [[EVERY_GROUP]] else None


def risk_of(result: Result, river: str) -> Risk:
    """The curve of one river in a result of `advise`, or of "all rivers" for their mixed-stock fishery."""
    if "risk" in result.details:
        dates = {name: season["date"] for name, season in result.details.get("seasons", {}).items()}
        date = dates.get(river) if river in result.details["cautions"] else max(dates.values(), default=None)
        return replace(Risk(**result.details["risk"][river]), year=result.estimates[0]["year"], date=date)
    # A result saved without the curve has one point of it.
    (largest,) = select(result.tables["largest_catch"], river=river)
    caught, unfished = largest["caught"], select(result.tables["advice"], river=river)[0]
    return Risk(
        [largest["probability"]],
        [-1 if caught is None else caught],
        [caught if largest["limited_by_run"] else UNLIMITED],
        unfished["probability"],
        "every river gets its eggs" if "by_river" in unfished else "the river gets its eggs",
        largest["catch"] / caught if caught else 1,
    )
