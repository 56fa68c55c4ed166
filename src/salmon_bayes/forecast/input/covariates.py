"""The covariates that the user names, from the returns' own file or from a second one."""

import re
from collections.abc import Sequence
from functools import partial

import numpy as np
import pandas as pd

from salmon_bayes.errors import InputError, unknown
from salmon_bayes.reading.ages import parse_age
from salmon_bayes.reading.cells import names
from salmon_bayes.reading.guess.series import describe_covariates
from salmon_bayes.reading.records import COVARIATE
from salmon_bayes.reading.returns import RunTable
from salmon_bayes.reading.yearly import YearlyTable


class Covariates:
    """Made before the returns are read, so that its columns are not taken for ages."""

    def __init__(self, wanted: Sequence[str], returns: YearlyTable, second: YearlyTable | None) -> None:
        if second is not None and not wanted:
            headers = second.tables[0].columns()
            raise InputError(f"Name the covariates to use with --covariate. {second.source} has: {headers}.")
        self._returns, self._second = returns, second
        self._places = {name: _locate(name, [t for t in (second, returns) if t is not None]) for name in wanted}

    def headers_in(self, table: YearlyTable | None) -> list[str]:
        return list(dict.fromkeys(header for own, header, _ in self._places.values() if own is table))

    def read(self, returns: RunTable) -> dict[str, pd.DataFrame]:
        """Each covariate's rows: stock, year, age, value and lag. Among the returns, it belongs to its row's fish."""
        second = returns.records
        if self._second is not None and (headers := self.headers_in(self._second)):
            with self._second.asking():
                second = self._second.read(partial(describe_covariates, headers=headers), headers).of_every_stock()
        found = {}
        for name, (table, header, lag) in self._places.items():
            frame = (returns.records if table is self._returns else second).frame
            rows = frame[(frame["holds"] == COVARIATE) & frame["header"].str.casefold().eq(header.casefold())]
            if table is self._returns:
                rows = returns.counts.assign(value=returns.counts["row"].map(rows.groupby("row")["value"].first()))
            found[name] = rows.assign(lag=lag)
        return found


def rows_of_stock(rows: pd.DataFrame, stock: str) -> pd.DataFrame:
    """Where either file names no stock, the other must have only one. Empty if none belong to this stock."""
    stocks = [s for s in rows["stock"].unique() if not (s and stock) or names.plain(s) == names.plain(stock)]
    return rows[rows["stock"].isin(stocks if len(stocks) == 1 else [])].dropna(subset="value")


def by_year(
    covariates: dict[str, pd.DataFrame], stock: str, ages: list[str], years: np.ndarray
) -> dict[str, np.ndarray]:
    """(year, covariate) for each age."""
    table = {age: np.empty((len(years), len(covariates))) for age in ages}
    for column, (name, rows) in enumerate(covariates.items()):
        own = rows_of_stock(rows, stock)
        if own.empty:
            raise InputError(f"The covariate '{name}' has no values that belong to stock '{stock or 'all'}'.")
        for age in ages:
            table[age][:, column] = _covariate(own, age, years - own["lag"].iloc[0])
    return {age: if_known(values) for age, values in table.items()}


def if_known(covariates: np.ndarray) -> np.ndarray:
    """Blanks a covariate that the year to forecast lacks. A backtest would otherwise know more than the forecast."""
    return np.where(np.isnan(covariates[-1]), np.nan, covariates)


def _locate(name: str, files: list[YearlyTable]) -> tuple[YearlyTable, str, int]:
    """The file, header and lag of a covariate written as NAME or NAME:LAG."""
    lagged, tables = re.fullmatch(r"(.+):\s*(\d\d?)", name), [(file, own) for file in files for own in file.tables]
    for file, table in tables:
        if lagged and name not in table.headers and (column := table.named(lagged[1])) is not None:
            return file, table.headers[column], int(lagged[2])
        if (column := table.named(name)) is not None:
            return file, table.headers[column], 0
    raise unknown("covariate", name, dict.fromkeys(header for _, table in tables for header in table.headers if header))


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
