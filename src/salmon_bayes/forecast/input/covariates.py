"""The covariates that the user names, from the returns' own file or from a second one."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from salmon_bayes.errors import InputError, unknown
from salmon_bayes.reading.ages import parse_age
from salmon_bayes.reading.cells import names
from salmon_bayes.reading.cells.summaries import drop_summaries
from salmon_bayes.reading.cells.table import Table


class Covariates:
    """Made before the returns are read, so that its columns are not taken for ages."""

    def __init__(self, wanted: Sequence[str], returns: Table, second: Table | None) -> None:
        if second is not None and not wanted:
            raise InputError(f"Name the covariates to use with --covariate. {second.source} has: {second.columns()}.")
        self._returns, self._second = returns, second
        self._places = {name: _locate(name, [t for t in (second, returns) if t is not None]) for name in wanted}

    @property
    def reserved(self) -> frozenset[int]:
        return frozenset(column for table, column, _ in self._places.values() if table is self._returns)

    def read(self, counts: pd.DataFrame) -> dict[str, pd.DataFrame]:
        """Each covariate's rows: stock, year, age, value and lag."""
        second_keys = counts if self._second is None else _covariate_keys(self._second)
        found = {}
        for name, (table, column, lag) in self._places.items():
            keys = counts if table is self._returns else second_keys
            found[name] = keys.assign(value=table.values(column, -np.inf)[keys["row"]], lag=lag)
            table.check()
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
