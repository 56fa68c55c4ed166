"""Spawners or smolts by year: in a file of their own, or in a column beside the returns."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from salmon_bayes.errors import AmbiguousInput, InputError, column_choice, listing, unknown
from salmon_bayes.reading.cells import names
from salmon_bayes.reading.cells.source import Reading, Source
from salmon_bayes.reading.cells.summaries import drop_summaries
from salmon_bayes.reading.cells.table import Table, span
from salmon_bayes.reading.layouts import keys
from salmon_bayes.reading.layouts.reshaped import Reshaped
from salmon_bayes.reading.yearly import read_yearly_table

OWN_CLOCK = {"spawners": "brood_year", "smolts": "smolt_year"}
_NEUTRAL = frozenset(
    {"total", "number", "fish", "brood", "year", "pred", "abundance", "run", "production", "effective"}
)


def series_frame(stocks: Sequence[str] = (), years: Sequence[float] = (), values: Sequence[float] = ()) -> pd.DataFrame:
    """Columns stock, year and value, without the blanks."""
    frame = pd.DataFrame({"stock": list(stocks), "year": list(years), "value": list(values)}).dropna()
    frame = frame.astype({"stock": str, "year": int, "value": float})
    return frame[frame["year"] > 0].drop_duplicates(ignore_index=True)


def series_columns(table: Table, role: str) -> list[int]:
    """The columns whose header says spawners, or smolts, and nothing that narrows it, such as an age or a sex."""
    if role in table.chosen:
        return [table.require_named(table.chosen[role])]
    neutral = _NEUTRAL | {"adults"} if role == "spawners" else _NEUTRAL
    found = [
        column
        for column, header in enumerate(table.headers)
        if (names.words(header) - neutral == {role} or (header, role) == ("S", "spawners"))
        and not str(names.role_of(header)).endswith("year")
        and table.is_numeric(column)
    ]
    # Some of an escapement may be taken, or die, before it spawns.
    spawning = [column for column in found if "spawn" in names.plain(table.headers[column])]
    return spawning or found


def read_series(source: Source, role: str, reading: Reading | None = None) -> tuple[pd.DataFrame, list[str]]:
    """Columns stock, year and value, and the reader's notes. `role` is spawners or smolts.

    The year is that of spawning, or of going to sea.
    """
    if role not in OWN_CLOCK:
        raise unknown("series", role, OWN_CLOCK)
    table = read_yearly_table(source, reading)
    return series_of(table, role), table.notes


def series_of(table: Table, role: str) -> pd.DataFrame:
    clocks = keys.find_clocks(replace(table, layout=None))
    year = clocks.get(OWN_CLOCK[role], clocks.get("year"))
    if year is None:
        when = "spawning" if role == "spawners" else "going to sea"
        raise InputError(f"{table.source} needs a column 'year', with the year of {when}. It has: {table.columns()}.")
    drop_summaries(table, year)
    years, stocks = table.years(year), keys.read_stocks(table)
    column = _only_series(table, role)
    values = table.values(column)
    table.roles[column] = role
    # A tidy table of returns repeats its spawners for each age.
    repeated = pd.DataFrame({"stock": stocks, "year": years, "value": values}).duplicated().to_numpy()
    is_new = ~repeated & ~np.isnan(values) & (years > 0)
    row_keys = [key if new else None for key, new in zip(zip(stocks, years.tolist(), strict=True), is_new, strict=True)]
    keys.refuse_repeats(table, row_keys, year, "year")
    table.check()
    frame = series_frame(stocks, years.tolist(), values.tolist())
    if frame.empty:
        raise InputError(f"{table.source} has no {role}: every cell of '{table.headers[column]}' is blank.")
    named = [stock for stock in frame["stock"].unique() if stock]
    table.describe(
        f"{role} in '{table.headers[column]}'; years {span(frame['year'])}"
        + (f"; {'stocks' if named[1:] else 'stock'} {listing(named, 8)}" if named else "")
    )
    return frame


def _only_series(table: Table, role: str) -> int:
    """The column named for the role; or a plain count, since the user has said what the file holds."""
    free = [c for c, header in enumerate(table.headers) if header and c not in table.used and table.is_numeric(c)]
    plain_counts = [c for c in free if names.words(table.headers[c]) <= {"number", "total", "fish", "value"}]
    found = series_columns(table, role) or (plain_counts if len(free) == 1 else [])
    if len(found) == 1:
        return found[0]
    fault = "several columns that could be" if found else "no column for"
    raise AmbiguousInput(
        f"{table.source} has {fault} the {role}. Its columns are: {table.columns()}. Head one of them '{role}'.",
        column_choice(role, (table.headers[column] for column in found or free)),
    )


def series_beside(
    table: Table, role: str, reshaped: Reshaped, clock: str, refused: Collection[str]
) -> tuple[pd.DataFrame, str | None]:
    """The series that a file of returns has, and its header. A fault in it is only noted, as it is optional."""
    found = [column for column in series_columns(table, role) if column not in reshaped.columns or role in table.chosen]
    if len(found) > 1:
        table.notes.append(
            f"{table.source}: {table.columns(found)} could each be the {role}, so none is used; "
            f"--column {role}=HEADER chooses."
        )
    if len(found) != 1:
        return series_frame(), None
    column, header = found[0], table.headers[found[0]]
    trial = replace(table, problems=[], used=set())
    try:
        values = trial.values(column)
    except AmbiguousInput as error:
        table.notes.append(f"{error} Until then, those {role} are not used.")
        return series_frame(), None
    for years in _possible_years(role, header, reshaped, clock):
        frame = series_frame(reshaped.stocks, years.tolist(), values.tolist())
        frame = frame[~frame["stock"].isin(list(refused))].reset_index(drop=True)
        if not frame.empty and not frame.duplicated(["stock", "year"]).any():
            if trial.problems:
                places = listing((problem.cell.place for problem in trial.problems), 3)
                table.notes.append(f"{table.source}: left out {role} that are not numbers of fish: {places}.")
            table.used.add(column)
            table.roles[column] = role
            return frame, header
    when = "spawning" if role == "spawners" else "going to sea"
    table.left_out[column] = f"it does not give one number for each year of {when}"
    if role in table.chosen:
        raise InputError(f"{table.source}: '{header}' cannot be the {role}, since {table.left_out[column]}.")
    return series_frame(), None


def _possible_years(role: str, header: str, reshaped: Reshaped, clock: str) -> list[np.ndarray]:
    """For each row, the year to which its spawners or smolts may belong; the likelier reading first."""
    years: Mapping[str, np.ndarray] = {**reshaped.years, clock: reshaped.years[reshaped.clock]}
    is_of_the_brood = "brood" in names.words(header)
    own = years.get(OWN_CLOCK[role])
    if own is None and clock == "year" and role == "spawners" and is_of_the_brood:
        own = years["year"] - _of_each_row(reshaped, [age.years_from_brood for age in reshaped.ages])
    if own is None and role == "smolts" and "brood_year" in years:
        in_river = [
            (age.years_from_brood or 0) - age.years_at_sea if age.years_at_sea else None for age in reshaped.ages
        ]
        own = years["brood_year"] + _of_each_row(reshaped, in_river)
    by_return = [years["year"]] if clock == "year" and not is_of_the_brood else []
    return ([] if own is None else [own]) + by_return


def _of_each_row(reshaped: Reshaped, by_age: Sequence[int | None]) -> np.ndarray:
    """What the ages of each row have in common; NaN where they differ."""
    cells = pd.Series(np.array(by_age, dtype=float)[reshaped.age]).fillna(-1).groupby(reshaped.row)
    common = cells.max().where((cells.max() == cells.min()) & (cells.min() >= 0))
    return common.reindex(range(len(reshaped.stocks))).to_numpy()
