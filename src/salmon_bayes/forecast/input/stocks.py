"""The files that a forecast is asked for -> each stock's arrays, or the reason why it has none."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from salmon_bayes.errors import InputError, listing, unknown
from salmon_bayes.forecast.input.counted_years import by_year_and_age, stated_year, up_to
from salmon_bayes.forecast.input.covariates import Covariates, by_year, rows_of_stock
from salmon_bayes.forecast.input.request import Request
from salmon_bayes.forecast.input.series import LEAD_YEARS, ONE_STOCK, Stock
from salmon_bayes.reading.ages import age_label, in_order
from salmon_bayes.reading.cells.source import Reading
from salmon_bayes.reading.meaning import Meaning
from salmon_bayes.reading.returns import RunTable, read_run_table, read_series, read_yearly_table


@dataclass(frozen=True)
class Stocks:
    """`refused` gives the reason for each stock that cannot be forecast."""

    source: str
    readable: list[Stock]
    refused: dict[str, str]
    notes: list[str]
    meaning: Meaning

    @property
    def are_several(self) -> bool:
        return len(self.readable) + len(self.refused) > 1


def read_stocks(request: Request) -> Stocks:
    table, other_files = read_yearly_table(request.data, request.reading), Reading(decimal=request.reading.decimal)
    second = None if request.covariate_file is None else read_yearly_table(request.covariate_file, other_files)
    wanted = Covariates(request.covariates, table, second)
    run_table = read_run_table(table, wanted.headers_in(table), partial(_is_needed, request))
    covariates = wanted.read(run_table)
    notes = [*table.notes, *(second.notes if second else [])]
    counts = _without(run_table.counts.dropna(subset="count"), request.leave_out, notes)
    by_stock = {str(name): rows for name, rows in counts.groupby("stock", sort=False)}
    chosen = _chosen([*by_stock, *run_table.refused], request.stock)
    brood = _brood_counts(request, run_table, chosen, other_files, notes)

    readable, refused = [], {}
    for name in chosen:
        try:
            if name in run_table.refused:
                raise InputError(run_table.refused[name])
            own_notes: list[str] = []
            wide = by_year_and_age(by_stock[name])
            year = request.year or stated_year(wide, run_table.forecast_year.get(name), own_notes)
            wide = up_to(wide, year, table.source, own_notes)
            readable.append(_stock(name, wide, covariates, brood))
            own_notes += [
                f"The {kind} are of other years than these broods, so they are not used."
                for kind, rows in brood.items()
                if kind not in readable[-1].brood_counts and not rows_of_stock(rows, name).empty
            ]
            notes += [f"{name}: {note}" if chosen[1:] else note for note in own_notes]
        except InputError as error:
            if not chosen[1:]:
                raise
            refused[name] = str(error)
    return Stocks(table.source, readable, refused, notes, run_table.meaning)


def _is_needed(request: Request, year: int) -> bool:
    is_left_out = any(str(entry).partition(":")[0].strip() == str(year) for entry in request.leave_out)
    return not is_left_out and (request.year is None or year < request.year)


def _chosen(names: list[str], wanted: str | None) -> list[str]:
    chosen = [n for n in names if wanted is None or (n or ONE_STOCK).casefold() == str(wanted).strip().casefold()]
    if not chosen and wanted is not None:
        raise unknown("stock", wanted, [name or ONE_STOCK for name in names])
    return list(dict.fromkeys(chosen))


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


def _brood_counts(
    request: Request, run_table: RunTable, stocks: list[str], reading: Reading, notes: list[str]
) -> dict[str, pd.DataFrame]:
    """Spawners and smolts: from the files given for them, or else from the returns' own columns."""
    sources = {
        "spawners": (request.spawners, run_table.spawners, run_table.records.header("spawners")),
        "smolts": (request.smolts, run_table.smolts, run_table.records.header("smolts")),
    }
    found = {}
    for kind, (file, rows, header) in sources.items():
        if file is not None:
            rows, read = read_series(file, kind, reading)
            notes += read
            if stocks[1:] and not rows["stock"].any():
                raise InputError(f"The {kind} need a column headed 'stock', since the returns have several stocks.")
        lacking = [stock for stock in stocks if rows.empty or rows_of_stock(rows, stock).empty]
        if lacking == stocks and file is not None:
            named = [stock for stock in rows["stock"].unique() if stock]
            raise InputError(
                f"The file of {kind} has none for {listing(stock or 'this one stock' for stock in stocks)}."
                + (f" Its stocks are {listing(named)}." if named else "")
            )
        if lacking != stocks:
            found[kind] = rows
            if file is None:
                notes.append(f"The column '{header}' is used as the {kind} that predict each brood's return.")
            if lacking:
                notes.append(f"Forecast without {kind}, since they have none: {listing(lacking)}.")
    return found


def _stock(
    name: str, wide: pd.DataFrame, covariates: dict[str, pd.DataFrame], brood: Mapping[str, pd.DataFrame]
) -> Stock:
    years, ages = wide.index.to_numpy(), in_order(wide.columns)
    brood_counts = {}
    for kind, rows in brood.items():
        values = rows_of_stock(rows, name).set_index("year")["value"].reindex(range(years[0] - LEAD_YEARS, years[-1]))
        if values.notna().any():
            brood_counts[kind] = np.append(values.to_numpy(dtype=float), np.nan)
    counts = {age: wide[age].to_numpy() for age in ages}
    by_age = by_year(covariates, name, ages, years)
    return Stock(name or ONE_STOCK, int(years[0]), counts, by_age, tuple(covariates), brood_counts)
