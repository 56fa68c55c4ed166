"""An age whose counts stop while the others go on."""

from dataclasses import replace

import numpy as np

from salmon_bayes.errors import listing
from salmon_bayes.reading.reconcile.counts import NO_ROW, RARE, Counts
from salmon_bayes.reading.reconcile.fish import Remarks

FEWEST_YEARS_GONE = 3


def with_vanished_ages(counts: Counts, remarks: Remarks) -> Counts:
    """Zeros for its later years where the file shows that none came; otherwise a question."""
    values, rows = counts.values.copy(), counts.rows.copy()
    gone, surveyed = [], counts.counted.any(axis=1)
    for column, age in enumerate(counts.ages):
        since = _years_gone(counts, column)
        if since is None:
            continue
        last = counts.years[counts.counted[:, column]][-1]
        is_export = (counts.rows[since, column] == NO_ROW).all() and not (counts.values == 0).any()
        if not _none_came(counts, since, is_export or counts.usual_shares[column] < RARE):
            finding = f"there is no count of age {age.label} after {last}, though the other ages go on."
            remedy = "Enter 0 where none came, or leave out an age that is not counted."
            remarks.doubt(counts, "gone", f"{finding} {remedy}")
            continue
        # An export that has no rows for zeros lacks the earlier ones too.
        started = counts.years > counts.years[counts.counted[:, column]][0]
        zeros = since | (surveyed & started & (counts.rows[:, column] == NO_ROW) & is_export)
        values[zeros, column] = 0
        rows[:, column] = np.where(zeros & (rows[:, column] == NO_ROW), counts.rows.max(axis=1), rows[:, column])
        gone.append(f"age {age.label} after {last}")
    if gone:
        finding = f"there is no count of {listing(gone)}, while the other ages go on"
        remarks.note(counts, "vanished", f"{finding}, so 0 is taken.")
    return replace(counts, values=values, rows=rows)


def _years_gone(counts: Counts, column: int) -> np.ndarray | None:
    """The years since an age's last count, if they are too many to be a gap."""
    own = counts.counted[:, column]
    if not own.any() or own[-1]:
        return None
    last = counts.years[own][-1]
    since = counts.counted.any(axis=1) & (counts.years > last)
    # In a table of whole broods the young ages end first, but all ages end with the same brood.
    waits = [age.years_from_brood or age.rank for age in counts.ages]
    broods = [counts.years[c][-1] - wait for c, wait in zip(counts.counted.T, waits, strict=True) if c.any()]
    broods_gone = max(broods) - (last - waits[column])
    return since if since.sum() >= FEWEST_YEARS_GONE and broods_gone >= FEWEST_YEARS_GONE - 1 else None


def _none_came(counts: Counts, since: np.ndarray, is_likely: bool) -> bool:
    if counts.totals is None or np.isnan(counts.totals[since]).all():
        return is_likely
    return bool(np.nansum(counts.totals[since] - counts.sums[since]) <= RARE * counts.sums[since].sum())
