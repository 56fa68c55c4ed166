"""Each kind of table, read as its command reads it."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

import numpy as np
import pandas as pd

from salmon_bayes.abundance.input.data import read_catches
from salmon_bayes.errors import InputError
from salmon_bayes.fecundity.data import fecundity_of
from salmon_bayes.forecast.input.series import ONE_STOCK
from salmon_bayes.growth import data as growth
from salmon_bayes.lifecycle.births import read_cycle
from salmon_bayes.reading.cells.source import Reading, Source
from salmon_bayes.reading.cells.summaries import drop_summaries
from salmon_bayes.reading.cells.table import Table, span
from salmon_bayes.reading.described import read_records
from salmon_bayes.reading.guess.series import OWN_YEAR, describe_covariates
from salmon_bayes.reading.returns import read_run_table, series_in
from salmon_bayes.reading.yearly import YearlyTable
from salmon_bayes.recruitment.input import data as recruitment
from salmon_bayes.spawning.river import samples
from salmon_bayes.transitions.data import censuses_of


@dataclass(frozen=True)
class Understood:
    """`rows` is the tidy table that an analysis would be given, and `further` holds any others."""

    table: Table | YearlyTable
    rows: pd.DataFrame
    further: dict[str, pd.DataFrame] = field(default_factory=dict)
    line: str = ""  # what was read, in one sentence
    fish_per_unit: float | None = None


def _named(frame: pd.DataFrame) -> pd.DataFrame:
    return frame.assign(stock=frame["stock"].replace("", ONE_STOCK))


def _returns(table: YearlyTable) -> Understood:
    found = read_run_table(table)
    counts = found.counts.dropna(subset="count").drop(columns="row")
    order = counts.assign(stock=pd.factorize(counts["stock"])[0]).sort_values(["stock", "year"], kind="stable").index
    further = {
        "spawners": found.spawners.rename(columns={"value": "spawners"}),
        "smolts": found.smolts.rename(columns={"value": "smolts"}),
        "refused": pd.DataFrame(list(found.refused.items()), columns=["stock", "reason"]),
    }
    (header, first), *others = found.records.columns
    for own in found.records.tables if table.is_guess else ():  # as --column names them
        own.roles |= {column: "run" for column, role in own.roles.items() if role in ("count", "recruits")}
        if not (first.age or first.each or any(column.holds == "harvest" for _, column in others)):
            own.roles |= {column: "count" for column in own.roles if own.headers[column] == header}
    for stock, year in found.forecast_year.items():
        table.checks.append(f"The file asks for a forecast of {year}{f' for {stock}' if stock else ''}.")
    further = {name: _named(frame) for name, frame in further.items()}
    return Understood(table, _named(counts.loc[order]), further, found.meaning.line(), found.meaning.fish_per_unit)


def _recruitment(table: YearlyTable) -> Understood:
    found = recruitment.read_stocks(table)
    several = len(found.stocks) > 1
    table.checks += [f"{stock.name}: " * several + note for stock in found.stocks for note in stock.notes]
    meaning = found.spawners_meaning
    return Understood(table, found.frame(), {}, meaning.line(found.recruits_meaning), meaning.fish_per_unit)


def _catches(table: YearlyTable) -> Understood:
    rows, refused = read_catches(table)
    return Understood(table, rows, {"refused": pd.DataFrame(list(refused.items()), columns=["stock", "reason"])})


def _series(role: str, table: YearlyTable) -> Understood:
    rows = series_in(table, role).rename(columns={"value": role})
    assert table.records is not None
    meaning = table.records.meaning(role, (role, "count"), (), rows["year"], OWN_YEAR[role])
    return Understood(table, _named(rows), line=meaning.line())


def _by_roles(what: str, roles: tuple[str, ...], table: Table) -> Understood:
    """For a table that an analysis reads together with a TOML file: its columns alone."""
    columns = {role: column for role in roles if (column := table.find(role)) is not None}
    key = next((columns[role] for role in ("year", "length", "count", "share") if role in columns), None)
    drop_summaries(table, table.require(roles[0]) if key is None else key, columns.get("age"))
    rows = pd.DataFrame({role: _converted(table, role, column) for role, column in columns.items()})
    table.check()
    table.describe(what)
    if "female_share" not in rows:
        rows = rows.rename(columns={"female_percent": "female_share"})
    return Understood(table, rows)


def _converted(table: Table, role: str, column: int) -> list[str] | np.ndarray:
    if role in ("age", "ocean_age", "freshwater_age", "group"):
        return table.labels(column)
    if role == "year":
        return table.years(column)
    if role.startswith("female"):
        return table.shares(column)
    return table.values(column, high=100 if role == "share" else np.inf)


def _covariates(table: YearlyTable) -> Understood:
    with table.asking():
        records = table.read(describe_covariates).of_every_stock()
    frame = records.frame[records.frame["holds"] == "covariate"]
    if frame.empty:
        raise InputError(f"{table.source}: no column is described as a covariate.")
    rows = frame.groupby(["stock", "year", "header"], sort=False)["value"].first().unstack()[frame["header"].unique()]
    table.describe(records, f"covariates of {span(frame['year'])}", frame)
    return Understood(table, _named(rows.reset_index()))


def _records(table: YearlyTable) -> Understood:
    """A described table as it stands, with nothing reconciled."""
    if table.is_guess:
        raise InputError("Only a description can be shown as records.")
    by_day = all(own.date and not own.add for own in table.descriptions)
    table.records = records = read_records(table.descriptions, by_day).of_every_stock()
    table.notes += records.notes
    table.describe(records, f"records of {span(records.frame['year'], gaps=False)}", records.frame)
    shown = records.frame.filter(["stock", "year", "month", "day", "age", "holds", "value", "cv", "low", "high"])
    return Understood(table, _named(shown.dropna(axis=1, how="all")))


def read_matrix(source: Source, reading: Reading) -> Understood:
    cycle = read_cycle(source, reading)
    rows = pd.DataFrame(cycle.graph.edge_rows()).drop(columns="years").astype({"rate": float})
    table = cycle.matrix.table
    table.notes, table.recognised = cycle.notes, f'{len(cycle.graph.stages)} stages; columns are "from"'
    return Understood(table, rows if cycle.births_are_known else rows.drop(columns="reproduction"))


YEARLY: dict[str, Callable[[YearlyTable], Understood]] = {
    "returns": _returns,
    "spawners": partial(_series, "spawners"),
    "smolts": partial(_series, "smolts"),
    "covariates": _covariates,
    "recruitment": _recruitment,
    "abundance": _catches,
    "records": _records,
}
# Their commands take one sheet as it is written.
READERS: dict[str, Callable[[Table], Understood]] = {
    "fecundity": lambda table: Understood(table, fecundity_of(table).table),
    "samples": partial(_by_roles, "samples by year and age", (*samples.ROLES, "ocean_age", "group")),
    "censuses": lambda table: Understood(table, censuses_of(table).dropna(axis=1, how="all")),
    "growth": partial(_by_roles, "classes of growth rate, or measured smolts", (*growth.ROLES, "freshwater_age")),
}
