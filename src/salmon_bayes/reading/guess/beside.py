"""The numbers that stand beside the counts, and which of them could be their total."""

from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from salmon_bayes.errors import AmbiguousInput
from salmon_bayes.reading.cells import names
from salmon_bayes.reading.cells.age_headers import is_sum_of_classes
from salmon_bayes.reading.cells.problems import Problem, error_of
from salmon_bayes.reading.cells.table import Table
from salmon_bayes.reading.reconcile.counts import Counts
from salmon_bayes.reading.layouts.reshaped import Reshaped

_NEUTRAL = frozenset({"total", "number", "fish", "adults", "size", "terminal", "grand", "age", "brood", "year"})
_SAMPLE = frozenset({"sample", "samples", "sampled", "aged", "scales", "readable", "echantillon"})
# Where or how the fish were counted. Such a count may be less than the run, or in another unit.
_QUALIFIERS = names.vocabulary(
    "inriver inshore river to mouth natural wild annual reconstructed weir fence sonar tower trap counter passage "
    "dam ladder fishway video thousands 000 1000 s"
)
KINDS = ("run", "total", "count", "spawners", "sample")  # from the most to the least likely to be the whole run


@dataclass(frozen=True)
class Total:
    """One stock's values by year. `column` is None for the rows of a tidy table whose age is 'Total'."""

    header: str
    kind: str
    values: np.ndarray
    column: int | None


@dataclass(frozen=True)
class Beside:
    table: Table
    reshaped: Reshaped
    clock: str
    reserved: frozenset[int]
    _problems: dict[int, list[Problem]] = field(default_factory=dict)

    @cached_property
    def numbers(self) -> dict[int, np.ndarray]:
        """The columns of numbers that are neither counts, years, labels nor covariates."""
        table = self.table
        free = [c for c in range(len(table.headers)) if c not in table.used and c not in self.reserved]
        return {column: table.peek(column) for column in free if table.is_numeric(column)}

    def totals(self, counts: Counts) -> list[Total]:
        found = []
        for column, kind in self._kinds.items():
            values = counts.by_year(self.numbers[column])
            if values is not None and (values > 0).any():
                found.append(Total(self.table.headers[column], kind, values, column))
        stated = np.array(
            [self.reshaped.total_rows.get((counts.stock, year), np.nan) for year in counts.years.tolist()]
        )
        if (stated > 0).any() and "run" not in self.table.chosen:
            found.append(Total("Total", "total", stated, None))
        return sorted(found, key=lambda total: KINDS.index(total.kind))

    def check_cells(self, counts: Counts, column: int | None) -> None:
        """A column that the ages are multiplied by is held to the same rules as they are."""
        if column is None:
            return
        if column not in self._problems:
            trial = replace(self.table, problems=[], used=set(), notes=[])
            with suppress(AmbiguousInput):  # `numbers` takes 1,234 as a count
                trial.values(column)
            self._problems[column] = trial.problems
        if own := [problem for problem in self._problems[column] if problem.index in counts.rows]:
            raise error_of(self.table.source, own)

    @cached_property
    def _kinds(self) -> dict[int, str]:
        if "run" in self.table.chosen:
            column = self.table.require_named(self.table.chosen["run"])
            self.numbers[column] = self.table.peek(column)
            return {column: "run"}
        return {column: kind for column in self.numbers if (kind := self._kind(self.table.headers[column]))}

    def _kind(self, header: str) -> str | None:
        words, by_cohort = names.words(header), self.clock != "year"
        if is_sum_of_classes(header) and not words & {"harvest", "spawners", "share"}:
            return "total"
        telling = words - _NEUTRAL
        if words & _SAMPLE and telling <= _SAMPLE:
            return "sample"
        if "total" in words:  # as in 'Total wild', beside '1SW wild'
            telling -= names.words(self.reshaped.kind) - {"run", "return", "spawners"}
        if ("brood" in words and not by_cohort) or not words - {"age", "year", "brood", "size", "grand"}:
            return None
        if not telling:
            return "total" if "total" in words else "count"
        if telling <= {"run", "return", "recruits"}:
            return "run" if by_cohort or "recruits" not in telling else None
        if by_cohort:
            return None
        if words == {"s"}:  # as models in R name the spawners
            return "spawners"
        if telling <= _QUALIFIERS | {"run", "return"} and words & {
            "run",
            "return",
            "total",
            "number",
            "passage",
            "sonar",
        }:
            return "count"
        return "spawners" if telling - _QUALIFIERS == {"spawners"} else None
