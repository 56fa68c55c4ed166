"""Adding up each brood's recruits, and the rules on which broods can be fitted."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from salmon_bayes.errors import listing
from salmon_bayes.reading.reconcile.counts import RARE

RARE_SHARE = 0.02
PARTLY_BACK = 2  # broods that still lack older ages when the next one has none back at all
SUSPICIOUS_FALL = 5


def year_step(years: np.ndarray) -> int:
    """2 for pink salmon that run only in odd years, or only in even ones."""
    return 2 if len(years) > 1 and not (np.diff(years) % 2).any() else 1


def from_returns(years: np.ndarray, ages: np.ndarray, returns: np.ndarray) -> pd.Series:
    """Recruits by brood year, from returns by year and total age. NaN until every age of a brood is counted.

    In a year that was counted, a blank is zero in a rare age, and in a minor one of the same total age.
    """
    is_listed = ~np.isnan(returns).all(axis=0)
    ages, returns = ages[is_listed], returns[:, is_listed]
    has_fish, is_blank = (returns > 0).any(axis=1), np.isnan(returns)
    if not has_fish.any():
        return pd.Series(dtype=float)
    means = np.nanmean(returns, axis=0)
    is_rare = means < RARE_SHARE * means.sum()
    # Zeros after the last fish stand for years still to come, once they reach a common age.
    is_empty = (years > years[has_fish].max()) & (returns[:, ~is_rare] == 0).any(axis=1)
    is_counted = (is_empty.cumsum() == 0) & ~is_blank.all(axis=1)
    is_minor = np.isin(ages, ages[is_rare]) & (means < RARE * means.sum())
    filled = np.where(is_blank & is_minor, 0, returns)
    brood_years, by_age = _moved(years[is_counted], -ages, filled[is_counted])
    return pd.Series(by_age.sum(axis=1), brood_years)


def from_brood_table(years: np.ndarray, ages: np.ndarray, by_age: np.ndarray) -> pd.Series:
    """The same from a brood table. Its `ages` are the years from spawning to return, and may repeat."""
    has_fish = (by_age > 0).any(axis=0)  # such tables list ages that only other stocks have
    return_years, returns = _moved(years, ages[has_fish], by_age[:, has_fish])
    return from_returns(return_years, ages[has_fish], returns)


def _moved(years: np.ndarray, steps: np.ndarray, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The years and the values, with each column moved on by its own step."""
    moved = years[:, None] + steps
    distinct = np.unique(moved)
    cells = np.full((len(distinct), len(steps)), np.nan)
    cells[np.searchsorted(distinct, moved), np.arange(len(steps))] = values
    return distinct, cells


def heeding_marks(
    years: np.ndarray, recruits: np.ndarray, marks: Mapping[int, str], dated: bool, by_brood: bool, notes: list[str]
) -> np.ndarray:
    """Which years to keep: not the broods that the file marks as partly counted. Other rows are only noted."""
    is_marked, mark = np.isin(years, list(marks)), marks[max(marks)] if marks else ""
    if marks and not by_brood:
        counts = f"the counts of {listing(sorted(marks), 8)}"
        notes.append(f"{counts} were used as whole, though marked as in {mark}. Leave them blank if they are not.")
    elif (is_marked & ~np.isnan(recruits)).any() and not is_marked.all():
        notes.append(f"left out {_named(years[is_marked], dated)}: marked as in {mark}.")
        return ~is_marked
    return np.ones(len(years), dtype=bool)


def usable(
    years: np.ndarray, spawners: np.ndarray, recruits: np.ndarray, dated: bool, summed: bool, notes: list[str]
) -> pd.DataFrame:
    """The year, spawners and recruits of the broods that can be fitted, with a note on each of the others.

    `summed` says that the recruits were added up here, from broods that are known to be complete.
    """
    kept = ~(np.isnan(spawners) & np.isnan(recruits))

    def leave_out(rows: np.ndarray, reason: str) -> None:
        if (kept & rows).any():
            notes.append(f"left out {_named(years[kept & rows], dated)}: {reason}.")
        kept[rows] = False

    leave_out(np.isnan(recruits), "incomplete, as some or all of the recruits are not counted")
    leave_out(~(spawners > 0), "the spawners are blank or zero")
    if dated and not summed and kept.any():
        has_fish = kept & (recruits > 0)
        at_start, at_end = has_fish.cumsum() == 0, has_fish[::-1].cumsum()[::-1] == 0
        reason = "zero recruits at an end of the series are taken as incomplete"
        if (zeros := (kept & at_end).sum()) > 1 and year_step(years[kept]) == 1:
            at_end[np.flatnonzero(kept)[-zeros - PARTLY_BACK :]] = True
            reason += f", as are the {PARTLY_BACK} broods before a closing run of zeros"
        leave_out(at_start | at_end, reason)

    kept &= (recruits[kept] > 0).any()
    years, spawners, recruits = years[kept], spawners[kept], recruits[kept]
    ratio = recruits / spawners
    if (failed := ratio == 0).any():
        lowest = ratio[~failed].min()
        recruits = np.where(failed, spawners * lowest / 2, recruits)
        notes.append(
            f"zero recruits in {_named(years[failed], dated)} count as half of the lowest recruits for each spawner "
            f"in any other brood ({lowest:.3g}). Leave the cell blank if they were not counted."
        )
    elif dated and not summed and len(years) > 5 and ratio[-1] * SUSPICIOUS_FALL < ratio[:-2].min():
        notes.append(
            f"the last brood, {years[-1]}, has far fewer recruits for each spawner than earlier ones. "
            "If its older ages are still at sea, leave its recruits blank."
        )
    return pd.DataFrame({"year": years, "spawners": spawners, "recruits": recruits}, copy=False)


def _named(years: np.ndarray, dated: bool) -> str:
    """'broods 1963, 2016-2023'. Without years, the file's row numbers stand in their place."""
    runs = np.split(years, np.flatnonzero(np.diff(years) != 1) + 1)
    spans = [f"{run[0]}-{run[-1]}" if len(run) > 2 else listing(run) for run in runs]
    return f"{'brood' if dated else 'row'}{'s' if len(years) > 1 else ''} {listing(spans, 8)}"
