"""Cells that stand for returns which have not come yet, or which came before counting began."""

import re

import numpy as np

from salmon_bayes.errors import listing
from salmon_bayes.reading.cells import names
from salmon_bayes.reading.cells.table import Table, span
from salmon_bayes.reading.reconcile.counts import NO_ROW, Counts
from salmon_bayes.reading.layouts.reshaped import Reshaped
from salmon_bayes.reading.reconcile.remarks import Remarks

SMALLEST_SURE_RUN = 20  # a run that is usually smaller can really be zero
_FORECAST = re.compile(
    r"(\d{4} )?(pre ?season )?(forecast(ed)?|predict(ed|ion)|project(ed|ion)|outlook|expected|prevision|prognose)s?"
)


def check_no_row_is_a_forecast(table: Table, reshaped: Reshaped) -> None:
    """Agencies add next year's forecast as a last row, and say so in a column of remarks."""
    with_counts = np.unique(reshaped.row[~np.isnan(reshaped.values)]).tolist()
    for column in set(range(len(table.headers))) - table.used:
        cells = table.cells(column)
        openings = {cell: cell.partition(" (")[0] for cell in set(cells) if isinstance(cell, str)}
        marks = {cell for cell, opening in openings.items() if _FORECAST.fullmatch(names.plain(opening))}
        rows = [row for row in with_counts if cells[row] in marks] if marks else []
        if rows == with_counts:  # then the word describes the file, and marks no row
            continue
        for row in rows:
            problem = f"'{cells[row]}' marks a forecast, which is not a count. Remove the row, or its numbers."
            table.complain(row, column, problem, "forecast")


def without_placeholders(counts: Counts, remarks: Remarks) -> Counts:
    """`counts` are by return year."""
    for find, why in (
        (_zero_years, "which holds only zeros at an end of the table"),
        (_early_fillings, "where the main ages are still blank"),
    ):
        years = find(counts) & counts.counted.any(axis=1)
        if years.any():
            remarks.note(counts, why, f"left out the return of {span(counts.years[years], gaps=False)}, {why}.")
            counts = counts.blanked(years)
    return counts


def note_zeros(counts: Counts, remarks: Remarks) -> None:
    """By return year a zero is a zero, but a whole row of them may stand for a year that was not counted."""
    years = _zero_years(counts) & counts.counted.any(axis=1)
    if years[-1]:
        sentence = f"every count of {counts.years[-1]} is 0. If that run has not been counted, leave its cells blank."
        remarks.note(counts, "zeros", sentence)
    runs = counts.sums[counts.complete]
    is_empty = counts.complete & (counts.sums == 0)
    is_empty[-1] &= not years[-1]
    # Pink salmon can fail every other year, and a small run in any.
    if 0 < is_empty.sum() <= len(runs) / 5 and runs[runs > 0].min() >= SMALLEST_SURE_RUN:
        empty = listing(counts.years[is_empty], 8)
        remarks.note(counts, "empty", f"took the zeros of {empty} as no fish. If none were counted, leave them blank.")


def _zero_years(counts: Counts) -> np.ndarray:
    """Years of nothing but zeros, before the first fish or after the last, in ages that otherwise never fail."""
    position, found = np.arange(len(counts.years)), np.zeros(len(counts.years), dtype=bool)
    with_fish = np.flatnonzero(counts.sums >= 0.5e-6 * counts.sums.max()) if counts.sums.any() else position[:0]
    if len(with_fish) < 3:
        return found
    first, last = with_fish[[0, -1]]
    for outside, edge, inner in ((position < first, first - 1, first), (position > last, last + 1, last)):
        if outside.any():
            ages = counts.counted[edge]
            usual = counts.values[first : last + 1, ages].sum(axis=1, where=counts.counted[first : last + 1, ages])
            usual = usual[counts.complete[first : last + 1]]
            is_sudden = counts.sums[inner] > np.median(counts.sums[with_fish]) / 100
            if usual.size and usual.min() > 0 and np.median(usual) >= SMALLEST_SURE_RUN and is_sudden:
                found |= outside
    return found


def _early_fillings(counts: Counts) -> np.ndarray:
    """Years after the last real return, in which rare ages were filled in with zeros or averages."""
    shares, none = counts.usual_shares, np.zeros(len(counts.years), dtype=bool)
    real = np.flatnonzero(counts.counted @ shares >= 0.5)
    if not real.size or real[-1] == len(counts.years) - 1:
        return none
    coming = real[-1] + 1
    blank = ~counts.counted[coming] & (counts.rows[coming] != NO_ROW)
    if blank @ shares <= counts.counted[coming] @ shares:
        return none  # the table just stops at its last whole brood
    waits = np.array([age.years_from_brood or age.rank for age in counts.ages])
    youngest = waits == waits[shares > 0].min()
    # Jacks can be counted before the rest of their year's run.
    only_jacks = not counts.counted[coming + 1 :].any() and not counts.counted[coming, ~youngest].any()
    return none if only_jacks and counts.sums[coming] > 0 else np.arange(len(counts.years)) >= coming
