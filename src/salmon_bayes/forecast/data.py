"""Each stock's counts and covariates, indexed by return year."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from salmon_bayes.errors import InputError, listing, unknown
from salmon_bayes.reading.ages import age_label, in_order, parse_age, younger_sibling
from salmon_bayes.reading.cells import names
from salmon_bayes.reading.cells.source import Reading, Source, read_table
from salmon_bayes.reading.cells.summaries import drop_summaries
from salmon_bayes.reading.cells.table import Table
from salmon_bayes.reading.returns import read_returns

ONE_STOCK = "all"


@dataclass(frozen=True)
class Stock:
    """Every array has a row for each calendar year from `first_year`, with NaN in the gaps.

    The last row is the year to forecast. `covariates` holds (year, covariate) for each age.
    """

    name: str
    first_year: int
    counts: dict[str, np.ndarray]
    covariates: dict[str, np.ndarray]
    covariate_names: tuple[str, ...] = ()

    @property
    def last(self) -> int:
        return len(next(iter(self.counts.values()))) - 1

    @property
    def year(self) -> int:
        return self.first_year + self.last

    def sibling(self, age: str, years: int = 1) -> np.ndarray | None:
        """The same cohort's count `years` earlier, in the row of the year that it predicts."""
        younger = younger_sibling(age, self.counts, years)
        return None if younger is None else np.append([np.nan] * years, self.counts[younger])[:-years]

    def before(self, row: int) -> "Stock":
        """What was known before this row's year."""
        counts = {age: np.append(values[:row], np.nan) for age, values in self.counts.items()}
        return replace(
            self, counts=counts, covariates={age: _if_known(v[: row + 1]) for age, v in self.covariates.items()}
        )


def _if_known(covariates: np.ndarray) -> np.ndarray:
    """Blanks a covariate that the year to forecast lacks. A backtest would otherwise know more than the forecast."""
    return np.where(np.isnan(covariates[-1]), np.nan, covariates)


def read_stocks(
    source: Source,
    reading: Reading,
    covariates: Sequence[str] = (),
    covariate_file: Source | None = None,
    year: int | None = None,
    leave_out: Sequence[str | int] = (),
) -> tuple[list[Stock], list[str]]:
    table = read_table(source, reading)
    second = None if covariate_file is None else read_table(covariate_file, Reading(decimal=reading.decimal))
    if second is not None and not covariates:
        raise InputError(f"Name the covariates to use with --covariate. {second.source} has: {second.columns()}.")
    wanted = {name: _locate(name, [t for t in (second, table) if t is not None]) for name in covariates}
    frame = read_returns(table, frozenset(column for home, column, _ in wanted.values() if home is table))
    keys = frame[["stock", "year", "age", "row"]] if second is None else _covariate_keys(second)
    values = {
        name: (frame if home is table else keys).assign(
            value=lambda rows, home=home, column=column: home.values(column, -np.inf)[rows["row"]], lag=lag
        )
        for name, (home, column, lag) in wanted.items()
    }
    table.check()
    notes = table.notes
    if second is not None:
        second.check()
        notes += second.notes
    frame = _without(frame.dropna(subset="count"), leave_out, notes)
    if year is not None:
        if not (frame["year"] < year).any():
            raise InputError(f"{table.source} has no counts before {year}.")
        if year > frame["year"].max() + 5:
            raise InputError(f"{year} is too far ahead: {table.source} ends in {frame['year'].max()}.")
        frame = frame[frame["year"] < year]
    return [_stock(str(name), rows, values, year) for name, rows in frame.groupby("stock", sort=False)], notes


def _locate(name: str, tables: list[Table]) -> tuple[Table, int, int]:
    """The table, column and lag of a covariate written as NAME or NAME:LAG."""
    lagged = re.fullmatch(r"(.+):\s*(\d\d?)", name)
    for table in tables:
        if lagged and name not in table.headers and (column := table.named(lagged[1])) is not None:
            return table, column, int(lagged[2])
        if (column := table.named(name)) is not None:
            return table, column, 0
    raise unknown("covariate", name, [header for table in tables for header in table.headers if header])


def _covariate_keys(table: Table) -> pd.DataFrame:
    column, stock = table.find("year"), table.find("stock")
    if column is None:
        raise InputError(f"{table.source} needs a column headed 'year', with return years. It has: {table.columns()}.")
    drop_summaries(table, column)
    years, stocks = table.years(column), [""] * len(table.rows) if stock is None else table.labels(stock)
    table.refuse_repeats(zip(stocks, years, strict=True), column, "year")
    return pd.DataFrame({"stock": stocks, "year": years, "age": "", "row": range(len(years))})


def _without(frame: pd.DataFrame, leave_out: Sequence[str | int], notes: list[str]) -> pd.DataFrame:
    for entry in map(str, leave_out):
        year, _, age = entry.partition(":")
        hit = (frame["year"].astype(str) == year.strip()) & ((frame["age"] == age_label(age)) | (not age))
        if not hit.any():
            raise InputError(f"There is no count '{entry}' to leave out. Give YEAR or YEAR:AGE, as in 1981:MSW.")
        frame = frame[~hit]
    if leave_out:
        notes.append(f"Left out, as asked: {listing(leave_out)}.")
    return frame


def _stock(name: str, rows: pd.DataFrame, covariates: dict[str, pd.DataFrame], year: int | None) -> Stock:
    first = int(rows["year"].min())
    years = np.arange(first, (year or rows["year"].max() + 1) + 1)
    wide = rows.pivot(index="year", columns="age", values="count").reindex(years)
    counts = {age: wide[age].to_numpy() for age in in_order(wide.columns)}
    table = {age: np.empty((len(years), len(covariates))) for age in counts}
    for column, (covariate, values) in enumerate(covariates.items()):
        stocks = [s for s in values["stock"].unique() if not (s and name) or names.plain(s) == names.plain(name)]
        own = values[values["stock"].isin(stocks)].dropna(subset="value")
        if own.empty or len(stocks) > 1:
            raise InputError(f"The covariate '{covariate}' has no values that belong to stock '{name or ONE_STOCK}'.")
        for age in counts:
            table[age][:, column] = _covariate(own, age, years - own["lag"].iloc[0])
    return Stock(
        name or ONE_STOCK, first, counts, {age: _if_known(own) for age, own in table.items()}, tuple(covariates)
    )


def _covariate(rows: pd.DataFrame, age: str, years: np.ndarray) -> np.ndarray:
    """This age's own values, with gaps filled from other ages if the covariate belongs to the year or brood."""
    values = rows[rows["age"] == age].set_index("year")["value"].reindex(years)

    def rank(label: str) -> int:
        return parsed.rank if (parsed := parse_age(label)) else 0

    for key in (rows["year"], rows["year"] - rows["age"].map(rank) + rank(age)):
        shared = rows["value"].groupby(key)
        if shared.nunique().max() == 1:
            return values.fillna(shared.first()).to_numpy()
    return values.to_numpy()
