"""A sheet and its description -> a table with the years down its rows. Nothing here is guessed."""

import re
from collections import Counter
from dataclasses import replace
from typing import Any

from salmon_bayes.errors import InputError, listing
from salmon_bayes.reading.cells import dates, names, numbers
from salmon_bayes.reading.cells.headed import Origin, filled_down, text_of
from salmon_bayes.reading.cells.headers import header_of
from salmon_bayes.reading.cells.source import DECIMAL_MARKS, Sheet, table_under
from salmon_bayes.reading.cells.table import Table
from salmon_bayes.reading.description import Description, is_within

BLOCK, YEAR, COUNT = "block", "year", "count"  # the columns that arranging adds


def arrange(sheet: Sheet, description: Description) -> Table:
    table = _under_header(sheet, description)
    table.decimal, table.age_notation = DECIMAL_MARKS.get(description.decimal or ""), description.age_notation
    if description.replace or description.strip:
        table.rows = [[_replaced(cell, description) for cell in row] for row in table.rows]
    if description.blocks:
        _name_blocks(table)
    for column in table.locate_all(description.fill_down):
        table.put(column, filled_down(table.cells(column)))
    for name, labels in description.where.items():
        wanted = table.rows_with({name: labels})
        cells = zip(table.cells(table.locate(name)), wanted, strict=True)
        others = dict.fromkeys(text_of(cell) for cell, is_wanted in cells if not is_wanted)
        if others:  # so that a misspelt label is seen
            table.notes.append(f"{table.source}: left out the rows whose '{name}' is {listing(map(repr, others), 12)}.")
        table.keep(wanted)
    for name, labels in description.unless.items():
        table.keep([not found for found in table.rows_with({name: labels}, must_occur=False)])
    return _turned(table, description) if description.years_across else table


def _under_header(sheet: Sheet, description: Description) -> Table:
    row_numbers, rows = sheet.filled
    wanted = description.header or row_numbers[: sheet.header_rows or 1]
    top = [row_numbers.index(number) for number in wanted if number in row_numbers]
    if not top and wanted != (0,):
        raise InputError(f"{sheet.source} has no headers in row {listing(wanted)}.")
    header = header_of(rows, top[-1], top[0]) if top else None
    start, repeated = top[-1] + 1 if top else 0, [rows[index] for index in top]
    body = [line for line in zip(row_numbers[start:], rows[start:], strict=True) if line[1] not in repeated]
    if description.rows or description.skip:
        taken, skipped = description.rows or (":",), description.skip
        body = [(number, row) for number, row in body if is_within(number, taken) and not is_within(number, skipped)]
    return table_under(sheet, header, body)


def _replaced(cell: Any, description: Description) -> Any:
    bare = text_of(cell)
    for mark in description.strip:
        bare = bare.replace(mark, "").strip()
    return description.replace.get(text_of(cell), bare if isinstance(cell, str) and numbers.is_number(bare) else cell)


def block_name(row: list[Any]) -> str | None:
    """The text of a row that holds nothing else."""
    cell: Any = next(cell for cell in row if cell != "") if row.count("") == len(row) - 1 else 0.0
    return None if numbers.is_number(cell) or dates.year_in(cell) else cell


def blocks_of(table: Table) -> list[str]:
    """The name that stands last above each row. The first may stand above the headers."""
    return filled_down(map(block_name, table.rows), str(table.titles[-1]) if table.titles else "")


def _name_blocks(table: Table) -> None:
    are_data = [block_name(row) is None for row in table.rows]
    table.put(len(table.headers), blocks_of(table))
    table.headers, table.aliases = [*table.headers, BLOCK], [*table.aliases, (BLOCK,)]
    table.keep(are_data)


def _turned(table: Table, description: Description) -> Table:
    """A row for each year. Its numbers go under "count", or under the `labels` of the rows that they came from."""
    span = description.years_across
    among = table.locate_all([span]) if isinstance(span, str) else range(len(table.headers))
    years = {column: table.aliases[column][-1] for column in among if dates.year_in(table.aliases[column][-1])}
    if not years:
        raise InputError(f"{table.source} has no years among its headers: {table.columns()}.")
    labelling = table.locate_all(description.labels)
    others = [column for column in range(len(table.headers)) if column not in years]
    kept = table.locate_all([*description.stock, *filter(None, [description.species])]) if labelling else others

    # Each group of lines gives one row for each year, and each of its lines one column.
    groups: dict[Any, dict[tuple[str, int], int]] = {}
    spans, seen = {}, Counter[Any]()
    for index, row in enumerate(table.rows):
        if all(dates.likely_year(row[c]) == dates.year_in(year) for c, year in years.items()):
            continue  # the headers again
        *above, name = [text_of(row[column]) for column in labelling] or [COUNT]
        if heading := " ".join(filter(None, above)):
            name = f"{name} ({heading})"
            spans[name] = heading
        group = tuple(row[column] for column in kept) if labelling else index
        seen[group, name] += 1
        groups.setdefault(group, {})[name, seen[group, name]] = index
    columns = list(dict.fromkeys(column for lines in groups.values() for column in lines))
    rows, origins, row_numbers = [], [], []
    for lines in groups.values():
        first = min(lines.values())
        places = {name: table.row_numbers[index] for (name, _), index in lines.items()}
        for year in years:
            cells = [table.rows[lines[column]][year] if column in lines else "" for column in columns]
            rows.append([*(table.rows[first][column] for column in kept), years[year], *cells])
            origins.append(Origin(column=table.headers[year], rows=places))
            row_numbers.append(table.row_numbers[first])
    # A corner that says "Year" is about the headers beside it, and not about the labels below.
    headers = ["" if re.search(r"\byear\b", names.plain(table.headers[c])) else table.headers[c] for c in kept]
    headers += [YEAR, *(name for name, _ in columns)]
    aliases = [table.aliases[column] for column in kept]
    aliases += [(YEAR,), *((name if copy == 1 else f"{name} #{copy}",) for name, copy in columns)]
    return replace(
        table, headers=headers, aliases=aliases, rows=rows, row_numbers=row_numbers, origins=origins, spans=spans
    )
