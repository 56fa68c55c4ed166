"""A sheet's cells, and its description column by column, for the grid. This runs in a child process."""

import tomllib
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from salmon_bayes.app.project import pointing
from salmon_bayes.app.project.described import tables_in
from salmon_bayes.app.project.pointing import Described, as_list
from salmon_bayes.app.project.tasks import Task
from salmon_bayes.app.running.outcomes import SheetColumn, SheetView
from salmon_bayes.app.running.preview import cell
from salmon_bayes.app.running.tables import guessed
from salmon_bayes.errors import InputError
from salmon_bayes.reading.arrange import arrange
from salmon_bayes.reading.cells.age_headers import age_in_header
from salmon_bayes.reading.cells.source import Reading, Sheet, header_in, read_sheets
from salmon_bayes.reading.cells.table import Table
from salmon_bayes.reading.description import OPEN, Description, descriptions_in
from salmon_bayes.reading.guess.draft import Draft

MOST_CELLS, MOST_ROWS, LAST_ROWS, MOST_COLUMNS, MOST_LABELS = 4000, 150, 5, 120, 300
# The keys that decide which cells are shown. The filters are left out, so that a filter's menu has every label.
ARRANGING = ("header", "rows", "skip", "fill_down", "blocks", "years_across", "labels", "stock", "species")


def view_of(task: Task) -> SheetView:
    """The task has the `tables` of the user's description, or else the options that steer the guess."""
    options = {key: value for key, value in task.arguments.items() if key != "tables"}
    tables = task.arguments.get("tables") or _settled(guessed(task.source, options))
    table = dict(tables[0]) if len(tables) == 1 else {}
    sheets = read_sheets(task.source, Reading())
    names = tuple(sheet.name for sheet in sheets) if sheets[1:] else ()
    chosen = as_list(table.get("sheet") or options.get("sheet"))
    if names and not chosen:
        return SheetView(names)
    if chosen:
        sheets = [own for own in sheets if own.name == chosen[0]] or read_sheets(task.source, Reading(sheet=chosen[0]))
    sheet = sheets[0]
    if not table:
        table = {"header": _likely_header(sheet)} | ({"sheet": chosen} if chosen else {})
    try:
        arranged = arrange(sheet, _description(task.source, {key: table[key] for key in ARRANGING if key in table}))
    except InputError:  # the reading says why, and the bare cells help to put it right
        arranged = arrange(sheet, Description(task.source, header=(0,)))
    columns = [_column(arranged, position) for position in range(min(len(arranged.headers), MOST_COLUMNS))]
    rows = _rows(sheet, arranged, table)
    return SheetView(names, sheet.name, columns, rows, None if tables[1:] else _by_column(table, arranged))


def _settled(draft: Draft | None) -> list[Described]:
    """Without what the guess is unsure of, so that the user's next change does not pass it off as said."""
    if draft is None:
        return []
    tables = tables_in(tomllib.loads(draft.toml()))
    for table in tables:
        table["column"] = [entry for entry in table.get("column", []) if entry.get("holds", OPEN) != OPEN]
    # An unsaid kind of year would be taken as that of return, so it stays open.
    return [{key: value for key, value in own.items() if value != OPEN or key == "year_of"} for own in tables]


def _description(file: str, keys: Described) -> Description:
    return descriptions_in({"table": {**keys, "file": Path(file), "column": {"holds": "count"}}})[0]


def _likely_header(sheet: Sheet) -> list[int]:
    with suppress(InputError):
        if header := header_in(sheet, Reading()):
            return sheet.filled[0][header.first : header.last + 1]
    return [0]


def _column(table: Table, position: int) -> SheetColumn:
    name, *others = table.aliases[position]
    labels = list(dict.fromkeys(filter(None, map(cell, table.cells(position)))))[:MOST_LABELS]
    letter = others[0] if others and others[0].startswith("$") else name
    age = age_in_header(table.headers[position])
    return SheetColumn(name, letter, table.headers[position], labels, age.text if age and not age.needs_company else "")


def _rows(sheet: Sheet, arranged: Table, table: Described) -> list[tuple[int, bool, list[str]]]:
    """Each row's number, whether it is taken, and its cells. A long sheet keeps its first and last rows."""
    taken = replace(arranged)
    with suppress(InputError):
        taken.keep(taken.rows_with(_description(sheet.source, {"where": table.get("where", {})}).where))
    rows = [(number, True, row) for number, row in zip(taken.row_numbers, taken.rows, strict=True)]
    if not table.get("years_across"):
        seen = {*taken.row_numbers, *as_list(table.get("header", sheet.filled[0][0]))}
        others = [(number, False, row) for number, row in zip(*sheet.filled, strict=True) if number not in seen]
        rows = sorted([*rows, *others], key=lambda row: row[0])
    most = min(MOST_ROWS, MOST_CELLS // min(len(arranged.headers), MOST_COLUMNS))
    rows = rows if len(rows) <= most else [*rows[: most - LAST_ROWS], (0, False, []), *rows[-LAST_ROWS:]]
    return [(number, is_taken, [cell(own) for own in row[:MOST_COLUMNS]]) for number, is_taken, row in rows]


def _by_column(table: Described, arranged: Table) -> Described:
    """With one entry for each column of numbers, and every column under the name that the grid gives it."""
    entries = []
    for entry in as_list(table.get("column")):
        try:
            positions = arranged.locate_all(map(str, as_list(entry.get("name") or "count")))
        except (InputError, AttributeError):  # there is no menu with which to take it back
            continue
        given = {key: as_list(entry.get(key)) for key in ("age", "stock")}
        if each := entry.get("each"):
            given[each] = [arranged.aliases[position][-1] for position in positions]
        rest = {key: value for key, value in entry.items() if key not in ("age", "stock", "each")}
        for number, position in enumerate(positions):
            own = {key: str(values[number % len(values)]) for key, values in given.items() if values}
            entries.append(rest | {"name": arranged.aliases[position][0]} | own)
    names = {alias: own[0] for own in reversed(arranged.aliases) for alias in own if alias}
    return pointing.renamed({key: table[key] for key in table if key != "file"} | {"column": entries}, names)
