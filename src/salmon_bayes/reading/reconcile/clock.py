"""The staircase of blanks that shows a table to be by cohort, and the step from cohorts to years of return."""

from collections.abc import Sequence

import numpy as np

from salmon_bayes.errors import InputError
from salmon_bayes.reading.cells.ages import Age
from salmon_bayes.reading.reconcile.counts import RARE, Counts
from salmon_bayes.reading.reconcile.fish import Remarks


def is_staircase(counts: Counts) -> bool:
    return len(counts.ages) > 1 and steps_of(counts, foot=True) + steps_of(counts, foot=False) >= 2


def ends_of(counts: Counts, foot: bool) -> dict[int, tuple[int, int]]:
    """For each age that is not a stray: its last year and its years from the brood. At the head, both are negated."""
    way, shares, ends = 1 if foot else -1, counts.usual_shares, {}
    for column, age in enumerate(counts.ages):
        if shares[column] >= RARE / 10 and age.family != "spawned":
            years = way * counts.years[_present(counts.values[:, column])]
            ends[column] = years.max(), way * (age.years_from_brood or _nearest_rank(age, counts.ages))
    return ends


def steps_of(counts: Counts, foot: bool) -> int:
    """How many steps the ages make at the foot or the head, if the main ones all end in the same year of return."""
    if (counts.values > 0).all():
        return 0
    ends, shares = ends_of(counts, foot), counts.usual_shares
    last = max((end for end, _ in ends.values()), default=0)
    most = 0
    for frontier in {end + wait for end, wait in ends.values() if end < last}:
        agree = {column for column, (end, wait) in ends.items() if end == min(last, frontier - wait)}
        if all(column in agree or shares[column] < 2 * RARE for column in ends):
            most = max(most, len({ends[column][0] for column in agree}) - 1)
    return most


def _present(values: np.ndarray) -> np.ndarray:
    """The years with a count. Zeros at the ends of an age that is otherwise never zero only fill the space."""
    filled = np.flatnonzero(values > 0)
    is_steady = len(filled) >= 5 and not (values[filled[0] : filled[-1]] == 0).any() and np.median(values[filled]) >= 20
    return values > 0 if is_steady else ~np.isnan(values)


def _nearest_rank(age: Age, ages: Sequence[Age]) -> int:
    """Most fish of a pooled age are of the age that is next to the others: 4 in 3-4, and 6 in 6-7."""
    return age.last_rank if age.rank == min(other.rank for other in ages) else age.rank


def by_return_year(counts: Counts, remarks: Remarks) -> Counts:
    if counts.clock == "return":
        return counts
    waits = []
    for age in counts.ages:
        wait = age.years_between(counts.clock, "return")
        if age.further_ranks and (age.family, counts.clock) in (("brood", "brood"), ("sea", "smolt")):
            wait = _nearest_rank(age, counts.ages)
            remarks.note(counts, age.label, f"took the fish of age {age.label} as returning after {wait} years.")
        if wait is None:
            raise InputError(
                f"{remarks.where(counts)} gives the {counts.clock} year, from which the return year of age "
                f"{age.label} does not follow. It needs years of return, or the age at which the fish came back."
            )
        waits.append(wait)
    return counts.shifted(waits)
