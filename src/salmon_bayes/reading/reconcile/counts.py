"""One stock's counts by year and age: what is reconciled with the rest of its file."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from salmon_bayes.reading.cells.ages import ALL_AGES, Age

RARE = 0.05  # an age that usually holds less of the run than this
USUAL_GAP = 0.06  # medians of the ages and of their sum differ by a few percent, and rare ages may be left off
NO_ROW = -1


@dataclass(frozen=True)
class Counts:
    """`values` and `rows` are (year, age). `rows` is the position in the table, or `NO_ROW` where it has no cell.

    The years are those of the `clock`: return, brood or smolt. `totals` holds the file's own total for each year,
    where the ages add up to it.
    """

    stock: str
    years: np.ndarray
    ages: Sequence[Age]
    values: np.ndarray
    rows: np.ndarray
    clock: str = "return"
    totals: np.ndarray | None = None

    @cached_property
    def counted(self) -> np.ndarray:
        return ~np.isnan(self.values)

    @cached_property
    def sums(self) -> np.ndarray:
        return np.nansum(self.values, axis=1)

    @cached_property
    def usual_shares(self) -> np.ndarray:
        """Each age's part of the run, from its mean in the years that it was counted."""
        means = np.nansum(self.values, axis=0) / np.maximum(self.counted.sum(axis=0), 1)
        return means / (means.sum() or 1)

    @cached_property
    def complete(self) -> np.ndarray:
        """The years in which no more than rare ages are missing."""
        return (~self.counted @ self.usual_shares < RARE) & self.counted.any(axis=1)

    def at(self, years: np.ndarray, age: Age = ALL_AGES) -> np.ndarray:
        """One age's counts in these years; NaN where there are none."""
        if age not in self.ages:
            return np.full(len(years), np.nan)
        return in_years(years, self.years, self.values[:, self.ages.index(age)])

    def summed(self) -> "Counts":
        """All ages together, in the years that are complete."""
        sums = np.where(self.complete, self.sums, np.nan)
        return replace(self, ages=[ALL_AGES], values=sums[:, None], rows=self.rows.max(axis=1, keepdims=True))

    def by_year(self, column: np.ndarray) -> np.ndarray | None:
        """A column of the table as one value a year; None if it differs between the ages of a year."""
        cells = np.where(self.rows == NO_ROW, np.nan, column[self.rows])
        highest, lowest = np.fmax.reduce(cells, axis=1), np.fmin.reduce(cells, axis=1)
        return None if (highest > lowest).any() else highest

    def only_ages(self, kept: Sequence[int]) -> "Counts":
        ages = [self.ages[column] for column in kept]
        return replace(self, ages=ages, values=self.values[:, kept], rows=self.rows[:, kept])

    def blanked(self, years: np.ndarray) -> "Counts":
        return replace(self, values=np.where(years[:, None], np.nan, self.values))

    def shifted(self, waits: Sequence[int]) -> "Counts":
        """With each age moved on by its own number of years, as from the brood to its return."""
        at, age = np.nonzero(self.rows != NO_ROW)
        years = self.years[at] + np.array(waits)[age]
        return counts_of(self.stock, self.ages, years, age, self.values[at, age], self.rows[at, age], "return")


def in_years(years: np.ndarray, own_years: np.ndarray, values: np.ndarray) -> np.ndarray:
    """The row of `values` for each of the `years`; NaN where `own_years` lacks it."""
    found = np.full((len(years), *values.shape[1:]), np.nan)
    wanted, own = np.nonzero(years[:, None] == own_years)
    found[wanted] = values[own]
    return found


def counts_of(
    stock: str,
    ages: Sequence[Age],
    years: np.ndarray,
    age: np.ndarray,
    values: np.ndarray,
    rows: np.ndarray,
    clock: str,
) -> Counts:
    """From one entry for each cell, in which `age` is a position in `ages`."""
    distinct, at = np.unique(years, return_inverse=True)
    present, column = np.unique(age, return_inverse=True)
    shape = len(distinct), len(present)
    cells, places = np.full(shape, np.nan), np.full(shape, NO_ROW)
    cells[at, column], places[at, column] = values, rows
    return Counts(stock, distinct, [ages[i] for i in present], cells, places, clock)


def frame_of(stocks: Sequence[Counts]) -> pd.DataFrame:
    """Columns stock, year, age, count and row, in the order of the file."""
    parts = [(np.empty(0, object), np.empty(0, int), np.empty(0, object), np.empty(0), np.empty(0, int))]
    for counts in stocks:
        at, age = np.nonzero(counts.rows != NO_ROW)
        order = np.argsort(counts.rows[at, age], kind="stable")
        at, age = at[order], age[order]
        labels = np.array([age.label for age in counts.ages], dtype=object)
        stock = np.full(len(at), counts.stock, dtype=object)
        parts.append((stock, counts.years[at], labels[age], counts.values[at, age], counts.rows[at, age]))
    columns = map(np.concatenate, zip(*parts, strict=True))
    return pd.DataFrame(dict(zip(("stock", "year", "age", "count", "row"), columns, strict=True)))
