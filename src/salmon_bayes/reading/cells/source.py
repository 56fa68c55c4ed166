"""A path or a DataFrame -> a `Table`: finds the header, and trims what surrounds the data."""

import os
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import chain
from numbers import Real
from pathlib import Path
from typing import Any, TypeAlias, TypeGuard

import numpy as np
import pandas as pd

from salmon_bayes.errors import InputError, unknown
from salmon_bayes.reading.cells import limits, names, numbers, text, workbook
from salmon_bayes.reading.cells.ages import NOTATIONS
from salmon_bayes.reading.cells.alignment import aligned_headers
from salmon_bayes.reading.cells.headers import Header, find_header, header_of, matrix_header
from salmon_bayes.reading.cells.table import Table
from salmon_bayes.reading.cells.workbook_marks import reference

Source: TypeAlias = str | os.PathLike[str] | pd.DataFrame | Mapping[str, Any]
DECIMAL_MARKS = {"point": ".", ".": ".", "comma": ",", ",": ","}
LAYOUTS = ("brood", "return")


@dataclass(frozen=True)
class Reading:
    """The options that settle an ambiguous file."""

    columns: Mapping[str, str] | None = None
    sheet: str | int | None = None
    decimal: str | None = None
    layout: str | None = None
    age_notation: str | None = None

    @property
    def chosen(self) -> dict[str, str]:
        return {str(role).strip().lower(): str(header) for role, header in (self.columns or {}).items()}

    @property
    def decimal_name(self) -> str | None:
        """As a description writes it."""
        return {".": "point", ",": "comma"}.get(self.decimal or "", self.decimal)

    def check(self) -> None:
        if self.decimal not in (None, *DECIMAL_MARKS):
            raise unknown("decimal mark", self.decimal, ["point", "comma"])
        if self.layout not in (None, *LAYOUTS):
            raise unknown("layout", self.layout, LAYOUTS)
        if self.age_notation not in (None, *NOTATIONS):
            raise unknown("age notation", self.age_notation, NOTATIONS)


@dataclass(frozen=True)
class Sheet:
    """The raw cells of a file, or of one sheet of a workbook."""

    source: str
    grid: list[list[Any]]
    notes: list[str]
    name: str = ""
    delimiter: str = ""
    header_rows: int = 0  # known only for a DataFrame

    @cached_property
    def filled(self) -> tuple[list[int], list[list[Any]]]:
        """The rows that are neither empty nor comments, and their numbers in the file."""
        limits.check_extent(self.source, len(self.grid) - 1, max(map(len, self.grid), default=0))
        row_numbers, rows = list[int](), list[list[Any]]()
        # Most text files need no cleaning, and one test of a whole file or row is quicker than one of each cell.
        is_tidy = self.delimiter and not _is_untidy(chain.from_iterable(self.grid))
        for number, raw in enumerate(self.grid, start=1):
            row = raw if is_tidy or (self.delimiter and not _is_untidy(raw)) else [_clean(cell) for cell in raw]
            if row.count("") < len(row) and not (rows and str(row[0])[:2] == "# " and _is_comment(row)):
                row_numbers.append(number)
                rows.append(row)
        if not rows:
            raise InputError(f"{self.source} is empty.")
        return row_numbers, rows


def read_table(source: Source, reading: Reading | None = None, matrix: bool = False) -> Table:
    """A `matrix` has no known headers, and may have none at all."""
    reading = reading or Reading()
    sheets = read_sheets(source, reading)
    if sheets[1:]:
        raise workbook.several_sheets(sheets[0].source, [sheet.name for sheet in sheets])
    return without_ignored(table_of(sheets[0], reading, matrix))


def read_sheets(source: Source, reading: Reading) -> list[Sheet]:
    """The chosen sheet, or else every visible one that holds a table."""
    reading.check()
    if isinstance(source, pd.DataFrame):
        limits.check_extent("The DataFrame", *source.shape)
        frame = _with_index(source)
        levels = [list(frame.columns.get_level_values(level)) for level in range(frame.columns.nlevels)][-2:]
        return [Sheet("The DataFrame", [*levels, *frame.astype(object).to_numpy().tolist()], [], "", "", len(levels))]
    if isinstance(source, np.ndarray) and source.ndim == 2:
        return [Sheet("The array", source.tolist(), [])]
    if not isinstance(source, str | os.PathLike):
        raise InputError(f"Give a path or a pandas DataFrame, not a {type(source).__name__}.")
    path, notes = Path(source), list[str]()
    content = text.read_bytes(path)
    if workbook.is_workbook(content):
        return _workbook_sheets(workbook.Workbook(content, path.name), reading.sheet)
    if reading.sheet is not None:
        notes.append(f"{path.name} is not a workbook, so the sheet was not needed.")
    grid, delimiter = text.split_cells(text.decode(content, path.name, notes), path.name)
    return [Sheet(path.name, grid, notes, delimiter=delimiter)]


def _workbook_sheets(book: workbook.Workbook, wanted: str | int | None) -> list[Sheet]:
    sheets = []
    chosen = book.with_tables() if wanted is None else [book.named(wanted)]
    for name in chosen:
        notes = []
        if wanted is None and len(chosen) == 1 < len(book.names):
            notes.append(f"{book.source}: read sheet '{name}'; the others are hidden or hold no table of numbers.")
        sheets.append(Sheet(book.source, book.cells(name, notes), notes, name))
    return sheets


def table_of(sheet: Sheet, reading: Reading, matrix: bool = False) -> Table:
    row_numbers, rows = sheet.filled
    header = header_in(sheet, reading, matrix)
    body = list(zip(row_numbers, rows, strict=True))
    body = body[header.last + 1 :] if header else [(n, row) for n, row in body if any(map(numbers.is_number, row))]
    if not (header or body):
        raise InputError(f"{sheet.source} has no numbers.")
    table = table_under(sheet, header, body)
    table.notes += header_note(sheet, header)
    return with_options(table, reading)


def header_in(sheet: Sheet, reading: Reading, matrix: bool = False) -> Header | None:
    """Only a matrix may have none."""
    _, rows = sheet.filled
    if sheet.header_rows:
        return header_of(rows, min(sheet.header_rows, len(rows)) - 1, 0)
    header = matrix_header(rows) if matrix else find_header(rows, reading.chosen)
    if header is None and not matrix:
        raise InputError(
            f"{sheet.source} has no header row. Add a first row that names each column. "
            "Cells are separated by commas, semicolons or tabs."
        )
    return header


def header_note(sheet: Sheet, header: Header | None) -> list[str]:
    if not header or not header.last or sheet.header_rows:
        return []
    first, last = sheet.filled[0][header.first], sheet.filled[0][header.last]
    taken = f"row {last}" if first == last else f"rows {first} and {last}"
    return [f"{sheet.source}: took {taken} as the header{', and left out what is above it' if header.first else ''}."]


def table_under(sheet: Sheet, header: Header | None, body: list[tuple[int, list[Any]]]) -> Table:
    """`body` has the rows of data, each with its number in the file."""
    if not body:
        raise InputError(f"{sheet.source} has a header but no rows of data.")
    header = header or Header(0, 0, [""] * max(len(row) for _, row in body), {})
    found = aligned_headers(sheet.source, header.names, body, sheet.delimiter)
    is_shifted = found[1:] == header.names and found[:-1] != header.names  # by R's row names
    spellings = dict(enumerate(header.spellings, start=1 if is_shifted else 0))
    aliases: list[tuple[str, ...]] = []
    for column, name in enumerate(found):
        letter = f"${reference((0, column))[:-1]}"
        is_own = name and found.count(name) == 1 and not name.startswith("$") and name != "?"
        aliases.append((name if is_own else letter, letter, name, *spellings.get(column, ("", ""))))
    return Table(
        sheet.source,
        found,
        [row if len(row) == len(found) else (row + [""] * len(found))[: len(found)] for _, row in body],
        [number for number, _ in body],
        sheet.delimiter,
        notes=list(sheet.notes),
        titles=[cell for row in sheet.filled[1][: header.last] for cell in row if cell != ""],
        spans=header.spans,
        aliases=aliases,
    )


def with_options(table: Table, reading: Reading) -> Table:
    """Also drops the columns that have neither a header nor a cell."""
    table.decimal, table.chosen = DECIMAL_MARKS.get(reading.decimal or ""), reading.chosen
    table.layout, table.age_notation = reading.layout, reading.age_notation
    keep_columns(table, [c for c, name in enumerate(table.headers) if name or any(row[c] != "" for row in table.rows)])
    return table


def without_ignored(table: Table) -> Table:
    """Drops the columns that `--column ignore=HEADER,HEADER` names."""
    if (given := table.chosen.get("ignore")) is not None:
        wanted = [given] if table.named(given) is not None else given.split(",")
        ignored = [table.require_named(header) for header in wanted]
        table.notes.append(f"{table.source}: left out, as asked: {table.columns(ignored)}.")
        table.chosen = {role: header for role, header in table.chosen.items() if role != "ignore"}
        keep_columns(table, [column for column in range(len(table.headers)) if column not in ignored])
    return table


def keep_columns(table: Table, columns: list[int]) -> None:
    if len(columns) < len(table.headers):
        table.headers = [table.headers[c] for c in columns]
        table.aliases = [table.aliases[c] for c in columns if c < len(table.aliases)]
        table.rows = [[row[c] for c in columns] for row in table.rows]


def _with_index(frame: pd.DataFrame) -> pd.DataFrame:
    """The index as a column, where it says something that no column does."""
    index = frame.index
    if any(index.names):
        return frame if set(index.names) <= set(frame.columns) else frame.reset_index(allow_duplicates=True)
    if not pd.api.types.is_integer_dtype(index):
        return frame.reset_index(allow_duplicates=True)
    has_years = any(str(names.role_of(str(header))).endswith("year") for header in frame.columns)
    return frame.reset_index(names="year") if not has_years and 1800 < index.min() <= index.max() < 2200 else frame


def _clean(cell: Any) -> Any:
    """A float, or trimmed text; empty text is a blank."""
    if isinstance(cell, str):
        if not cell.isascii():
            cell = unicodedata.normalize("NFC", cell).replace("\u200b", "").replace("\ufeff", "")
        return " ".join(cell.split())
    if cell is None or (pd.api.types.is_scalar(cell) and pd.isna(cell)):
        return ""
    return float(cell) if isinstance(cell, Real) and not isinstance(cell, bool) else str(cell)


def _is_untidy(cells: Iterable[str]) -> bool:
    line = f"|{'|'.join(cells)}|"
    return not (line.isascii() and line.isprintable()) or any(spaces in line for spaces in ("  ", " |", "| "))


def _is_comment(row: list[Any]) -> bool:
    return not any(map(numbers.is_number, row[1:]))


def is_toml(source: Any) -> TypeGuard[str | os.PathLike[str]]:
    return isinstance(source, str | os.PathLike) and Path(source).suffix.lower() == ".toml"
