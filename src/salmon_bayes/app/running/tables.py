"""A table as it was understood, or the rows around its bad cells. This runs in a child process."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

import pandas as pd

import salmon_bayes
from salmon_bayes.app.project.facts import Facts
from salmon_bayes.app.project.state import READING_OPTIONS
from salmon_bayes.app.project.tasks import Task
from salmon_bayes.app.running import preview
from salmon_bayes.app.running.fragments import Shown
from salmon_bayes.app.running.outcomes import Done, Excerpt, Failed
from salmon_bayes.errors import BadCell, InputError
from salmon_bayes.reading.ages import in_order
from salmon_bayes.reading.cells.source import Reading, read_sheets, table_of
from salmon_bayes.reading.yearly import read_yearly_table
from salmon_bayes.reporting.blocks import Block, Bullets, Heading
from salmon_bayes.results.estimates import distinct, select
from salmon_bayes.results.result import Result

READING = ("columns", *READING_OPTIONS)
MOST_BAD_ROWS = 30


def inspected(task: Task) -> tuple[Done, Shown]:
    result = _inspect(task.source, task.arguments)
    columns, rows = result.tables["columns"], result.tables["table"]
    has_returns = result.tables["file"][0]["kind"] == "returns"
    stocks = distinct(rows, "stock") if has_returns else []
    facts = Facts(
        {stock: in_order(distinct(select(rows, stock=stock), "age")) for stock in stocks},
        {column["role"]: column["column"] for column in columns if column["role"]},
        tuple(c["column"] for c in columns if c["column"] and c["role"] in (None, "covariate")),
        has_spawners=not has_returns
        or bool(result.tables["spawners"])
        or bool(stocks_to_fit(task.source, task.arguments)),
        has_fractions=_has_fractions(result.table("table")),
    )
    understood = result.section().answer[1:]  # the first sentence speaks of commands
    notes: list[Block] = [Heading("Notes"), Bullets(result.notes)] if result.notes else []
    shown = Shown(
        [preview.sentence(result), preview.chart(result)],
        [*understood, *notes],
        {"Every row": [preview.every_row(result)]},
    )
    return Done(headers=tuple(column["column"] for column in columns if column["column"]), facts=facts), shown


def _has_fractions(rows: pd.DataFrame) -> bool:
    counts = rows.filter(["count", "spawners"]).astype(float).to_numpy().ravel()
    counts = counts[counts > 0]
    return bool((counts % 1 > 0).sum() > len(counts) / 2)


def _inspect(source: str, arguments: Mapping[str, Any]) -> Result:
    """The first step takes returns, or spawners and recruits."""
    if "kind" in arguments:
        return salmon_bayes.inspect(source, **arguments)
    result = salmon_bayes.inspect(source, **arguments)
    if result.tables["file"][0]["kind"] in ("returns", "recruitment"):
        return result
    return salmon_bayes.inspect(source, kind="returns", **arguments)


def stocks_to_fit(source: str, reading: Mapping[str, Any]) -> tuple[str, ...]:
    """Empty where the table cannot be read without the fit's own options."""
    with suppress(InputError):
        return tuple(distinct(salmon_bayes.inspect(source, kind="recruitment", **reading).tables["table"], "stock"))
    return ()


def with_excerpt(failed: Failed, task: Task) -> Failed:
    reading = Reading(sheet=task.arguments.get("sheet"))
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
