"""Cells that are no count: returns still to come, zeros for years not counted, and years marked as partial."""

from collections.abc import Mapping

import numpy as np

from salmon_bayes.errors import listing
from salmon_bayes.reading.cells.table import span
from salmon_bayes.reading.reconcile.counts import NO_ROW, Counts
from salmon_bayes.reading.reconcile.fish import Remarks

SMALLEST_SURE_RUN = 20  # a run that is usually smaller can really be zero
Marks = Mapping[int, str]  # by row


def _marked(counts: Counts, marks: Marks) -> dict[int, str]:
    """By the position of the year. A mark on every year describes the file, and picks out none."""
    if not marks:
        return {}
    cells = np.nonzero(np.isin(counts.rows, list(marks)) & counts.counted)
    found = {int(year): marks[counts.rows[year, age]] for year, age in zip(*cells, strict=True)}
    return found if len(found) < counts.counted.any(axis=1).sum() else {}


def without_marked_zeros(counts: Counts, marks: Marks, remarks: Remarks) -> Counts:
    """Zeros beside a remark such as "trap not operated" are no count."""
    empty = {year: mark for year, mark in _marked(counts, marks).items() if counts.sums[year] == 0}
    if not empty:
        return counts
    years = counts.years[list(empty)]
    remarks.note(counts, "uncounted", f"left out the zeros of {listing(years, 8)}, marked as in {empty[max(empty)]}.")
    return counts.blanked(np.isin(counts.years, years))


def sudden_zeros(counts: Counts) -> np.ndarray:
    """Years of no fish, in a river that never came near zero. Pink salmon can fail every other year."""
    is_empty, runs = counts.complete & (counts.sums == 0), counts.sums[counts.complete & (counts.sums > 0)]
    return is_empty & bool(runs.size > 2 and is_empty.sum() <= runs.size / 3 and runs.min() >= SMALLEST_SURE_RUN)


def note_doubtful_years(counts: Counts, marks: Marks, remarks: Remarks) -> None:
    """`counts` are by return year, here and below."""
    if (zeros := sudden_zeros(counts)).any():
        years = listing(counts.years[zeros], 8)
        remarks.note(counts, "empty", f"took the zeros of {years} as no fish. If none were counted, leave them blank.")
    if marked := _marked(counts, marks):
        years = listing(counts.years[list(marked)], 8)
        sentence = f"the counts of {years} were used as whole runs, though marked as in {marked[max(marked)]}."
        remarks.note(counts, "partial", f"{sentence} Leave them blank if they are not.")


def check_last_year(counts: Counts, marks: Marks, remarks: Remarks) -> None:
    """A last count that is short, or was never made, would pull the forecast down."""
    last, marked = int(np.flatnonzero(counts.counted.any(axis=1))[-1]), _marked(counts, marks)
    if counts.sums[last] == 0 and sudden_zeros(counts)[last]:
        finding = f"every count of the last year, {counts.years[last]}, is 0, in a river that never came near zero."
        remarks.doubt(counts, "zeros", f'{finding} If it was not counted, leave it blank, or say missing = ["0"].')
    # Where an age is blank, the blank explains both the mark and the low sum.
    if last in marked and counts.complete[last]:
        others = np.delete(np.where(counts.counted.any(axis=1), counts.sums, np.nan), list(marked))
        if counts.sums[last] < np.nanmedian(others):
            finding = f"the last year, {counts.years[last]}, is marked {marked[last]}, and its count is low."
            remarks.doubt(counts, "low", f"{finding} If that is not the whole run, leave its cells blank.")


def without_placeholders(counts: Counts, remarks: Remarks) -> Counts:
    for find, why in (
        (_zero_years, "which holds only zeros at an end of the table"),
        (_early_fillings, "where the main ages are still blank"),
    ):
        years = find(counts) & counts.counted.any(axis=1)
        if years.any():
            remarks.note(counts, why, f"left out the return of {span(counts.years[years], gaps=False)}, {why}.")
            counts = counts.blanked(years)
    return counts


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
