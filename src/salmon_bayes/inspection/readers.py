"""Each kind of table, read as its command reads it."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

import numpy as np
import pandas as pd

from salmon_bayes.fecundity.data import fecundity_of
from salmon_bayes.forecast.input.series import ONE_STOCK
from salmon_bayes.growth import data as growth
from salmon_bayes.lifecycle.births import read_cycle
from salmon_bayes.reading.cells.source import Reading, Source
from salmon_bayes.reading.cells.summaries import drop_summaries
from salmon_bayes.reading.cells.table import Table, span
from salmon_bayes.reading.returns import read_run_table
from salmon_bayes.reading.series import series_of
from salmon_bayes.recruitment.input import data as recruitment
from salmon_bayes.spawning.river import samples
from salmon_bayes.transitions.data import censuses_of


@dataclass(frozen=True)
class Understood:
    """`rows` is the tidy table that an analysis would be given, and `further` holds any others."""

    table: Table
    rows: pd.DataFrame
    further: dict[str, pd.DataFrame] = field(default_factory=dict)


def _named(frame: pd.DataFrame) -> pd.DataFrame:
    return frame.assign(stock=frame["stock"].replace("", ONE_STOCK))


def _returns(table: Table) -> Understood:
    found = read_run_table(table)
    counts = found.counts.dropna(subset="count").drop(columns="row")
    order = counts.assign(stock=pd.factorize(counts["stock"])[0]).sort_values(["stock", "year"], kind="stable").index
    further = {
        "spawners": found.spawners.rename(columns={"value": "spawners"}),
        "smolts": found.smolts.rename(columns={"value": "smolts"}),
        "refused": pd.DataFrame(list(found.refused.items()), columns=["stock", "reason"]),
    }
    for stock, year in found.forecast_year.items():
        table.checks.append(f"The file asks for a forecast of {year}{f' for {stock}' if stock else ''}.")
    return Understood(table, _named(counts.loc[order]), {name: _named(frame) for name, frame in further.items()})


def _recruitment(table: Table) -> Understood:
    found = recruitment.read_stocks(table)
    several = len(found.stocks) > 1
    table.checks += [f"{stock.name}: " * several + note for stock in found.stocks for note in stock.notes]
    return Understood(table, found.frame())


def _series(role: str, table: Table) -> Understood:
    return Understood(table, _named(series_of(table, role).rename(columns={"value": role})))


def _by_roles(what: str, roles: tuple[str, ...], table: Table) -> Understood:
    """For a table that an analysis reads together with a TOML file: its columns alone."""
    columns = {role: column for role in roles if (column := table.find(role)) is not None}
    key = next((columns[role] for role in ("year", "length", "count", "share") if role in columns), None)
    drop_summaries(table, table.require(roles[0]) if key is None else key, columns.get("age"))
    rows = pd.DataFrame({role: _converted(table, role, column) for role, column in columns.items()})
    table.check()
    table.describe(what)
    return Understood(
        table, rows.rename(columns={"female_percent": "female_share"}) if "female_share" not in rows else rows
    )


def _converted(table: Table, role: str, column: int) -> list[str] | np.ndarray:
    if role in ("age", "ocean_age", "freshwater_age", "group"):
        return table.labels(column)
    if role == "year":
        return table.years(column)
    return (
        table.shares(column)
        if role.startswith("female")
        else table.values(column, high=100 if role == "share" else np.inf)
    )


def _covariates(table: Table) -> Understood:
    year, stock = table.require("year"), table.find("stock")
    drop_summaries(table, year)
    rows = pd.DataFrame({"stock": "" if stock is None else table.labels(stock), "year": table.years(year)})
    for column, header in enumerate(table.headers):
        if header and column not in table.used and table.is_numeric(column):
            rows[header], table.roles[column] = table.values(column, -np.inf), "covariate"
    table.check()
    table.describe(f"covariates of {span(rows['year'])}")
    return Understood(table, _named(rows))


def read_matrix(source: Source, reading: Reading) -> Understood:
    cycle = read_cycle(source, reading)
    rows = pd.DataFrame(cycle.graph.edge_rows()).drop(columns="years").astype({"rate": float})
    table = cycle.matrix.table
    table.notes, table.recognised = cycle.notes, f'{len(cycle.graph.stages)} stages; columns are "from"'
    return Understood(table, rows if cycle.births_are_known else rows.drop(columns="reproduction"))


READERS: dict[str, Callable[[Table], Understood]] = {
    "returns": _returns,
    "spawners": partial(_series, "spawners"),
    "smolts": partial(_series, "smolts"),
    "covariates": _covariates,
    "recruitment": _recruitment,
    "fecundity": lambda table: Understood(table, fecundity_of(table).table),
    "samples": partial(_by_roles, "samples by year and age", (*samples.ROLES, "ocean_age", "group")),
    "censuses": lambda table: Understood(table, censuses_of(table).dropna(axis=1, how="all")),
    "growth": partial(_by_roles, "classes of growth rate, or measured smolts", (*growth.ROLES, "freshwater_age")),
}
