"""A river's yearly counts, gathered into its groups."""

from collections.abc import Iterable, Mapping, Sequence

import pandas as pd

from salmon_bayes.errors import InputError, listing
from salmon_bayes.reading.ages import parse_age
from salmon_bayes.reading.cells.source import Reading
from salmon_bayes.reading.returns import TOTAL, read_run_table, read_yearly_table
from salmon_bayes.reading.toml import DataFile
from salmon_bayes.spawning.river.files import Spawners
from salmon_bayes.spawning.river.spec import River
from salmon_bayes.spawning.wording import fish_of

SAME_TOTAL = 0.02
NAME_THE_AGES = "Head its column with the age, or give a column for each."


def group_of_ages(river: River, ages: Iterable[str], source: str, notes: list[str]) -> dict[str, str]:
    """Each age's group. Ages in no group are noted; a file of totals alone suits a river of one group."""
    ages = [age for age in dict.fromkeys(ages) if age != TOTAL]
    if river.takes_every_age or (not ages and len(river.groups) == 1):
        return dict.fromkeys(ages or [TOTAL], river.names[0])
    groups = {age: group for group in river.groups for age in river.ages_of(group) if age in ages}
    if strays := [age for age in ages if age not in groups]:
        notes.append(f"{source}: age {listing(strays)} is in no group of {river.name}, so those fish are not counted.")
    return groups


def total_taken_as_an_age(river: River, ages: Iterable[str], source: str, remedy: str = NAME_THE_AGES) -> list[str]:
    """A caution, where a file of totals stands for a river's one group, and that is only some of the ages."""
    (name, *others), has_ages = river.names, any(age != TOTAL for age in ages)
    if others or has_ages or not any(map(parse_age, river.ages_of(name))):
        return []
    return [
        f"{source} gives no ages, so all its fish are taken as {fish_of(name)}. If it includes other ages, that is too "
        f"many. {remedy}"
    ]


def require_every_group(river: River, groups: Mapping[str, str], source: str, ages: Iterable[str]) -> None:
    if absent := [group for group in river.groups if group not in groups.values()]:
        raise InputError(
            f"{source} has no counts for group {listing(absent)}; its ages are {listing(ages)}. "
            "Name the group after one of them, or list its `ages`."
        )


def own_stock(stocks: Sequence[str], stated: str | None, river: str, source: str) -> str:
    """A file's only stock is the river's, unless another is `stated`."""
    if stated is None and not stocks[1:]:
        return stocks[0]
    wanted = stated or river
    for stock in stocks:
        if stock.casefold() == wanted.casefold():
            return stock
    named = listing(filter(None, stocks), 8)
    raise InputError(
        f"{source} has no stock '{wanted}'. " + (f"Its stocks are {named}." if named else "It names none.")
    )


def counts_by_age(
    river: River, file: DataFile, reading: Reading | None, notes: list[str], of_spawners: bool = False
) -> pd.DataFrame:
    """(year, age), for the river's own stock. A table with both its run and its spawners gives the kind asked for."""
    table = read_yearly_table(file.file, file.reading(reading))
    read = read_run_table(table, of_spawners=of_spawners)
    notes += table.notes
    counts, stocks = read.counts.dropna(subset="count"), [*read.counts["stock"].unique(), *read.refused]
    stated = file.stock if isinstance(file, Spawners) else None
    stock = own_stock(stocks, stated, (river.returns and river.returns.stock) or river.name, table.source)
    if stock in read.refused:
        raise InputError(read.refused[stock])
    by_age = counts[counts["stock"] == stock].pivot(index="year", columns="age", values="count")
    if of_spawners:
        spawners = read.spawners[read.spawners["stock"] == stock].set_index("year")["value"].dropna()
        ages_over_spawners = (by_age.sum(axis=1) / spawners).median()
        if len(spawners) and not abs(ages_over_spawners - 1) < SAME_TOTAL:
            header = read.records.header("spawners")
            notes.append(f"{table.source}: past spawners are those of the column '{header}'.")
            return spawners.to_frame(TOTAL)
    return by_age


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
