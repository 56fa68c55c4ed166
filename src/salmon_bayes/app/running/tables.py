"""A table as it was understood, or the rows around its bad cells. This runs in a child process."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

import pandas as pd

import salmon_bayes
from salmon_bayes.app.project.facts import CATCHES, DAILY, PAIRS, RETURNS, Facts
from salmon_bayes.app.project.state import READING_OPTIONS
from salmon_bayes.app.project.tasks import Task
from salmon_bayes.app.running import preview
from salmon_bayes.app.running.fragments import Shown
from salmon_bayes.app.running.outcomes import Done, Excerpt, Failed
from salmon_bayes.errors import BadCell, InputError
from salmon_bayes.inspection.summary import guess
from salmon_bayes.reading.ages import in_order
from salmon_bayes.reading.cells.source import Reading, read_sheets, table_of
from salmon_bayes.reading.guess.draft import Draft
from salmon_bayes.reading.yearly import read_yearly_table
from salmon_bayes.reporting.blocks import Block, Bullets, Heading
from salmon_bayes.results.estimates import distinct
from salmon_bayes.results.result import Result

READING = ("columns", *READING_OPTIONS)
FIRST_KINDS = (RETURNS, PAIRS, CATCHES, DAILY)
MOST_BAD_ROWS = 30


def inspected(task: Task) -> tuple[Done, Shown]:
    result = _inspect(task.source, task.arguments)
    headers = tuple(column["column"] for column in result.tables["columns"] if column["column"])
    blocks = [block for block in result.section().answer if not isinstance(block, str)]  # which speak of commands
    roles, *understood = blocks
    notes: list[Block] = [Heading("Notes"), Bullets(result.notes)] if result.notes else []
    folds: dict[str, list[Block]] = {"How each column was used": [roles], "Every row": [preview.every_row(result)]}
    shown = Shown([], [preview.chart(result), *understood, *notes], folds)
    return Done(headline=preview.sentence(result), headers=headers, facts=_facts(result, task)), shown


def _facts(result: Result, task: Task) -> Facts:
    (file,), columns, rows = result.tables["file"], result.tables["columns"], result.table("table")
    kind, ages = file["kind"], {}
    if kind in (RETURNS, CATCHES, DAILY):
        for stock, own in rows.groupby("stock", sort=False):
            ages[stock] = in_order(own["age"].unique()) if "age" in own else []
    has_spawners = kind == PAIRS or bool(result.tables.get("spawners"))
    return Facts(
        ages,
        {column["role"]: column["column"] for column in columns if column["role"]},
        tuple(c["column"] for c in columns if c["column"] and c["role"] in (None, "covariate")),
        kind,
        file["fish_per_unit"],
        has_both=kind == CATCHES and {"counted", "killed"} <= set(rows),
        has_spawners=has_spawners or (kind == RETURNS and bool(stocks_to_fit(task.source, task.arguments))),
        has_fractions=_has_fractions(rows),
    )


def _has_fractions(rows: pd.DataFrame) -> bool:
    counts = rows.filter(["count", "spawners"]).astype(float).to_numpy().ravel()
    counts = counts[counts > 0]
    return bool((counts % 1 > 0).sum() > len(counts) / 2)


def _inspect(source: str, arguments: Mapping[str, Any]) -> Result:
    """What the first step does not take, such as a lone series of spawners, is tried as returns."""
    result = salmon_bayes.inspect(source, **arguments)
    if "kind" in arguments or result.tables["file"][0]["kind"] in FIRST_KINDS:
        return result
    return salmon_bayes.inspect(source, kind=RETURNS, **arguments)


def guessed(source: str, options: Mapping[str, Any]) -> Draft | None:
    reading = Reading(**{key: value for key, value in options.items() if key in READING})
    for kind in dict.fromkeys([options.get("kind"), options.get("kind") or RETURNS]):
        with suppress(InputError):
            return guess(source, reading, kind)
    return None


def stocks_to_fit(source: str, reading: Mapping[str, Any]) -> tuple[str, ...]:
    """Empty where the table cannot be read without the fit's own options."""
    with suppress(InputError):
        return tuple(distinct(salmon_bayes.inspect(source, kind="recruitment", **reading).tables["table"], "stock"))
    return ()


def with_excerpt(failed: Failed, task: Task) -> Failed:
    reading = Reading(sheet=task.arguments.get("sheet"))
    if task.source.endswith(".toml"):  # the grid shows a described table's cells
        return failed
    with suppress(InputError):
        failed = replace(failed, headers=tuple(filter(None, read_yearly_table(task.source, reading).tables[0].headers)))
    with suppress(InputError):
        if failed.cells:
            failed = replace(failed, excerpt=_excerpt(task.source, reading, failed.cells))
    return failed


def _excerpt(source: str, reading: Reading, cells: tuple[BadCell, ...]) -> Excerpt:
    """Of the first sheet that has a bad cell."""
    name = cells[0].sheet
    sheet = read_sheets(source, replace(reading, sheet=name or reading.sheet))[0]
    bad = sorted({cell.row for cell in cells if cell.sheet == name})[:MOST_BAD_ROWS]
    try:
        table = table_of(sheet, reading)
        headers, rows = table.headers, dict(zip(table.row_numbers, table.rows, strict=True))
    except InputError:  # its rows do not fit under a header
        headers, rows = [], dict(enumerate(sheet.grid, start=1))
    near = sorted({row + step for row in bad for step in (-2, -1, 0, 1, 2)} & set(rows))
    return Excerpt(name, headers, {number: [preview.cell(value) for value in rows[number]] for number in near})
