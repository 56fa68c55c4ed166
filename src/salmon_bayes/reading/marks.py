"""Rows that the file itself marks as counted only in part, or not at all."""

import re

from salmon_bayes.reading.cells import names
from salmon_bayes.reading.cells.headed import text_of
from salmon_bayes.reading.cells.table import Table
from salmon_bayes.reading.description import Description

_MONTH = r"(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
_REMARK = re.compile(
    r"\b(partial|partiel(le)?s?|incomplete?s?|not complete|in ?season|to date|so far|wash(ed)? ?out)\b"
    rf"|^(counts? )?(as of|up to|to|through|until) (\d\d? {_MONTH}|{_MONTH} \d\d?)\b"
    r"|\b(no (counts?|data|surveys?|estimates?)|not (counted|operated|operating|monitored|surveyed)|did not operate)\b"
)
NO, _YES = names.vocabulary("0 n no non f false faux"), names.vocabulary("1 y yes oui t true vrai x")
# The headers of columns of flags, and the values that mark a row.
_FLAGS = {
    **dict.fromkeys(("complete", "completecount", "completebrood", "broodcomplete"), NO),
    **dict.fromkeys(("exclude", "partial", "partialcount", "incomplete"), _YES),
}


def marks_in(table: Table, column: int) -> dict[object, str]:
    """The column's cells that mark their row, each as a message quotes it."""
    header, cells = table.headers[column], set(table.cells(column))
    flags = _FLAGS.get(names.squeezed(header), frozenset())
    words = {cell: names.plain(text_of(cell).removesuffix(".0")) for cell in cells}
    marking = [cell for cell, own in words.items() if own in flags or _REMARK.search(own)]
    return {cell: f"'{text_of(cell)[:40]}' under '{header}'" for cell in marking}


def marks_of(table: Table, description: Description) -> list[str]:
    """For each row; empty where it has none."""
    marks = [""] * len(table.rows)
    for name in description.remarks:
        table.claim(name, "remarks")
        found = marks_in(table, column := table.locate(name))
        marks = [found.get(cell, mark) for cell, mark in zip(table.cells(column), marks, strict=True)]
    return marks
