"""What each layout hands on."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from salmon_bayes.reading.cells.ages import Age
from salmon_bayes.reading.reconcile.counts import Counts, counts_of


@dataclass(frozen=True)
class Reshaped:
    """A table's counts as a list of cells, before anything is reconciled.

    `stocks` and each of `years` (by clock, the leading one first) have an entry for each row of the table.
    `row`, `age` (a position in `ages`) and `values` have one for each cell.
    """

    layout: str
    stocks: Sequence[str]
    years: Mapping[str, np.ndarray]
    year_column: int
    columns: Sequence[int]
    ages: Sequence[Age]
    row: np.ndarray
    age: np.ndarray
    values: np.ndarray
    kind: str = ""  # what the headers say besides the age, such as 'retour'
    are_shares: bool = False  # as the headers or the cells' percent signs say
    are_chosen: bool = False  # the user named every column of counts
    total_rows: Mapping[tuple[str, int], float] = field(default_factory=dict)

    @property
    def clock(self) -> str:
        return next(iter(self.years))

    @property
    def has_sea_ages(self) -> bool:
        """Whether its cohorts are years of going to sea, and not broods."""
        return all(age.family in ("sea", "spawned") for age in self.ages)

    def by_stock(self) -> list[Counts]:
        numbering = {stock: number for number, stock in enumerate(dict.fromkeys(self.stocks))}
        owner = np.array([numbering[stock] for stock in self.stocks])[self.row]
        years = self.years[self.clock][self.row]
        return [
            counts_of(stock, self.ages, years[own], self.age[own], self.values[own], self.row[own])
            for stock, number in numbering.items()
            if (own := owner == number).any()
        ]
