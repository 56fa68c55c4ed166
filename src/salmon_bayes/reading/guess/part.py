"""One table on its way to a description."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from salmon_bayes.errors import AmbiguousInput, InputError, column_choice
from salmon_bayes.reading.apply import apply
from salmon_bayes.reading.cells import names, units
from salmon_bayes.reading.cells.table import Table
from salmon_bayes.reading.description import FISH, Column, Description
from salmon_bayes.reading.reconcile.fish import Fish, fish_of
from salmon_bayes.reading.writing import Question


@dataclass
class Part:
    """A sheet, or one river's columns of it. `table` is the guesser's own copy, from which no result is taken.

    `refused` has the stocks whose numbers gainsay the guess, and `questions` the keys that stopped it.
    """

    table: Table
    description: Description
    refused: dict[str, InputError] = field(default_factory=dict)
    questions: list[Question] = field(default_factory=list)
    first_table: Sequence[str] = ()  # the names of its columns, where a second table stands beside it
    may_hold: tuple[str, ...] = (*FISH, "age_sample", "aged", "covariate")  # what a draft offers for a column

    def check_one_table(self) -> None:
        said = self.description
        named = {said.year, *(name for column in said.column for name in column.name)}
        if self.first_table and not named <= set(self.first_table) and "year" not in self.table.chosen:
            raise self.doubt("it has two tables side by side, each with its own years. Name the columns of one.")

    def say(self, **keys: Any) -> None:
        self.description = replace(self.description, **keys)

    def name(self, column: int) -> str:
        """As a description writes it."""
        return self.table.aliases[column][0]

    def names(self, columns: Iterable[int]) -> tuple[str, ...]:
        return tuple(map(self.name, columns))

    def words(self, column: int) -> frozenset[str]:
        return names.words(self.table.headers[column])

    def free(self) -> list[int]:
        """The headed columns of numbers that have no role yet."""
        table = self.table
        unclaimed = [c for c, header in enumerate(table.headers) if header and c not in table.used | table.roles.keys()]
        return [column for column in unclaimed if table.is_numeric(column)]

    def column(self, columns: Sequence[int], holds: str, **keys: Any) -> Column:
        """With the unit and the sex that the headers name."""
        self.table.used |= set(columns)
        if holds in FISH:
            scales = {units.scale_of(self.table.headers[column]) for column in columns}
            if len(scales) > 1:
                raise self.doubt(f"the headers {self.table.columns(columns)} give different units.")
            keys["unit"] = next(iter(scales - {units.SINGLE}), None)
            keys["females"] = all(self.words(column) & {"female", "male"} == {"female"} for column in columns)
        return Column(self.names(columns), holds, **keys)

    def add(self, *columns: Column) -> None:
        self.say(column=(*self.description.column, *columns))

    def trial(self, *columns: Column) -> list[Fish]:
        """The stocks as these columns would give them, for the guesser to look at."""
        records = apply(self.table, replace(self.description, column=columns))
        self.refused |= records.refused
        return fish_of(records.frame)

    def doubt(self, finding: str, role: str = "count", candidates: Iterable[int] = ()) -> AmbiguousInput:
        """No option is suggested, as any one might be wrong. The draft that follows has every candidate."""
        headers = [self.table.headers[column] for column in candidates]
        choices = [column_choice(role, headers)] if headers else []
        return AmbiguousInput(f"{self.table.source}: {finding}", *choices)
