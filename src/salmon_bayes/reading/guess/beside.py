"""The ages that a table has, the numbers that stand beside them, and which of those could be their total."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from salmon_bayes.reading.cells import names
from salmon_bayes.reading.cells.age_headers import age_in_header, is_sum_of_classes
from salmon_bayes.reading.cells.ages import Age, parse_age
from salmon_bayes.reading.cells.summaries import is_all_ages
from salmon_bayes.reading.cells.table import Table
from salmon_bayes.reading.description import Column
from salmon_bayes.reading.guess import keys, roles
from salmon_bayes.reading.guess.age_columns import BOTH_SEXES, choose_age_columns
from salmon_bayes.reading.guess.part import Part
from salmon_bayes.reading.reconcile.counts import Counts
from salmon_bayes.reading.reconcile.fish import Fish

_NEUTRAL = frozenset({"total", "number", "fish", "adults", "size", "terminal", "grand", "age", "brood", "year"})
_SAMPLE = frozenset({"sample", "samples", "sampled", "aged", "scales", "readable", "echantillon"})
# Where or how the fish were counted. Such a count may be less than the run, or in another unit.
_QUALIFIERS = names.vocabulary(
    "inriver inshore river to mouth natural wild annual reconstructed weir fence sonar tower trap counter passage "
    "dam ladder fishway video thousands 000 1000 s"
)
_COUNTED = names.vocabulary("run return total number passage sonar")
KINDS = ("run", "total", "count", "spawners", "sample")  # from the most to the least likely to be the whole run


def describe_ages(part: Part, reserved: Collection[int], for_broods: bool = False) -> Column | None:
    """Describes the rows, and returns the columns of ages if they go across. `reserved` columns are no ages."""
    table = part.table
    clocks, in_rows = keys.find_clocks(table), keys.age_columns_of_rows(table)
    year, across = next(iter(clocks.values()), None), []
    labels = [column for columns in in_rows.values() for column in columns]
    if labels and all(map(is_all_ages, set(table.cells(labels[-1])))):
        table.used |= set(labels)
        in_rows = {}
    elif not in_rows and year is not None:
        across = choose_age_columns(table, frozenset({*reserved, *clocks.values()}), year)
        in_rows = {} if across else keys.unnamed_ages(table)
    if for_broods and "brood_year" in clocks and table.layout != "return":
        clocks = {"brood_year": clocks["brood_year"]}
    elif len({own.age for own in across}) > 1:
        clocks = keys.find_clocks(table, one_only=True)
    elif not (across or in_rows):
        clocks = dict(list(clocks.items())[:1])  # a total has no one brood
    keys.describe_rows(part, clocks, in_rows if clocks else {}, min(reserved, default=None) if for_broods else None)
    if not across:
        return None
    columns, ages = [own.column for own in across], tuple(own.age.label for own in across)
    if any(own.kind == BOTH_SEXES for own in across):
        table.notes.append(f"{table.source}: added the females and males of each age together.")
        part.say(partial_sums=False)
    if all(own.is_share for own in across):
        whole = 1 if np.nanmax([table.peek(column) for column in columns]) <= 1 else 100
        return part.column(columns, "age_sample", age=ages, out_of=whole)
    return part.column(columns, roles.holds_in(table.headers[column] for column in columns), age=ages)


@dataclass(frozen=True)
class Total:
    """One stock's values by year. `column` is None for the rows of a tidy table whose age is 'Total'."""

    header: str
    kind: str
    values: np.ndarray
    column: int | None


@dataclass(frozen=True)
class Beside:
    """`read` are the columns of the counts, and `stocks` what a trial of them gave."""

    part: Part
    read: Sequence[int]
    stocks: Sequence[Counts]
    fish: Mapping[str, Fish] = field(default_factory=dict)

    @property
    def table(self) -> Table:
        return self.part.table

    @cached_property
    def ages(self) -> list[Age]:
        return list(dict.fromkeys(age for counts in self.stocks for age in counts.ages))

    @cached_property
    def words(self) -> frozenset[str]:
        """What the headers of the counts say besides the age."""
        headers = [self.table.headers[column] for column in self.read]
        return names.words(" ".join(found.kind if (found := age_in_header(own)) else own for own in headers))

    @property
    def are_chosen(self) -> bool:
        """Whether the user, or the file's own format, named every column of counts."""
        named = [role for role in self.table.chosen if parse_age(role)]
        is_forecastr = self.table.named("Stock_Abundance") is not None
        is_stated = is_forecastr or any(own.each or own.low for own in self.part.description.column)
        return is_stated or "count" in self.table.chosen or len(named) == len(self.read)

    @cached_property
    def numbers(self) -> dict[int, np.ndarray]:
        """The columns of numbers that are neither counts, years, labels nor covariates."""
        table = self.table
        return {c: table.peek(c) for c in range(len(table.headers)) if c not in table.used and table.is_numeric(c)}

    def totals(self, counts: Counts) -> list[Total]:
        found = []
        for column, kind in self._kinds.items():
            values = counts.by_year(self.numbers[column])
            if values is not None and (values > 0).any() and not self.part.description.add:
                found.append(Total(self.table.headers[column], kind, values, column))
        fish = self.fish[counts.stock]
        if "run" not in self.table.chosen:
            in_rows = [fish.whole[holds] for holds in fish.aged if holds in fish.whole]
            found += [Total("Total", "total", own.at(counts.years), None) for own in in_rows]
        return sorted(found, key=lambda total: KINDS.index(total.kind))

    @cached_property
    def _kinds(self) -> dict[int, str]:
        if "run" in self.table.chosen:
            column = self.table.require_named(self.table.chosen["run"])
            self.numbers[column] = self.table.peek(column)
            return {column: "run"}
        return {column: kind for column in self.numbers if (kind := self._kind(self.table.headers[column]))}

    def _kind(self, header: str) -> str | None:
        words, by_cohort = names.words(header), self.part.description.year_of != "return"
        if is_sum_of_classes(header) and not words & {"harvest", "spawners", "share"}:
            return "total"
        telling = words - _NEUTRAL
        if words & _SAMPLE and telling <= _SAMPLE:
            return "sample"
        if "total" in words:  # as in 'Total wild', beside '1SW wild'
            telling -= self.words - {"run", "return", "spawners"}
        if ("brood" in words and not by_cohort) or not words - {"age", "year", "brood", "size", "grand"}:
            return None
        if not telling:
            return "total" if "total" in words else "count"
        if telling <= {"run", "return", "recruits"}:
            return "run" if by_cohort or "recruits" not in telling else None
        if by_cohort:
            return None
        if telling <= _QUALIFIERS | {"run", "return"} and words & _COUNTED:
            return "count"
        return "spawners" if words == {"s"} or telling - _QUALIFIERS == {"spawners"} else None
