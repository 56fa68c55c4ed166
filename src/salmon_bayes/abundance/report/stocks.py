"""A result's rows, sorted by stock for the report."""

from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np

from salmon_bayes.abundance.input.blanks import of_stock
from salmon_bayes.reading.cells.ages import TOTAL
from salmon_bayes.results.estimates import Row
from salmon_bayes.results.result import Result

PROBABLY = 0.5
LOW_SHARE = 0.4  # of the river's usual share caught


@dataclass
class Stock:
    """`estimates` are by name and age, and then by year. `flags` and `records` are by year."""

    name: str
    borrows: bool
    counted_after: bool
    flags: dict[int, Row] = field(default_factory=dict)
    estimates: dict[tuple[str, str], dict[int, Row]] = field(default_factory=lambda: defaultdict(dict))
    records: dict[int, list[Row]] = field(default_factory=lambda: defaultdict(list))
    hidden: list[Row] = field(default_factory=list)

    @property
    def prefix(self) -> str:
        return of_stock(self.name)

    @property
    def years(self) -> list[int]:
        return list(self.flags)

    @property
    def ages(self) -> list[str]:
        return [age for name, age in self.estimates if name == "run" and age != TOTAL]

    def has(self, name: str) -> bool:
        return any(own == name for own, _ in self.estimates)

    def total(self, name: str, year: int) -> Row:
        return self.estimates.get((name, TOTAL), {}).get(year, {})

    def recorded(self, column: str, year: int) -> float | None:
        """The sum over the ages that have it."""
        values = [row[column] for row in self.records.get(year, ()) if row.get(column) is not None]
        return sum(values) if values else None

    def series(self, column: str) -> np.ndarray:
        """The same for every year, with NaN for a blank."""
        return np.array([self.recorded(column, year) for year in self.years], dtype=float)

    def years_that_were(self, trouble: str) -> list[int]:
        """`bridged`; or, in years with no count to settle it, probably `cut_short` or `washed_out`."""
        if trouble == "bridged":
            return [year for year, flags in self.flags.items() if not flags["informed"]]
        uncounted = {year: flags for year, flags in self.flags.items() if not flags["counted"]}
        if trouble == "cut_short":
            shares = {year: share for year in self.years if (share := self.total("catch_share", year).get("q50"))}
            least = LOW_SHARE * np.median(list(shares.values()) or [0])
            unexplained = [year for year, flags in uncounted.items() if flags["probability_cut_short"] is not None]
            return [year for year in unexplained if shares.get(year, 0) < least]
        return [year for year, flags in uncounted.items() if (flags[f"probability_{trouble}"] or 0) > PROBABLY]

    def basis(self, year: int) -> str:
        """The best record behind a year's estimate."""
        flags = self.flags[year]
        if self.recorded("counted", year) is not None:
            return "count"
        if flags["counted"]:
            return "marks"
        if not flags["informed"]:
            return "closed" if flags["closed"] else "no record"
        return "trap" if self.recorded("trapped", year) else "catch"


def stocks_of(result: Result) -> list[Stock]:
    borrowing, after = set(result.details["borrowing"]), result.details["counted"] == "after"
    stocks = {name: Stock(name, name in borrowing, after) for name in result.posterior["stock"].values.tolist()}
    for row in result.tables["years"]:
        stocks[row["stock"]].flags[row["year"]] = row
    for row in result.estimates:
        stocks[row["stock"]].estimates[row["name"], row["age"]][row["year"]] = row
    for row in result.data:
        if row["stock"] in stocks:
            stocks[row["stock"]].records[row["year"]].append(row)
    for row in result.tables["hidden_counts"]:
        stocks[row["stock"]].hidden.append(row)
    return list(stocks.values())
