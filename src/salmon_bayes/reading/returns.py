"""A table of yearly fish -> the adults of each stock by year of return and age, or its spawners or smolts."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pandas as pd

from salmon_bayes.errors import InputError, listing, unknown
from salmon_bayes.reading.cells.ages import TOTAL, in_order
from salmon_bayes.reading.cells.source import Reading, Source
from salmon_bayes.reading.cells.table import span
from salmon_bayes.reading.guess.returns import describe_returns
from salmon_bayes.reading.guess.series import OWN_YEAR, describe_series
from salmon_bayes.reading.meaning import Meaning
from salmon_bayes.reading.reconcile import placeholders
from salmon_bayes.reading.reconcile.clock import by_return_year, is_staircase
from salmon_bayes.reading.reconcile.counts import Counts, frame_of
from salmon_bayes.reading.reconcile.fish import Fish, Remarks, check_units, fish_of
from salmon_bayes.reading.reconcile.overlaps import without_overlaps
from salmon_bayes.reading.reconcile.series import Series, series_of
from salmon_bayes.reading.reconcile.totals import checked_against
from salmon_bayes.reading.reconcile.vanished import with_vanished_ages
from salmon_bayes.reading.records import COVARIATE, Records
from salmon_bayes.reading.yearly import YearlyTable, read_yearly_table

__all__ = ["TOTAL", "RunTable", "read_returns", "read_run_table", "read_series", "read_yearly_table"]


@dataclass(frozen=True)
class RunTable:
    """What a file of returns holds.

    `counts` has the columns stock (empty where the file names none), year (of return), age, count (NaN if missing)
    and row (the position in the table). `spawners` and `smolts` have stock, year (of spawning, or of going to sea)
    and value, and are empty if the file has none. `errors` has the stocks that cannot be read.
    """

    counts: pd.DataFrame
    spawners: pd.DataFrame
    smolts: pd.DataFrame
    forecast_year: Mapping[str, int]
    errors: Mapping[str, InputError]
    meaning: Meaning
    records: Records

    @property
    def refused(self) -> dict[str, str]:
        return {stock: str(error) for stock, error in self.errors.items()}


def read_returns(table: YearlyTable) -> pd.DataFrame:
    """The `counts` of `read_run_table`, for a caller that needs every stock."""
    run_table = read_run_table(table)
    for error in run_table.errors.values():
        raise error
    return run_table.counts


def read_run_table(
    table: YearlyTable,
    covariates: Sequence[str] = (),
    is_needed: Callable[[int], bool] = lambda year: True,
    of_spawners: bool = False,
) -> RunTable:
    """A doubtful last year is only asked about if it `is_needed`. `of_spawners` takes them, and adds no harvest."""
    with table.asking():
        records = table.read(partial(describe_returns, covariates=covariates, of_spawners=of_spawners), covariates)
        frame, errors = records.frame, dict(records.refused)
        if of_spawners and not table.is_guess and (frame["holds"] == "spawners").any():
            frame = frame[frame["holds"].isin(["spawners", "age_sample", "age_share"])]
        if frame["barred"].any():
            twice = frame[frame.duplicated(["stock", "year", "age", "holds", "header"])]
            for stock, year in twice.groupby("stock")["year"].first().items():
                errors[stock] = InputError(f"{table.source} has two rows for {stock} in {year}.")
            frame = frame[~frame["stock"].isin(list(errors))]
        stocks, marks = fish_of(frame), _marks(records)
        stated = frame.groupby("stock")["forecast_year"].first().dropna() if "forecast_year" in frame else {}
        remarks, read = Remarks(table.source, len(stocks) + len(errors) > 1, table.is_guess), []
        for fish in stocks:
            try:
                if series := series_of(fish, remarks):
                    counts = _reconciled(fish, series, records, marks, remarks)
                    last = int(counts.years[counts.counted.any(axis=1)][-1])
                    if is_needed(last) and last < stated.get(fish.stock, np.inf):
                        placeholders.check_last_year(counts, marks, remarks)
                    read.append((fish, replace(series, counts=with_vanished_ages(counts, remarks))))
            except InputError as error:
                errors[fish.stock] = error
        if not read:
            kinds = listing(dict.fromkeys(own.holds for _, own in records.columns if own.holds != COVARIATE))
            raise next(iter(errors.values()), None) or InputError(f"{table.source} has no counts of fish in: {kinds}.")
        parts = {part for _, series in read for part in series.parts}
        table.checks += remarks.checks
        table.notes += [*check_units(records, parts, table.is_guess), *remarks.notes()]

    counts = frame_of([series.counts for _, series in read])
    counted, holds = counts.dropna(subset="count"), {series.holds for _, series in read}
    ages, years = in_order(counted["age"].unique()), counted["year"].unique()
    table.describe(records, f"{_layout(records, parts)}; ages {listing(ages)}; return years {span(years)}", counted)
    holds = {"run" if own == "recruits" else own for own in holds}
    written = frame[frame["holds"].isin(list(parts)) & frame["value"].notna()]
    clock = written["year_of"].iloc[0] or ("brood" if "recruits" in parts else "return")
    meaning = records.meaning("count" if len(holds) > 1 else holds.pop(), parts, ages, written["year"].unique(), clock)
    spawners, smolts = (_by_year([_beside(*own, kind) for own in read]) for kind in OWN_YEAR)
    return RunTable(counts, spawners, smolts, {k: int(v) for k, v in stated.items()}, errors, meaning, records)


def _marks(records: Records) -> dict[int, str]:
    """Where a row has a brood, "incomplete" is said of that, and its blanks show it."""
    if any(own.brood_year or own.smolt_year or own.year_of in ("brood", "smolt") for own in records.descriptions):
        return {}
    marked = records.frame[records.frame["mark"].astype(bool)]
    return dict(zip(marked["row"].tolist(), marked["mark"].tolist(), strict=True))


def _reconciled(fish: Fish, series: Series, records: Records, marks: Mapping[int, str], remarks: Remarks) -> Counts:
    """By return year."""
    counts = without_overlaps(placeholders.without_marked_zeros(series.counts, marks, remarks), remarks)
    total = fish.whole.get(series.holds) if series.holds in fish.aged else None
    are_parents = total is not None and series.holds == "spawners" and total.clock == "brood"
    if total is not None and total.clock == counts.clock and not are_parents:
        counts = checked_against(counts, total.at(counts.years), records.header(series.holds) or "Total", remarks)
    has_cohorts = counts.clock != "return" or any(own.brood_year or own.smolt_year for own in records.descriptions)
    if not (has_cohorts or remarks.is_guess) and is_staircase(counts):
        sentence = "the older ages end in a staircase, as they do by brood year. Check 'year_of'."
        remarks.doubt(counts, "staircase", sentence)
    counts = by_return_year(counts, remarks)
    if has_cohorts:
        counts = placeholders.without_placeholders(counts, remarks)
    if not counts.counted.any():
        raise InputError(f"{remarks.where(counts)} has no year with both a run and its ages.")
    placeholders.note_doubtful_years(counts, marks, remarks)
    return counts


def _layout(records: Records, parts: set[str]) -> str:
    first = records.descriptions[0]
    by = f"by {first.year_of or 'return'} year"
    columns = [(header, own) for header, own in records.columns if own.holds in parts]
    if any(set(own.age) - {TOTAL} for _, own in records.columns):
        return f"wide {by}"
    counted = listing(dict.fromkeys(f"'{header}'" for header, own in columns if not own.age), 8)
    return f"{'ForecastR' if first.forecast_year else 'tidy'} layout {by}, counts in {counted or 'shares of a total'}"


def _beside(fish: Fish, series: Series, kind: str) -> Counts | None:
    """The spawners or smolts that may predict the returns, by their own kind of year."""
    found = fish.whole.get(kind)
    if found is None or (series.parts == (kind,) and not fish.aged):
        return None
    if found.clock in ("return", OWN_YEAR[kind]):
        return found
    shift, *others = {age.years_between(found.clock, OWN_YEAR[kind]) for age in series.counts.ages}
    return replace(found, years=found.years + shift) if shift and not others else None


def _by_year(stocks: Sequence[Counts | None]) -> pd.DataFrame:
    rows = []
    for own in filter(None, stocks):
        counts = zip(own.years.tolist(), own.values[:, 0].tolist(), strict=True)
        rows += [(own.stock, year, fish) for year, fish in counts if not np.isnan(fish)]
    return pd.DataFrame(rows, columns=["stock", "year", "value"])


def read_series(source: Source, role: str, reading: Reading | None = None) -> tuple[pd.DataFrame, list[str]]:
    """Columns stock, year (of spawning, or of going to sea) and value, and the notes. `role` is spawners or smolts."""
    if role not in OWN_YEAR:
        raise unknown("series", role, OWN_YEAR)
    table = read_yearly_table(source, reading)
    return series_in(table, role), table.notes


def series_in(table: YearlyTable, role: str) -> pd.DataFrame:
    with table.asking():
        records = table.read(partial(describe_series, role=role)).of_every_stock()
    found = []
    for fish in fish_of(records.frame):
        totals = {holds: counts.summed() for holds, counts in fish.aged.items() if counts.clock != "brood"} | fish.whole
        found.append(totals.get(role) or totals.get("count"))
    if any(counts and counts.clock not in ("return", OWN_YEAR[role]) for counts in found):
        raise InputError(f"{table.source} must give its {role} by {OWN_YEAR[role]} year.")
    if (frame := _by_year(found)).empty:
        raise InputError(f"{table.source} has no {role}: no column holds them, or all its cells are blank.")
    table.describe(records, f"{role} in '{records.header(role) or role}'; years {span(frame['year'])}", frame)
    return frame
