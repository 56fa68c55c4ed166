"""The files that a forecast is asked for -> each stock's arrays, or the reason why it has none."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from salmon_bayes.errors import InputError, listing, unknown
from salmon_bayes.forecast.covariates import Covariates, by_year, rows_of_stock
from salmon_bayes.forecast.data import LEAD_YEARS, ONE_STOCK, Stock
from salmon_bayes.forecast.request import Request
from salmon_bayes.reading.ages import age_label, in_order
from salmon_bayes.reading.cells.source import Reading
from salmon_bayes.reading.returns import RunTable, read_run_table, read_yearly_table
from salmon_bayes.reading.series import read_series

MOST_YEARS_AHEAD = 5
FEW_FISH = 10
RESIDUE = 1e-8  # of the year's largest count
FEWEST_RUNS_IN_ALTERNATE_YEARS = 5


@dataclass(frozen=True)
class Stocks:
    """`refused` gives the reason for each stock that cannot be forecast."""

    source: str
    readable: list[Stock]
    refused: dict[str, str]
    notes: list[str]

    @property
    def are_several(self) -> bool:
        return len(self.readable) + len(self.refused) > 1


def read_stocks(request: Request) -> Stocks:
    table, other_files = read_yearly_table(request.data, request.reading), Reading(decimal=request.reading.decimal)
    second = None if request.covariate_file is None else read_yearly_table(request.covariate_file, other_files)
    wanted = Covariates(request.covariates, table, second)
    run_table = read_run_table(table, wanted.reserved)
    covariates = wanted.read(run_table.counts)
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
            wide = _by_year_and_age(by_stock[name])
            year = request.year or _stated_year(wide, run_table.forecast_year.get(name), own_notes)
            wide = _up_to(wide, year, table.source, own_notes)
            readable.append(_stock(name, wide, covariates, brood))
            notes += [f"{name}: {note}" if chosen[1:] else note for note in own_notes]
        except InputError as error:
            if not chosen[1:]:
                raise
            refused[name] = str(error)
    return Stocks(table.source, readable, refused, notes)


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
        "spawners": (request.spawners, run_table.spawners, run_table.spawners_header),
        "smolts": (request.smolts, run_table.smolts, run_table.smolts_header),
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


def _by_year_and_age(rows: pd.DataFrame) -> pd.DataFrame:
    wide = rows.pivot(index="year", columns="age", values="count")
    counts = wide.to_numpy(dtype=float, copy=True)
    # A run reconstruction may leave 1e-9 where it means no fish.
    counts[counts < np.minimum(RESIDUE * np.nanmax(counts, axis=1, keepdims=True), 1)] = 0
    return pd.DataFrame(counts, wide.index, wide.columns)


def _stated_year(wide: pd.DataFrame, stated: int | None, notes: list[str]) -> int | None:
    """A ForecastR file names the year to forecast, and may hold counts from that year on."""
    last = wide.index[-1]
    if stated is None or stated == last + 1:
        return None
    if not wide.index[0] < stated <= last:
        notes.append(f"The file names {stated} as the year to forecast, but its counts end in {last}. --year chooses.")
        return None
    notes.append(
        f"The file names {stated} as the year to forecast, so its counts from {stated} on are not used. "
        f"--year {last + 1} uses them all."
    )
    return stated


def _up_to(wide: pd.DataFrame, year: int | None, source: str, notes: list[str]) -> pd.DataFrame:
    """A row for each year from the first count to the year to forecast, which is blank."""
    if year is not None:
        if year <= wide.index[0]:
            raise InputError(f"{source} has no counts before {year}.")
        if year > wide.index[-1] + MOST_YEARS_AHEAD:
            raise InputError(f"{year} is too far ahead: {source} ends in {wide.index[-1]}.")
        wide = wide[wide.index < year].dropna(axis="columns", how="all")
    wide = _from_first_run(wide, notes)
    following = wide.index[-1] + 1
    if (parity := _only_run_parity(wide)) is not None:
        line = "odd" if parity else "even"
        if year is not None and year % 2 != parity:
            raise InputError(f"{source} has runs in {line} years only, so it says nothing about {year}.")
        notes.append(f"There are runs in {line} years only, as with pink salmon, so the forecast is of an {line} year.")
        wide, following = wide[wide.index % 2 == parity], following + (following - parity) % 2
    return wide.reindex(range(wide.index[0], (year or following) + 1))


def _from_first_run(wide: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """Years of zeros before a sizeable first run are years before the counting, or the stock, began."""
    runs = wide.sum(axis=1)
    first = int((runs > 0).argmax())
    is_a_few_fish = runs.iloc[first] <= FEW_FISH and float(runs.iloc[first]).is_integer()
    if first == 0 or is_a_few_fish:
        return wide
    notes.append(f"The years before {wide.index[first]} have no fish at all, and are left out.")
    return wide[first:]


def _only_run_parity(wide: pd.DataFrame) -> int | None:
    """1 if fish came only in odd years, and 0 if only in even ones. The other years may be absent, or zero."""
    with_fish = wide.index[wide.sum(axis=1) > 0].to_numpy()
    steps = np.diff(with_fish)
    if len(with_fish) >= FEWEST_RUNS_IN_ALTERNATE_YEARS and not (steps % 2).any() and (steps == 2).mean() > 0.7:
        return int(with_fish[0] % 2)
    return None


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
