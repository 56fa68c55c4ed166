"""A simulated river, and the ways in which agencies write one down."""

import csv
import io
import tomllib
from dataclasses import replace
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
import xlwt

from salmon_bayes.errors import AmbiguousInput
from salmon_bayes.reading.cells.source import Reading
from salmon_bayes.reading.description import descriptions_in
from salmon_bayes.reading.returns import read_returns, read_yearly_table
from salmon_bayes.reading.writing import to_toml

FIRST = 2000


def simulated(waits, years=14, seed=0, size=4000):
    """(return year, age) counts, in which the ages of one brood rise and fall together."""
    rng = np.random.default_rng(seed)
    broods = rng.lognormal(0, 0.7, years + max(waits))
    parts = rng.uniform(0.4, 1, len(waits))
    counts = [broods[max(waits) - wait :][:years] * part * size for wait, part in zip(waits, parts, strict=True)]
    return (np.column_stack(counts) * rng.lognormal(0, 0.1, (years, len(waits)))).round().astype(int) + 1


def expected(counts, labels, stock=""):
    return {(stock, FIRST + year, labels[age]): float(count) for (year, age), count in np.ndenumerate(counts)}


def read(source, **options):
    """Also checks that the guess, once saved, is the description that was applied."""
    table = read_yearly_table(source, Reading(**options))
    frame = read_returns(table).dropna()
    saved = tomllib.loads(to_toml([replace(own, file="river") for own in table.descriptions]))
    assert descriptions_in(saved) == [replace(own, file=Path("river")) for own in table.descriptions]
    return {(row.stock, row.year, row.age): row.count for row in frame.itertuples()}


def wide(counts, headers, year="Year", total=None):
    rows = [[FIRST + n, *row, *[sum(row)] * bool(total)] for n, row in enumerate(counts.tolist())]
    return [[year, *headers, *[total] * bool(total)], *rows]


def brood(counts, headers, waits, year="Brood year", total=None, blank="", ragged_head=True):
    rows = []
    for n in range(-max(waits), len(counts) - min(waits)):
        cells = [int(counts[n + wait, age]) if 0 <= n + wait < len(counts) else blank for age, wait in enumerate(waits)]
        is_whole = blank not in cells
        if ragged_head or n >= -min(waits):
            rows.append([FIRST + n, *cells, *[sum(cells) if is_whole else blank] * bool(total)])
    return [[year, *headers, *[total] * bool(total)], *rows]


def tidy(counts, labels, headers=("year", "age", "count")):
    return [list(headers), *([FIRST + year, labels[age], int(count)] for (year, age), count in np.ndenumerate(counts))]


def across(grid):
    return [list(column) for column in zip(*grid, strict=True)]


def beside(grid, header, values):
    return [[*row, value] for row, value in zip(grid, [header, *values], strict=True)]


def save(folder, grid, kind="csv", delimiter=",", encoding="utf-8"):
    """`grid` may be a mapping of sheets."""
    path, sheets = folder / f"river.{kind}", grid if isinstance(grid, dict) else {"Sheet1": grid}
    if kind == "csv":
        text = io.StringIO()
        csv.writer(text, delimiter=delimiter).writerows(grid)
        path.write_bytes(text.getvalue().encode(encoding))
    elif kind == "ods":
        with pd.ExcelWriter(path, engine="odf") as book:
            for name, rows in sheets.items():
                rows = [[*row, *[""] * (max(map(len, rows)) - len(row))] for row in rows]
                pd.DataFrame(rows, dtype=object).to_excel(book, sheet_name=name, header=False, index=False)
    else:
        workbook(sheets, kind).save(path)
    return path


def workbook(sheets, kind="xlsx"):
    book = xlwt.Workbook() if kind == "xls" else openpyxl.Workbook()
    if kind == "xlsx":
        book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.add_sheet(name, cell_overwrite_ok=True) if kind == "xls" else book.create_sheet(name)
        for r, row in enumerate(rows):
            for c, cell in enumerate(row):
                if cell != "":
                    sheet.write(r, c, cell) if kind == "xls" else sheet.cell(r + 1, c + 1, cell)
    return book


def offered(source, **options):
    """The values of the options that the error lists for a program, such as the page."""
    with pytest.raises(AmbiguousInput, match=r"\[table\]") as error:
        read(source, **options)
    return {value for choice in error.value.choices for value in choice.values}
