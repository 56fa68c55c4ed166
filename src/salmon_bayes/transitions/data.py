"""Censuses of parr and smolts, tidy or in the paper's wide layout."""

import re
from typing import Any

import numpy as np
import pandas as pd

from salmon_bayes.errors import InputError, listing
from salmon_bayes.reading.cells import names, numbers
from salmon_bayes.reading.cells.source import Reading, Source, read_table
from salmon_bayes.reading.cells.summaries import drop_summaries
from salmon_bayes.reading.cells.table import Table, span
from salmon_bayes.transitions.biology import CLASSES

ROLES = ("year", "stage", "age", "class", "count", "sample_size", "total_sd")
STAGES = ("parr", "smolt")
_STAGE_WORDS = {"parr": "parr|tacon", "smolt": "smolt|saumoneau"}
_CLASS_WORDS = {
    "female": "fem[ae]",
    "immature_male": "immature|non? ?(precoc|mature)|not mature",
    "precocious_male": "precoc|mature",
}
_SYMBOL_CLASS = {"f": "female", "mi": "immature_male", "mp": "precocious_male"}
Cell = tuple[int, int, str | None, int | None, str | None]  # row, column, stage, age, class


def read_censuses(source: Source, reading: Reading | None = None) -> tuple[pd.DataFrame, list[str]]:
    """One row for each counted year, stage, age and class, and the reader's notes."""
    table = read_table(source, reading)
    return censuses_of(table), table.notes


def is_censuses(table: Table) -> bool:
    """Whether a table has the classes of parr and smolts, in its headers or in a column."""
    classes = [found[2] for header in table.headers if (found := _class_header(header))]
    return (len(classes) > 2 and set(classes) != {"female"}) or all(
        table.candidates(role) for role in ("stage", "class")
    )


def censuses_of(table: Table) -> pd.DataFrame:
    table.allow_roles(ROLES)
    year = table.require("year")
    wide = table.find("class") is None and sum(_class_header(header) is not None for header in table.headers) > 2
    cells = _wide_cells(table, year) if wide else _tidy_cells(table, year)
    years = table.years(year)
    columns = sorted({cell[1] for cell in cells})
    mark = table.settle_decimal_mark(columns)
    counts = {column: table.values(column, mark=mark) for column in columns}
    table.roles |= dict.fromkeys(columns, "count")
    extras = {
        role: np.full(len(years), np.nan) if (c := table.find(role)) is None else table.values(c, positive=True)
        for role in ROLES[5:]
    }
    frame = pd.DataFrame(
        [
            (years[row], stage, age, kind, counts[column][row], *(extra[row] for extra in extras.values()), row)
            for row, column, stage, age, kind in cells
        ],
        columns=[*ROLES, "row"],
    )
    keys = frame.dropna(subset=list(ROLES[:4])).query("year > 0").drop_duplicates("row").set_index("row")
    found = dict(zip(keys.index, keys[list(ROLES[:4])].itertuples(index=False), strict=True))
    table.refuse_repeats(map(found.get, range(len(years))), year, "year, stage, age and class")
    _check_one_value_a_census(table, frame)
    table.check()
    frame = frame.dropna(subset="count").drop(columns="row").astype({"age": int})
    if frame.empty:
        raise InputError(f"{table.source} has no counts: every one is blank.")
    frame = frame.sort_values(["stage", "year", "age", "class"], ignore_index=True)
    described = [
        f"{s} {span(rows['year'])}, ages {listing(sorted(set(rows['age'])))}" for s, rows in frame.groupby("stage")
    ]
    table.describe(f"{'wide' if wide else 'tidy'} layout; {'; '.join(described)}")
    return frame


def _match(words: dict[str, str], text: Any) -> str | None:
    return next((name for name, pattern in words.items() if re.search(pattern, names.plain(str(text)))), None)


def _class_of(text: str) -> str | None:
    kind = _match(_CLASS_WORDS, text)
    return _SYMBOL_CLASS.get(names.squeezed(text)) or kind


def _age_of(text: str) -> int | None:
    age = numbers.parse(re.sub(r"^[aâ]ge\s*|\+$", "", text.casefold()).replace(",", "."), ".")
    return int(age) if age is not None and age in range(10) else None


def _recognised(table: Table, column: int, parse: Any, wanted: str) -> list[Any]:
    texts = table.labels(column)
    values = [parse(text) for text in texts]
    for row, text in enumerate(texts):
        if text and values[row] is None:
            table.complain(row, column, f"'{text[:40]}' is not known. Enter {wanted}.")
    return values


def _stages(table: Table, column: int) -> list[str | None]:
    return _recognised(table, column, lambda text: _match(_STAGE_WORDS, text), "parr or smolt")


def _tidy_cells(table: Table, year: int) -> list[Cell]:
    stage, age, kind, count = (table.require(role) for role in ROLES[1:5])
    drop_summaries(table, year, stage, age, kind)
    labels = zip(
        _stages(table, stage),
        _recognised(table, age, _age_of, "an age from 0 to 9"),
        _recognised(table, kind, _class_of, listing(CLASSES)),
        strict=True,
    )
    return [(row, count, *label) for row, label in enumerate(labels)]


def _class_header(header: Any) -> tuple[str | None, int, str, str | None] | None:
    """Stage in words, age, class, and stage by the paper's letter case: 'parr female 2', 'm1i', 'M2p', 'F3'."""
    text = str(header)
    digits = re.findall(r"\d+", text)
    if len(digits) != 1 or len(digits[0]) > 1:
        return None
    symbol = re.sub(r"(?i)parrs?|smolts?|age|[\W\d_]", "", text)
    kind = _SYMBOL_CLASS.get(symbol.lower())
    by_case = STAGES[symbol[0].isupper()] if kind else None
    kind = kind or _match(_CLASS_WORDS, text)
    return (_match(_STAGE_WORDS, text), int(digits[0]), kind, by_case) if kind else None


def _title(cell: Any) -> str | None:
    """The stage that a title names. A sentence that mentions one is no title."""
    found = re.fullmatch(r"(?:table \d+ )?(\w+)(?: counts?| data| abundance| census| run)?", names.plain(str(cell)))
    return _match(_STAGE_WORDS, found[1]) if found else None


def _wide_cells(table: Table, year: int) -> list[Cell]:
    """The smolts may stand beside the parr, under a stage column, or below them with their own header."""
    headers = [_class_header(header) for header in table.headers]
    title = next(filter(None, map(_title, reversed(table.titles))), None)
    blocks, is_data = {}, []
    for number, line in zip(table.row_numbers, table.rows, strict=True):
        filled = [cell for cell in line if cell != ""]
        again = [None if numbers.is_number(cell) else _class_header(cell) for cell in line]
        new_title = _title(filled[0]) if len(filled) == 1 else None
        is_header = sum(map(bool, again)) > 2
        headers, title = again if is_header else headers, new_title or title
        blocks[number] = headers, title
        is_data.append(not (is_header or new_title))
    table.keep(is_data)
    drop_summaries(table, year)
    stage_column = table.find("stage")
    stages = _stages(table, stage_column) if stage_column is not None else [None] * len(table.rows)
    untitled = {"smolt": "parr", "parr": "smolt"}.get(title or "")  # a first table may lack its title
    cells: list[Cell] = []
    for row, number in enumerate(table.row_numbers):
        headers, title = blocks[number]
        found = {c: (h[0] or stages[row] or title or untitled or h[3], h[1], h[2]) for c, h in enumerate(headers) if h}
        if not table.problems and (len(set(found.values())) < len(found) or not all(f[0] for f in found.values())):
            raise InputError(
                f"{table.source} does not say which columns are parr and which are smolts. Head them like "
                "parr_female_1 and smolt_female_2, or add a column 'stage'."
            )
        cells += [(row, column, *label) for column, label in found.items()]
    return cells


def _check_one_value_a_census(table: Table, frame: pd.DataFrame) -> None:
    for role in ROLES[5:]:
        given = frame.dropna(subset=role)
        first = given.groupby(["year", "stage"])[role].transform("first")
        for row in given["row"][first.notna() & (given[role] != first)].unique():
            table.complain(
                row, table.require(role), "differs within one year and stage. Enter the whole census's value."
            )
