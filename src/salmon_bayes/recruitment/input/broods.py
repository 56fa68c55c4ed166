"""Adding up each brood's recruits, and the rules on which broods can be fitted."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from salmon_bayes.errors import listing

RARE_SHARE = 0.02
PARTLY_BACK = 2  # broods that still lack older ages when the next one has none back at all
SUSPICIOUS_FALL = 5


def year_step(years: np.ndarray) -> int:
    """2 for pink salmon that run only in odd years, or only in even ones."""
    return 2 if len(years) > 1 and not (np.diff(years) % 2).any() else 1


def from_returns(returns: pd.DataFrame) -> pd.Series:
    """Recruits by brood year, from returns by year and total age. NaN until every age of a brood is counted.

    A blank in a rare age is zero, in a year that was counted.
    """
    returns = returns.dropna(axis=1, how="all")
    if not (returns > 0).any(axis=None):
        return pd.Series(dtype=float)
    is_rare = returns.mean() < RARE_SHARE * returns.mean().sum()
    has_fish = returns.sum(axis=1) > 0
    # Zeros after the last fish stand for years still to come, once they reach a common age.
    is_empty = (returns.index > has_fish[has_fish].index.max()) & (returns.loc[:, ~is_rare] == 0).any(axis=1)
    returns = returns[~is_empty.cummax()]
    is_counted = returns.notna().any(axis=1)
    returns = returns[is_counted].fillna(dict.fromkeys(returns.columns[is_rare], 0))
    by_brood = [returns.iloc[:, i].set_axis(returns.index - age) for i, age in enumerate(returns.columns)]
    return pd.concat(by_brood, axis=1).sum(axis=1, skipna=False).sort_index()


def from_brood_table(by_age: pd.DataFrame) -> pd.Series:
    """The same from a brood table. Its columns are the years from spawning to return, and may repeat."""
    by_age = by_age.loc[:, by_age.sum() > 0]  # such tables list ages that only other stocks have
    if by_age.empty:
        return pd.Series(dtype=float)
    by_year = [by_age.iloc[:, i].set_axis(by_age.index + age) for i, age in enumerate(by_age.columns)]
    return from_returns(pd.concat(by_year, axis=1).sort_index().set_axis(by_age.columns, axis=1))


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
    return pd.DataFrame({"year": years, "spawners": spawners, "recruits": recruits})


def _named(years: np.ndarray, dated: bool) -> str:
    """'broods 1963, 2016-2023'. Without years, the file's row numbers stand in their place."""
    runs = np.split(years, np.flatnonzero(np.diff(years) != 1) + 1)
    spans = [f"{run[0]}-{run[-1]}" if len(run) > 2 else listing(run) for run in runs]
    return f"{'brood' if dated else 'row'}{'s' if len(years) > 1 else ''} {listing(spans, 8)}"
