"""A river's yearly counts, gathered into its groups."""

from collections.abc import Iterable, Mapping

import pandas as pd

from salmon_bayes.errors import InputError, listing
from salmon_bayes.reading.cells.source import Reading
from salmon_bayes.reading.returns import TOTAL, read_returns, read_yearly_table
from salmon_bayes.reading.toml import DataFile
from salmon_bayes.spawning.river.spec import River


def group_of_ages(river: River, ages: Iterable[str], source: str, notes: list[str]) -> dict[str, str]:
    """Each age's group. Ages in no group are noted; a file of totals alone suits a river of one group."""
    ages = [age for age in dict.fromkeys(ages) if age != TOTAL]
    if river.takes_every_age or (not ages and len(river.groups) == 1):
        return dict.fromkeys(ages or [TOTAL], river.names[0])
    groups = {age: group for group in river.groups for age in river.ages_of(group) if age in ages}
    if strays := [age for age in ages if age not in groups]:
        notes.append(f"{source}: age {listing(strays)} is in no group of {river.name}, so those fish are not counted.")
    return groups


def require_every_group(river: River, groups: Mapping[str, str], source: str, ages: Iterable[str]) -> None:
    if absent := [group for group in river.groups if group not in groups.values()]:
        raise InputError(
            f"{source} has no counts for group {listing(absent)}; its ages are {listing(ages)}. "
            "Name the group after one of them, or list its `ages`."
        )


def counts_by_age(river: River, file: DataFile, reading: Reading | None, notes: list[str]) -> pd.DataFrame:
    """(year, age), for the river's own stock."""
    table = read_yearly_table(file.file, file.reading(reading))
    frame = read_returns(table).dropna(subset="count")
    notes += table.notes
    stocks = list(frame["stock"].unique())
    if len(stocks) > 1:
        wanted = (river.returns and river.returns.stock) or river.name
        frame = frame[frame["stock"].str.casefold() == wanted.casefold()]
        if frame.empty:
            raise InputError(f"{table.source} has several stocks ({listing(stocks)}), and none is '{wanted}'.")
    return frame.pivot(index="year", columns="age", values="count")


def counts_by_group(river: River, by_age: pd.DataFrame, source: str, notes: list[str]) -> pd.DataFrame:
    """(year, group), for the years in which every group was counted."""
    groups = group_of_ages(river, by_age.columns, source, notes)
    require_every_group(river, groups, source, by_age.columns)
    wide = by_age[list(groups)]
    if len(incomplete := wide.index[wide.isna().any(axis=1)]):
        notes.append(f"{source}: left out {listing(incomplete, 8)}, where an age is blank. Enter 0 if none came.")
    wide = wide.dropna()
    if wide.empty:
        raise InputError(f"{source} has no year with a count of every group.")
    return wide.T.groupby(groups).sum().T[river.names]
