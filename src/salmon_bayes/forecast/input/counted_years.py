"""One stock's counts as (year, age): which years count, and which year is forecast."""

import numpy as np
import pandas as pd

from salmon_bayes.errors import InputError, listing

MOST_YEARS_AHEAD = 5
FEW_FISH = 10
RESIDUE = 1e-8  # of the year's largest count
FEWEST_RUNS_IN_ALTERNATE_YEARS = 5


def by_year_and_age(rows: pd.DataFrame) -> pd.DataFrame:
    years, row = np.unique(rows["year"], return_inverse=True)
    column, ages = pd.factorize(rows["age"])
    counts = np.full((len(years), len(ages)), np.nan)
    counts[row, column] = rows["count"]
    # A run reconstruction may leave 1e-9 where it means no fish.
    counts[counts < np.minimum(RESIDUE * np.nanmax(counts, axis=1, keepdims=True), 1)] = 0
    return pd.DataFrame(counts, years, ages)


def stated_year(wide: pd.DataFrame, stated: int | None, notes: list[str]) -> int | None:
    """A ForecastR file names the year to forecast, and may hold counts from that year on."""
    last = wide.index[-1]
    if stated is None or stated == last + 1:
        return None
    if not wide.index[0] < stated <= last:
        notes.append(f"The file names {stated} as the year to forecast, but its counts end in {last}. --year chooses.")
        return None
    notes.append(
        f"The file names {stated} as the year to forecast, so its counts from {stated} on are not used. "
        f"--year {last + 1} uses them all."
    )
    return stated


def up_to(wide: pd.DataFrame, year: int | None, source: str, notes: list[str]) -> pd.DataFrame:
    """A row for each year from the first count to the year to forecast, which is blank."""
    if year is not None:
        if year <= wide.index[0]:
            raise InputError(f"{source} has no counts before {year}.")
        if year > wide.index[-1] + MOST_YEARS_AHEAD:
            raise InputError(f"{year} is too far ahead: {source} ends in {wide.index[-1]}.")
        wide = wide[wide.index < year].dropna(axis="columns", how="all")
    wide = _without_lone_zeros(_from_first_run(wide, notes), notes)
    following = wide.index[-1] + 1
    if (parity := _only_run_parity(wide)) is not None:
        line = "odd" if parity else "even"
        if year is not None and year % 2 != parity:
            raise InputError(f"{source} has runs in {line} years only, so it says nothing about {year}.")
        notes.append(f"There are runs in {line} years only, as with pink salmon, so the forecast is of an {line} year.")
        wide, following = wide[wide.index % 2 == parity], following + (following - parity) % 2
    return wide.reindex(range(wide.index[0], (year or following) + 1))


def _from_first_run(wide: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """Years of zeros before a sizeable first run are years before the counting, or the stock, began."""
    runs = wide.sum(axis=1)
    first = int((runs > 0).argmax())
    is_a_few_fish = runs.iloc[first] <= FEW_FISH and float(runs.iloc[first]).is_integer()
    if first == 0 or is_a_few_fish:
        return wide
    notes.append(f"The years before {wide.index[first]} have no fish at all, and are left out.")
    return wide[first:]


def _without_lone_zeros(wide: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """One year of no fish at all, amid runs that never come near zero, is a year that was not counted."""
    runs = wide.sum(axis=1)
    if runs.all():
        return wide
    with_fish = runs[runs > 0]
    is_lone = (runs == 0) & (runs.shift(1) > 0) & (runs.shift(-1) > 0)
    is_a_few_fish = with_fish.min() <= FEW_FISH and (with_fish % 1 == 0).all()
    is_steady = with_fish.min() > with_fish.median() / 10 and is_lone.mean() < 0.2
    if not (is_lone.any() and is_steady) or is_a_few_fish:
        return wide
    notes.append(f"Taken as not counted, since no fish came between two ordinary runs: {listing(runs.index[is_lone])}.")
    return wide[~is_lone]


def _only_run_parity(wide: pd.DataFrame) -> int | None:
    """1 if fish came only in odd years, and 0 if only in even ones. The other years may be absent, or zero."""
    with_fish = wide.index[wide.sum(axis=1) > 0].to_numpy()
    steps = np.diff(with_fish)
    if len(with_fish) >= FEWEST_RUNS_IN_ALTERNATE_YEARS and not (steps % 2).any() and (steps == 2).mean() > 0.7:
        return int(with_fish[0] % 2)
    return None
