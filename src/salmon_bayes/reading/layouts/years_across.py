"""A column for each year, and a row for each age or stock."""

import re
from collections import Counter
from dataclasses import replace
from typing import Any

from salmon_bayes.reading.cells import dates, names
from salmon_bayes.reading.cells.age_headers import age_in_header
from salmon_bayes.reading.cells.headed import Origin
from salmon_bayes.reading.cells.headers import years_in
from salmon_bayes.reading.cells.summaries import is_total
from salmon_bayes.reading.cells.table import Table
from salmon_bayes.reading.guess.stock_names import could_name_a_stock

_CLOCK_HEADERS = {"brood": "Brood year", "smolts": "Smolt year", "return": "Return year"}
Line = tuple[str, str, int]  # stock, header, and how many lines before it have the same


def turned(table: Table) -> Table:
    """The same table with a row for each year, or the table itself if its years already go down."""
    years = years_in(table.headers)
    if not years:
        return table
    labelled = [c for c in range(len(table.headers)) if c < years[0] and table.has_values(c)]
    lines, spans = _lines(table, labelled, years)
    # A header such as '2016*' is kept, so that it is named as no year and its counts are not lost.
    years = [c for c, header in enumerate(table.headers) if c in years or re.match(r"\d{4}(?!\d)", header)]
    stocks = list(dict.fromkeys(stock for stock, _, _ in lines))
    columns = list(dict.fromkeys(line[1:] for line in lines))
    rows, origins = [], []
    for stock in stocks:
        own = [lines.get((stock, *column)) for column in columns]
        places = {
            column[0]: table.row_numbers[row] for column, row in zip(columns, own, strict=True) if row is not None
        }
        for year in years:
            cells = ["" if row is None else table.rows[row][year] for row in own]
            rows.append(
                [stock] * any(stocks) + [str(dates.likely_year(table.headers[year]) or table.headers[year]), *cells]
            )
            origins.append(Origin(column=table.headers[year], rows=places))
    table.notes.append(f"{table.source}: the years go across the columns.")
    headers = ["stock"] * any(stocks) + [_year_header(table, labelled), *(header for header, _ in columns)]
    row_numbers = [table.row_numbers[0] - 1] * len(rows)
    return replace(table, headers=headers, rows=rows, row_numbers=row_numbers, origins=origins, spans=spans, roles={})


def _year_header(table: Table, labelled: list[int]) -> str:
    for text in (*(table.headers[column] for column in labelled), *reversed(table.titles)):
        words = names.words(str(text))
        for word, header in _CLOCK_HEADERS.items():
            if {word, "year"} <= words or words == {word} == {"brood"}:
                return header
    return "Year"


def _lines(table: Table, labelled: list[int], years: list[int]) -> tuple[dict[Line, int], dict[str, str]]:
    """The row of each line of numbers, and the headings that repeated labels take from a row above them."""
    roles = (table.find(role) for role in ("stock", "freshwater_age", "ocean_age"))
    stock, river, sea = (column if column in labelled else None for column in roles)
    others = [column for column in labelled if column not in (stock, river, sea)]
    if stock is None and sea is None and len(others) == 1 and _names_stocks(table, others[0]):
        stock = others.pop()
    labels = _filled_down(table, labelled)
    found: list[tuple[int, str, str, str]] = []
    heading = str(table.titles[-1]) if table.titles else ""
    for row, cells in enumerate(table.rows):
        text = {column: labels[column][row] for column in labelled}
        if all(dates.likely_year(cells[year]) == dates.likely_year(table.headers[year]) for year in years):
            continue  # the header again
        if all(cells[year] == "" for year in years):
            heading = next((str(cells[column]) for column in labelled if cells[column] != ""), heading)
            continue
        words = [text[column] for column in others]
        if sea is not None:
            is_digit = text[sea].isdecimal()
            words.append(text[sea] + "SW" * is_digit if river is None or not is_digit else f"{text[river]}.{text[sea]}")
        name = "" if stock is None else text[stock]
        if not is_total(name):
            found.append((row, name, words[-1] if words else "count", " ".join(words[:-1]) or heading))
    repeats = Counter((name, header) for _, name, header, _ in found)
    are_headed = max(repeats.values(), default=0) > 1
    lines, spans, seen = {}, {}, Counter[tuple[str, str]]()
    for row, name, header, heading in found:
        if are_headed and heading:
            header = f"{header} ({heading})"
            spans[header] = heading
        lines[name, header, seen[name, header]] = row
        seen[name, header] += 1
    return lines, spans


def _names_stocks(table: Table, column: int) -> bool:
    labels = [str(cell) for cell in table.cells(column) if not is_total(cell)]
    if len(labels) < 2 or names.role_of(table.headers[column]) in ("age", "class", "stage"):
        return False
    return all(could_name_a_stock(label) and not (names.is_known(label) or age_in_header(label)) for label in labels)


def _filled_down(table: Table, labelled: list[int]) -> dict[int, list[str]]:
    """Every label but the last stands for the rows below it too."""
    labels: dict[int, list[str]] = {}
    for column in labelled:
        labels[column], above = [], ""
        for cell in table.cells(column):
            above = _text(cell) or ("" if column == labelled[-1] else above)
            labels[column].append(above)
    return labels


def _text(cell: Any) -> str:
    return cell if isinstance(cell, str) else f"{cell:g}"
