"""A path or a DataFrame -> a `Table`: finds the header, and trims what surrounds the data."""

import os
import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import accumulate
from numbers import Real
from pathlib import Path
from typing import Any, TypeAlias, TypeGuard

import numpy as np
import pandas as pd

from salmon_bayes.errors import InputError, raise_problems, unknown
from salmon_bayes.reading.ages import parse_age
from salmon_bayes.reading.cells import limits, names, numbers, text, workbook
from salmon_bayes.reading.cells.table import Table

Source: TypeAlias = str | os.PathLike[str] | pd.DataFrame
DECIMAL_MARKS = {"point": ".", ".": ".", "comma": ",", ",": ","}
HEADER_SEARCH_ROWS = 60


@dataclass(frozen=True)
class Reading:
    """The options that settle an ambiguous file."""

    columns: Mapping[str, str] | None = field(default=None)
    sheet: str | int | None = None
    decimal: str | None = None
    layout: str | None = None
    age_notation: str | None = None


def read_table(source: Source, reading: Reading | None = None, matrix: bool = False) -> Table:
    """A `matrix` has no known headers, and may have none at all."""
    reading = reading or Reading()
    if reading.decimal is not None and reading.decimal not in DECIMAL_MARKS:
        raise unknown("decimal mark", reading.decimal, ["point", "comma"])
    chosen = {str(role).strip().lower(): str(header) for role, header in (reading.columns or {}).items()}
    notes: list[str] = []
    name, grid, delimiter = _grid(source, reading, notes)
    limits.check_extent(name, len(grid) - 1, max(map(len, grid), default=0))
    numbered = [(number, [_clean(cell) for cell in row]) for number, row in enumerate(grid, start=1)]
    numbered = [(number, row) for number, row in numbered if any(cell != "" for cell in row)]
    numbered = [(n, row) for n, row in numbered if not (_is_comment(row) and n != numbered[0][0])]
    if not numbered:
        raise InputError(f"{name} is empty.")

    if isinstance(source, pd.DataFrame):
        start: int | None = 0
    else:
        cells = [row for _, row in numbered]
        start = _matrix_header_index(cells) if matrix else _header_index(cells, chosen)
    if start is None:
        if not matrix:
            raise InputError(
                f"{name} has no header row. Add a first row that names each column. Years go down the rows, and "
                "cells are separated by commas, semicolons or tabs."
            )
        numbered = [(number, row) for number, row in numbered if any(map(numbers.is_number, row))]
        if not numbered:
            raise InputError(f"{name} has no numbers.")
        numbered.insert(0, (0, [""] * max(len(row) for _, row in numbered)))
        start = 0
    if start:
        notes.append(f"{name}: took row {numbered[start][0]} as the header, and left out what is above it.")
    headers = _headers(numbered[start][1], numbered[start - 1][1] if start else [])
    body = numbered[start + 1 :]
    if not body:
        raise InputError(f"{name} has a header but no rows of data.")
    headers = _align(name, headers, body, delimiter)
    rows = [(row + [""] * len(headers))[: len(headers)] for _, row in body]
    filled = [c for c, header in enumerate(headers) if header or any(row[c] != "" for row in rows)]
    if len(filled) < len(headers):
        headers, rows = [headers[c] for c in filled], [[row[c] for c in filled] for row in rows]
    titles = [cell for _, row in numbered[:start] for cell in row if cell != ""]
    decimal = DECIMAL_MARKS.get(reading.decimal or "")
    return Table(name, headers, rows, [number for number, _ in body], delimiter, decimal, chosen, notes, titles)


def _grid(source: Source, reading: Reading, notes: list[str]) -> tuple[str, list[list[Any]], str]:
    if isinstance(source, pd.DataFrame):
        limits.check_extent("The DataFrame", *source.shape)
        frame = _with_index(source)
        headers = [header[-1] or header[0] if isinstance(header, tuple) else header for header in frame.columns]
        return "The DataFrame", [headers, *frame.astype(object).to_numpy().tolist()], ""
    if isinstance(source, np.ndarray) and source.ndim == 2:
        return "The array", source.tolist(), ""
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"Give a path or a pandas DataFrame, not a {type(source).__name__}.")
    path = Path(source)
    content = text.read_bytes(path)
    if workbook.is_workbook(content):
        return path.name, workbook.read_sheet(content, path.name, reading.sheet, notes), ""
    if reading.sheet is not None:
        notes.append(f"{path.name} is not a workbook, so the sheet was not needed.")
    return path.name, *text.split_cells(text.decode(content, path.name, notes), path.name)


def _with_index(frame: pd.DataFrame) -> pd.DataFrame:
    """The index as a column, where it says something that no column does."""
    index = frame.index
    if any(index.names):
        return frame if set(index.names) <= set(frame.columns) else frame.reset_index(allow_duplicates=True)
    if not pd.api.types.is_integer_dtype(index):
        return frame.reset_index(allow_duplicates=True)
    has_years = any(str(names.role_of(str(header))).endswith("year") for header in frame.columns)
    return frame.reset_index(names="year") if not has_years and 1800 < index.min() <= index.max() < 2200 else frame


def _headers(row: list[Any], above: list[Any]) -> list[str]:
    """As text. Headers that repeat, such as 1SW under both Returns and Spawners, take on the row above."""
    has_pairs = any(re.fullmatch(r"\d[.,]\d", cell if isinstance(cell, str) else f"{cell:g}") for cell in row)
    # A spreadsheet drops the ".0" of the age 2.0.
    headers = [cell if isinstance(cell, str) else f"{cell:.1f}" if has_pairs else f"{cell:g}" for cell in row]
    spans: list[Any] = list(accumulate((above + [""] * len(row))[: len(row)], lambda left, cell: cell or left))
    return [
        f"{header} ({span})" if header and span and headers.count(header) > 1 else header
        for header, span in zip(headers, spans, strict=True)
    ]


def _clean(cell: Any) -> Any:
    """A float, or trimmed text; empty text is a blank."""
    if isinstance(cell, str):
        if not cell.isascii():
            cell = unicodedata.normalize("NFC", cell).replace("\u200b", "").replace("\ufeff", "")
        return " ".join(cell.split())
    if cell is None or (pd.api.types.is_scalar(cell) and pd.isna(cell)):
        return ""
    return float(cell) if isinstance(cell, Real) and not isinstance(cell, bool) else str(cell)


def _is_comment(row: list[Any]) -> bool:
    return isinstance(row[0], str) and row[0].startswith("# ") and not any(map(numbers.is_number, row[1:]))


def _header_index(rows: list[list[Any]], chosen: Mapping[str, str]) -> int | None:
    """The row that names the most columns, among those above the data."""
    wanted = {names.squeezed(header) for header in chosen.values()}
    best, best_score = None, (0, 0)
    seen_numbers = False
    for index, row in enumerate(rows[:HEADER_SEARCH_ROWS]):
        words = [cell for cell in row if isinstance(cell, str) and cell and not numbers.is_number(cell)]
        known = sum(bool(names.role_of(word)) or names.squeezed(word) in wanted for word in words)
        filled, figures = sum(cell != "" for cell in row), [cell for cell in row if numbers.is_number(cell)]
        # Ages can head columns, as in "year, 3, 4, 5".
        if figures and not (known and all(parse_age(f"{c:g}" if isinstance(c, float) else c) for c in figures)):
            seen_numbers = True
            if len(figures) > 1 and best_score[0] > 1:
                break  # the data have begun
            continue
        ages = len(figures) + sum(parse_age(word) is not None for word in words)
        score = (known + ages + (filled > 1) if known else 0, filled)
        if score > best_score or (score == best_score and not seen_numbers):
            best, best_score = index, score
    return best if best_score[0] or (best is not None and best < len(rows) - 1 and best_score[1] > 1) else None


def _matrix_header_index(rows: list[list[Any]]) -> int | None:
    """The row above the first with numbers; or that row itself, if it only numbers the columns."""
    first = next((index for index, row in enumerate(rows) if any(map(numbers.is_number, row))), 0)
    counts = [sum(map(numbers.is_number, row)) for row in rows[first:]]
    found = [numbers.parse(cell, ".") for cell in rows[first] if numbers.is_number(cell)]
    if found in (list(range(len(found))), list(range(1, len(found) + 1))) and sum(map(bool, counts)) == len(found) + 1:
        return first
    above = sum(cell != "" for cell in rows[first - 1]) if first else 0
    return first - 1 if first and above >= max(counts[0] - 1, min(counts[0], 2)) else None


def _align(name: str, headers: list[str], body: list[tuple[int, list[Any]]], delimiter: str) -> list[str]:
    """The headers, once every row is known to fit under them."""
    if not delimiter:
        return headers
    # A second table, further down, may be wider than the first.
    later_headers = [row for _, row in body if row[0] == headers[0]]
    headers = headers + [""] * (max(map(len, later_headers), default=0) - len(headers))
    row_names = [row[0] for _, row in body]
    if all(len(row) == len(headers) + 1 and row[-1] != "" for _, row in body) and (
        row_names == [str(n + 1) for n in range(len(body))] or all(row[0] == row[1] for _, row in body)
    ):
        return ["", *headers]  # R's write.table gives the row names no header
    problems = []
    for number, row in body:
        is_data = sum(map(numbers.is_number, row)) > 0 if len(row) > len(headers) else False
        if is_data and any(cell != "" for cell in row[len(headers) :]):
            problems.append(
                f"row {number}: has {len(row)} cells, but the header has {len(headers)}. "
                f"Put quotation marks around a value that contains '{delimiter}', or add the missing header."
            )
    raise_problems(name, problems)
    return headers


def is_toml(source: Any) -> TypeGuard[str | os.PathLike[str]]:
    return isinstance(source, str | os.PathLike) and Path(source).suffix.lower() == ".toml"
