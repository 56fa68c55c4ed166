"""A table with a row for each stock, whose columns are named after the keys of a TOML file."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from salmon_bayes.errors import InputError, listing
from salmon_bayes.reading.cells import numbers
from salmon_bayes.reading.cells.source import Reading, Source, read_table
from salmon_bayes.reading.cells.summaries import is_total


@dataclass(frozen=True)
class KeyedRow:
    """`values` has the cells that are not blank, by the parts of their dotted header."""

    stock: str
    place: str
    values: dict[tuple[str, ...], Any]
    problem: str


@dataclass(frozen=True)
class KeyedRows:
    rows: list[KeyedRow]
    notes: list[str]


def read_keyed_rows(source: Source, reading: Reading, keys: Sequence[str]) -> KeyedRows:
    """`keys` may begin a header. Another header with a dot is a mistake, and one without is a remark."""
    table = read_table(source, reading)
    stock_column = table.require("stock")
    if totals := list(filter(is_total, table.cells(stock_column))):
        table.notes.append(f"{table.source}: left out the row {listing(map(repr, totals))}, which is not a stock.")
        table.keep([cell not in totals for cell in table.cells(stock_column)])
    stocks = table.labels(stock_column)
    table.refuse_repeats([stock or None for stock in stocks], stock_column, "stock")
    table.check()

    paths = {column: tuple(map(str.strip, header.split("."))) for column, header in enumerate(table.headers) if header}
    del paths[stock_column]
    others = [table.headers[column] for column, path in paths.items() if path[0] not in keys]
    paths = {column: path for column, path in paths.items() if path[0] in keys and path != ("name",)}
    if misspelt := [header for header in others if "." in header]:
        raise InputError(f"{table.source}: '{misspelt[0]}' is not a key. A key begins with one of: {listing(keys)}.")
    if len(set(paths.values())) < len(paths):
        raise InputError(f"{table.source} has two columns for one key. Keep one.")
    if others:
        table.notes.append(f"{table.source}: {listing(others)} is not a key, and is not used.")

    mark, rows = table.settle_decimal_mark(list(paths), large=False), []
    for index, (stock, cells) in enumerate(zip(stocks, table.rows, strict=True)):
        filled = {path: cells[column] for column, path in paths.items() if not numbers.is_missing(cells[column])}
        parsed = {path: numbers.parse(cell, mark) for path, cell in filled.items()}
        values = filled | {path: number for path, number in parsed.items() if number is not None}
        is_unsaved = numbers.UNSAVED in filled.values()
        problem = "a formula has no saved value. Open the file, and save it." if is_unsaved else ""
        rows.append(KeyedRow(stock, f"{table.source}, row {table.row_name(index)}", values, problem))
    return KeyedRows(rows, table.notes)
