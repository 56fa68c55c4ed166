"""Spawners or smolts by year: in a file of their own, or in a column beside the returns."""

import re
from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from salmon_bayes.errors import InputError, unknown
from salmon_bayes.reading.cells import names
from salmon_bayes.reading.cells.source import Reading, Source, read_table
from salmon_bayes.reading.cells.summaries import drop_summaries
from salmon_bayes.reading.cells.table import Table, span

_WORDS = {
    "spawners": r"spawners?|spawn|escapements?|esc|geniteurs?|reproducteurs?|echappements?|s",
    "smolts": r"smolts?|saumoneaux?",
}
_FILLER = r"total|totaux|tot|all|tous|n|no|nb|number|nombre|count|of|de|est|estimated?|brood|year|yr|pred"


def series_frame(stocks: Sequence[str] = (), years: Sequence[int] = (), values: Sequence[float] = ()) -> pd.DataFrame:
    frame = pd.DataFrame({"stock": stocks, "year": years, "value": values}).dropna()
    frame = frame.astype({"stock": str, "year": int, "value": float}).query("year > 0")
    return frame.drop_duplicates(ignore_index=True)


def series_columns(table: Table, role: str) -> list[int]:
    """The columns whose header says spawners, or smolts, and nothing that narrows it, such as an age."""
    if role in table.chosen:
        return [table.require_named(table.chosen[role])]
    pattern = rf"(?:{_FILLER})*(?:{_WORDS[role]})(?:{_FILLER})*"
    found = [c for c, header in enumerate(table.headers) if re.fullmatch(pattern, names.squeezed(header))]
    return [column for column in found if table.has_values(column)]


def read_series(source: Source, role: str, reading: Reading | None = None) -> tuple[pd.DataFrame, list[str]]:
    """Columns stock, year and value, and the reader's notes. `role` is spawners or smolts."""
    if role not in _WORDS:
        raise unknown("series", role, _WORDS)
    table = read_table(source, reading)
    year, stock = table.require("year", "brood_year" if role == "spawners" else "smolt_year"), table.find("stock")
    drop_summaries(table, year)
    column = next(iter(series_columns(table, role)), None)
    if column is None:
        raise InputError(f"{table.source} has no column for the {role}. Its columns are: {table.columns()}.")
    years, stocks = table.years(year), [""] * len(table.rows) if stock is None else table.labels(stock)
    values = table.values(column)
    table.refuse_repeats(zip(stocks, years, strict=True), year, "year")
    table.check()
    frame = series_frame(stocks, list(years), list(values))
    table.describe(f"{role} in '{table.headers[column]}', {span(years)}")
    return frame, table.notes


def series_beside(
    table: Table, role: str, stocks: Sequence[str], years: Mapping[str, np.ndarray]
) -> tuple[pd.DataFrame, str | None]:
    columns = [c for c in series_columns(table, role) if c not in table.used]
    if len(columns) != 1:
        return series_frame(), None
    before = len(table.problems)
    values = table.values(columns[0])
    del table.problems[before:]
    for clock in ("brood_year" if role == "spawners" else "smolt_year", "year"):
        if clock in years:
            frame = series_frame(stocks, list(years[clock]), list(values))
            if not frame.duplicated(["stock", "year"]).any():
                return frame, table.headers[columns[0]]
    return series_frame(), None
