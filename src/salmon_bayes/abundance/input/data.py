"""A file -> a checked table with a row for each stock, year and age."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from salmon_bayes.abundance.input.blanks import KEYS, ONE_STOCK, by_age_or_in_total, with_blanks_settled
from salmon_bayes.errors import InputError, listing
from salmon_bayes.reading.cells.problems import Problem, error_of
from salmon_bayes.reading.cells.table import span
from salmon_bayes.reading.description import SHARES, UNITS
from salmon_bayes.reading.guess.catches import ENDS, FISH, MEASURES, describe_catches
from salmon_bayes.reading.records import Records
from salmon_bayes.reading.yearly import YearlyTable

MOST_CELLS = 1000  # years times ages: the solution takes time as the cube of this


class Catches(NamedTuple):
    """`rows` has `KEYS` and the measures that the file has. `refused` has the stocks with bad cells, and why."""

    rows: pd.DataFrame
    refused: dict[str, str]


def read_catches(table: YearlyTable) -> Catches:
    """What was assumed goes into the table's notes."""
    with table.asking():
        records = table.read(describe_catches)
    numbers = _numbers_of(records, table.notes)
    rows = _side_by_side(numbers)
    refused = records.refused | _contradictions(rows, numbers, records)
    rows = rows[~rows["stock"].isin(list(refused))].dropna(subset=[*FISH, "effort"], how="all")
    if rows.empty:
        raise next(iter(refused.values()), InputError(f"{table.source} has no catch, count or marked fish."))
    given = [name for name in MEASURES if rows[name].notna().any()]
    table.describe(records, f"{listing(given)} in {span(rows['year'], gaps=False)}", rows)

    rows = rows.assign(stock=rows["stock"].replace("", ONE_STOCK))
    rows = with_blanks_settled(by_age_or_in_total(rows, table.notes), table.notes)
    if (cells := (np.ptp(rows["year"]) + 1) * rows["age"].nunique()) > MOST_CELLS:
        raise InputError(
            f"{table.source} has {cells:,} combinations of year and age, and the most is {MOST_CELLS:,}. "
            "Join the rare ages, or leave out the earliest years."
        )
    return Catches(rows.dropna(axis=1, how="all"), {stock: str(error) for stock, error in refused.items()})


def _numbers_of(records: Records, notes: list[str]) -> pd.DataFrame:
    """The records that are of use here, in single fish."""
    frame = records.frame.assign(holds=records.frame["holds"].replace({"harvest": "killed", "count": "counted"}))
    if not records.dated or frame["year_of"].isin(["brood", "smolt"]).any():
        raise InputError(f"{records.source}: catches and counts need a `year`, which is the year of return.")
    if others := sorted(set(frame["holds"]) - set(MEASURES)):
        raise InputError(f"{records.source}: no column can hold {listing(others)} here. Valid: {listing(FISH)}.")
    if len(marked := frame[frame["mark"].astype(bool)]):
        notes.append(
            f"Rows of {listing(sorted(set(marked['year'])), 8)} have a remark such as '{marked['mark'].iloc[0]}', "
            "and are used as they stand. If a count was partial, lower its `seen` or leave it blank."
        )
    sizes = {header: UNITS[column.unit] for header, column in records.columns if column.unit}
    return frame.assign(value=frame["value"] * frame["header"].map(sizes).fillna(1))


def _side_by_side(numbers: pd.DataFrame) -> pd.DataFrame:
    wide = numbers.pivot(index=KEYS, columns="holds", values=["value", *ENDS])
    wide.columns = [holds if part == "value" else f"{holds}_{part}" for part, holds in wide.columns]
    in_file_order = pd.MultiIndex.from_frame(numbers[KEYS].drop_duplicates())
    return wide.reindex(index=in_file_order, columns=list(MEASURES)).astype(float).reset_index()


def _contradictions(rows: pd.DataFrame, numbers: pd.DataFrame, records: Records) -> dict[str, InputError]:
    """Each stock's cells that cannot all be right, at their places in the file."""
    places = [(table, row) for table in records.tables for row in range(len(table.rows))]
    problems: dict[str, list[Problem]] = defaultdict(list)
    for name, is_wrong, problem in _faults(rows):
        if is_wrong.any():
            for cell in numbers[numbers["holds"] == name].merge(rows.loc[is_wrong, KEYS]).itertuples():
                table, row = places[cell.row]
                column = table.headers.index(cell.header)
                bad = table.bad_cell(row, column, f"'{table.shown(row, column)}' {problem}")
                problems[cell.stock].append(Problem(row, bad, problem))
    return {stock: error_of(records.source, own) for stock, own in problems.items()}


def _faults(rows: pd.DataFrame) -> Iterator[tuple[str, pd.Series, str]]:
    """A column, the rows in which it cannot be right, and why."""
    marks = rows["marked"].notna() & rows["examined"].notna()
    yield "recaptured", (rows["recaptured"] > 0) & ~marks, "needs the fish `marked` and `examined` beside it."
    yield "recaptured", rows["recaptured"] > rows["examined"], "is more than were examined."
    yield "recaptured", (rows["recaptured"] > 0) & (rows["marked"] == 0), "were recaptured, but none was marked."
    yield "marked", rows["marked"] > rows["trapped"], "is more than were trapped."
    caught = rows[["killed", "released"]].sum(axis=1) > 0
    yield "effort", (rows["effort"] == 0) & caught, "means a closed fishery, but fish were caught. Leave it blank."
    for share in SHARES:
        low, mode, high = (rows[name] for name in (f"{share}_low", share, f"{share}_high"))
        yield share, (low > mode) | (mode > high) | (low > high), "is not between its low and its high."
        yield share, mode.isna() & (low.isna() != high.isna()), "is blank, and has only one of its low and high."
    yield "seen", (rows["seen"] == 0) & (rows["counted"] > 0), "says that the count saw no fish, but it saw some."
