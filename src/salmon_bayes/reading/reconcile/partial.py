"""Rows that the file itself marks as counted only in part, or not at all."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from salmon_bayes.errors import AmbiguousInput, column_choice, listing
from salmon_bayes.reading.cells import names
from salmon_bayes.reading.cells.table import Table
from salmon_bayes.reading.reconcile.counts import Counts
from salmon_bayes.reading.reconcile.remarks import Remarks

_MONTH = r"(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*"
_REMARK = re.compile(
    r"\b(partial|partiel(le)?s?|incomplete?s?|not complete|in ?season|to date|so far|wash(ed)? ?out)\b"
    rf"|^(counts? )?(as of|up to|to|through|until) (\d\d? {_MONTH}|{_MONTH} \d\d?)\b"
)
_UNCOUNTED = re.compile(
    r"\b(no (counts?|data|surveys?|estimates?)|not (counted|operated|operating|monitored|surveyed)|did not operate)\b"
)
_NO, _YES = names.vocabulary("0 n no non f false faux"), names.vocabulary("1 y yes oui t true vrai x")
# The headers of columns of flags, and the values that bar a row.
_FLAGS = {
    **dict.fromkeys(("use", "useflag", "include", "complete", "completecount", "completebrood", "broodcomplete"), _NO),
    **dict.fromkeys(("exclude", "partial", "partialcount", "incomplete"), _YES),
}


@dataclass(frozen=True)
class Mark:
    header: str
    text: str

    def __str__(self) -> str:
        return f"'{self.text}' under '{self.header}'"


def marked_rows(table: Table) -> dict[int, Mark]:
    """By position in the table. Only columns that play no other part are searched."""
    marks: dict[int, Mark] = {}
    for column, header in enumerate(table.headers):
        if column in table.used:
            continue
        cells, barring = table.cells(column), _FLAGS.get(names.squeezed(header), frozenset())
        if not barring and table.is_numeric(column):
            continue
        texts = {cell: cell if isinstance(cell, str) else f"{cell:g}" for cell in set(cells)}
        words = {cell: names.plain(text.removesuffix(".0")) for cell, text in texts.items()}
        found = {cell for cell, own in words.items() if own in barring or _REMARK.search(own) or _UNCOUNTED.search(own)}
        marks |= {row: Mark(header, texts[cell][:40]) for row, cell in enumerate(cells) if cell in found}
    return marks


def without_marked_zeros(counts: Counts, marks: Mapping[int, Mark], remarks: Remarks) -> Counts:
    """Zeros beside a remark such as "trap not operated" are no count."""
    is_empty = _is_marked(counts, marks) & (counts.sums == 0)
    if not is_empty.any():
        return counts
    mark = _mark_of(counts, np.flatnonzero(is_empty)[-1], marks)
    remarks.note(
        counts, "uncounted", f"left out the zeros of {listing(counts.years[is_empty], 8)}, marked as in {mark}."
    )
    return counts.blanked(is_empty)


def _is_marked(counts: Counts, marks: Mapping[int, Mark]) -> np.ndarray:
    """A mark on every year describes the file, and picks out none."""
    has_counts = counts.counted.any(axis=1)
    is_marked = (np.isin(counts.rows, list(marks)) & counts.counted).any(axis=1)
    return is_marked & (is_marked != has_counts).any()


def _mark_of(counts: Counts, year: int, marks: Mapping[int, Mark]) -> Mark:
    return next(marks[row] for row in counts.rows[year].tolist() if row in marks)


def check_partial_years(counts: Counts, marks: Mapping[int, Mark], remarks: Remarks) -> None:
    """`counts` are by return year. A short last count would pull the forecast down, so that one stops."""
    has_counts, is_marked = counts.counted.any(axis=1), _is_marked(counts, marks)
    if not is_marked.any():
        return
    latest, others = np.flatnonzero(is_marked)[-1], counts.sums[has_counts & ~is_marked]
    mark = _mark_of(counts, latest, marks)
    # Where an age is blank, the blank explains both the mark and the low sum.
    is_low = counts.complete[latest] and counts.sums[latest] < np.median(others)
    if is_low and latest == np.flatnonzero(has_counts)[-1]:
        raise AmbiguousInput(
            f"{remarks.where(counts)}: the last year, {counts.years[latest]}, is marked {mark}, and its count is low. "
            "If that is not the whole run, enter an estimate of the whole or leave its cells blank. If it is, give "
            f'--column "ignore={mark.header}".',
            column_choice("ignore", [mark.header]),
        )
    remarks.note(
        counts,
        "partial",
        f"the counts of {listing(counts.years[is_marked], 8)} were used as whole runs, though marked as in {mark}. "
        "Leave them blank if they are not.",
    )
