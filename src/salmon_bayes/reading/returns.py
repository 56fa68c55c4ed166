"""Counts of adults by year and age, in three steps: recognise the layout, reshape it, and reconcile it."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import pandas as pd

from salmon_bayes.errors import InputError, listing
from salmon_bayes.reading.cells.ages import TOTAL, in_order, parse_age
from salmon_bayes.reading.cells.problems import error_of
from salmon_bayes.reading.cells.table import Table, span
from salmon_bayes.reading.reconcile.counts import Counts, frame_of
from salmon_bayes.reading.layouts import forecastr
from salmon_bayes.reading.guess.keys import CLOCKS
from salmon_bayes.reading.layouts.recognise import reshape
from salmon_bayes.reading.layouts.reshaped import Reshaped
from salmon_bayes.reading.meaning import Meaning
from salmon_bayes.reading.reconcile import one_unit, totals
from salmon_bayes.reading.guess.beside import Beside, Total
from salmon_bayes.reading.reconcile.clock import by_return_year, check_clocks_agree, true_clock
from salmon_bayes.reading.guess.likes import check_likes, check_no_fuller_count
from salmon_bayes.reading.guess.other_years import check_one_year_a_row
from salmon_bayes.reading.reconcile.overlaps import without_overlaps
from salmon_bayes.reading.reconcile.partial import Mark, check_partial_years, marked_rows, without_marked_zeros
from salmon_bayes.reading.reconcile.placeholders import (
    check_no_row_is_a_forecast,
    note_zeros,
    without_placeholders,
)
from salmon_bayes.reading.reconcile.remarks import Remarks
from salmon_bayes.reading.reconcile.vanished import with_vanished_ages
from salmon_bayes.reading.series import read_series, series_beside
from salmon_bayes.reading.stated import meaning_of
from salmon_bayes.reading.yearly import read_yearly_table

__all__ = ["TOTAL", "RunTable", "read_returns", "read_run_table", "read_series", "read_yearly_table"]

ROLES = (*CLOCKS, "age", "freshwater_age", "ocean_age", "count", "stock", "run", "spawners", "smolts", "ignore")


@dataclass(frozen=True)
class RunTable:
    """What a file of returns holds.

    `counts` has the columns stock (empty where the file names none), year (of return), age, count (NaN if missing)
    and row (the position in the table). `spawners` and `smolts` have stock, year (of spawning, or of going to sea)
    and value, and are empty if the file has none. `refused` gives the reason for each stock that cannot be read.
    """

    counts: pd.DataFrame
    spawners: pd.DataFrame
    spawners_header: str | None
    smolts: pd.DataFrame
    smolts_header: str | None
    forecast_year: Mapping[str, int]
    refused: Mapping[str, str]
    meaning: Meaning


def read_returns(table: Table, reserved: frozenset[int] = frozenset()) -> pd.DataFrame:
    """The `counts` of `read_run_table`, for a caller that needs every stock."""
    run_table, errors = _read(table, reserved)
    for error in errors.values():
        raise error
    return run_table.counts


def read_run_table(table: Table, reserved: frozenset[int] = frozenset()) -> RunTable:
    """`reserved` columns are covariates, never ages."""
    return _read(table, reserved)[0]


def _read(table: Table, reserved: frozenset[int]) -> tuple[RunTable, dict[str, InputError]]:
    table.allow_roles(ROLES, also=parse_age)
    reshaped = reshape(table, reserved)
    check_clocks_agree(table, reshaped)
    check_no_row_is_a_forecast(table, reshaped)
    errors = _bad_cells_by_stock(table, reshaped.stocks)
    stocks = [counts for counts in reshaped.by_stock() if counts.stock not in errors and counts.counted.any()]
    if not stocks:
        raise next(iter(errors.values()), None) or InputError(
            f"{table.source} has no counts: all are blank ({_layout(table, reshaped, reshaped.clock)}). "
            "--column count=HEADER reads another column."
        )
    clock = true_clock(table, reshaped, stocks)
    table.roles[reshaped.year_column] = clock
    counts = frame_of(_reconciled(stocks, Beside(table, reshaped, clock, reserved), errors))
    spawners, smolts = (series_beside(table, role, reshaped, clock, errors) for role in ("spawners", "smolts"))
    forecast_years = forecastr.forecast_years(table, reshaped.stocks)
    table.used |= reserved
    _describe(table, _layout(table, reshaped, clock), counts)
    refused = {stock: str(error) for stock, error in errors.items()}
    counted = counts.dropna(subset="count")
    totals = [column for column, role in table.roles.items() if role in ("run", "harvest")]
    meaning = meaning_of(table, [*reshaped.columns, *totals], None, counted["age"], "return", counted["year"].tolist())
    return RunTable(counts, *spawners, *smolts, forecast_years, refused, meaning), errors


def _bad_cells_by_stock(table: Table, stocks: Sequence[str]) -> dict[str, InputError]:
    """Takes the problems out of the table, if some stock has none. Otherwise it raises them all."""
    by_stock = defaultdict(list)
    for problem in table.problems:
        by_stock[stocks[problem.index]].append(problem)
    if "" in by_stock or set(by_stock) == set(stocks):
        table.check()
    table.problems.clear()
    return {stock: error_of(table.source, problems) for stock, problems in by_stock.items()}


def _reconciled(stocks: Sequence[Counts], beside: Beside, errors: dict[str, InputError]) -> list[Counts]:
    """By return year. Adds to `errors` the stocks that make no sense, and raises if none is left."""
    table, remarks = beside.table, Remarks(beside.table, len(stocks) + len(errors) > 1)
    check_one_year_a_row(beside, stocks)
    one_unit.note_other_title(table)
    # Where a row has a brood too, "incomplete" is said of that, and its blanks show it.
    marks = marked_rows(table) if {beside.clock, *beside.reshaped.years} == {"year"} else {}
    read, matched, failed = [], [], {}
    for counts in stocks:
        try:
            reconciled, total = _reconcile_stock(counts, beside, marks, remarks)
        except InputError as error:
            failed[counts.stock] = error
        else:
            read.append(reconciled)
            matched.append(total)
    if not read:
        raise next(iter(failed.values()))
    errors |= failed
    if not all(matched):
        one_unit.check_headers_agree(table, beside.reshaped.columns)
        check_no_fuller_count(beside)
        check_likes(beside)
    for column in {total.column for total in matched if total and total.column is not None}:
        table.used.add(column)
        table.roles[column] = "run"
    table.notes += remarks.notes()
    return read


def _reconcile_stock(
    counts: Counts, beside: Beside, marks: Mapping[int, Mark], remarks: Remarks
) -> tuple[Counts, Total | None]:
    one_unit.check_rows_agree(counts, beside, remarks)
    counts = without_overlaps(without_marked_zeros(counts, marks, remarks), remarks)
    counts, total = totals.reconcile(counts, beside, remarks)
    counts = by_return_year(counts, beside.clock, beside.table.headers[beside.reshaped.columns[0]], remarks)
    if beside.clock != "year" or len(beside.reshaped.years) > 1:
        counts = without_placeholders(counts, remarks)
    else:
        note_zeros(counts, remarks)
    if not counts.counted.any():
        raise InputError(f"{remarks.where(counts)} has no year with both a run and its ages.")
    check_partial_years(counts, marks, remarks)
    return with_vanished_ages(counts, remarks), total


def _layout(table: Table, reshaped: Reshaped, clock: str) -> str:
    by = {"year": "return year"}.get(clock, clock.replace("_", " "))
    if reshaped.layout == "wide":
        return f"wide by {by}"
    return f"{reshaped.layout} layout{f' by {by}' * (clock != 'year')}, counts in {table.columns(reshaped.columns)}"


def _describe(table: Table, layout: str, counts: pd.DataFrame) -> None:
    counted = counts.dropna(subset="count")
    named = [stock for stock in counted["stock"].unique() if stock]
    table.describe(
        f"{layout}; ages {listing(in_order(counted['age'].unique()))}; return years {span(counted['year'].unique())}"
        + (f"; {'stocks' if named[1:] else 'stock'} {listing(named, 8)}" if named else "")
    )
