"""Where a file has a total, the ages must roughly add up to it."""

from dataclasses import replace

import numpy as np

from salmon_bayes.errors import listing
from salmon_bayes.reading.reconcile.counts import USUAL_GAP, Counts
from salmon_bayes.reading.reconcile.fish import Remarks

LARGEST_GAP = 0.25  # in any one year


def comparable(counts: Counts, total: np.ndarray) -> np.ndarray:
    return counts.complete & (total > 0) & (counts.sums > 0)


def nearest_sums(counts: Counts, total: np.ndarray) -> np.ndarray:
    """With the jacks, or without them where that is nearer: many agencies' totals are of adults."""
    jacks = [column for column, age in enumerate(counts.ages) if age.label in ("jacks", "2")]
    if not jacks or len(counts.ages) < 3:
        return counts.sums
    adults = counts.sums - np.nansum(counts.values[:, jacks], axis=1)
    return min((counts.sums, adults), key=lambda sums: abs(sums - total)[comparable(counts, total)].sum())


def usual_gap(counts: Counts, total: np.ndarray) -> float | None:
    """The share by which the ages exceed the total in the median year."""
    years = comparable(counts, total)
    if not years.any():
        return None
    gaps = nearest_sums(counts, total)[years] / total[years] - 1
    return float(np.copysign(np.median(abs(gaps)), np.median(gaps)))


def checked_against(counts: Counts, total: np.ndarray, header: str, remarks: Remarks) -> Counts:
    """`total` has a value for each year of the counts."""
    if (gap := usual_gap(counts, total)) is None:
        return counts
    if abs(gap) > USUAL_GAP:
        remarks.doubt(counts, "apart", f"the ages come to {1 + gap:.0%} of '{header}' in the usual year.")
        return counts
    years, sums = comparable(counts, total), nearest_sums(counts, total)
    gaps = abs(sums - total)
    off = years & (gaps > LARGEST_GAP * total) & (gaps > 0.02 * np.median(total[years])) & (gaps > 2)
    if off.any():
        at = np.flatnonzero(off)[-1]
        # The last years weigh most in a forecast.
        tell = remarks.doubt if off.sum() > years.sum() / 10 or off[years][-3:].any() else remarks.note
        example = f"{sums[at]:,.0f} against {total[at]:,.0f} in {counts.years[at]}"
        tell(counts, "off", f"the ages do not add up to '{header}' in {listing(counts.years[off], 8)} ({example}).")
    else:
        worst = (gaps[years] / total[years]).max()
        within = f"to within {max(worst, 0.001):.1%}" if worst > 1e-4 else "exactly"
        remarks.confirm(counts, f"the ages add up to '{header}' {within}, in all {years.sum()} whole years.")
    unaged = counts.counted.any(axis=1) & (counts.sums == 0) & (total > 0)
    if unaged.any():
        remarks.note(counts, "unaged", f"left out {listing(counts.years[unaged], 8)}: a run, but every age is 0.")
    return replace(counts, totals=total).blanked(unaged)
