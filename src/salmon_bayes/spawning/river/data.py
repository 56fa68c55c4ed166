"""A river's yearly samples and counts, gathered into its groups."""

from collections.abc import Iterable, Mapping

import numpy as np
import pandas as pd

from salmon_bayes.errors import InputError, listing
from salmon_bayes.fecundity.biology import CENTIMETRES
from salmon_bayes.fecundity.data import check_one_unit, likely_unit
from salmon_bayes.reading.ages import age_label
from salmon_bayes.reading.cells import names
from salmon_bayes.reading.cells.source import Reading, read_table
from salmon_bayes.reading.cells.summaries import drop_summaries
from salmon_bayes.reading.cells.table import span
from salmon_bayes.reading.returns import TOTAL, read_returns
from salmon_bayes.reading.toml import DataFile
from salmon_bayes.spawning.river.spec import River

ROLES = ("year", "age", "count", "length", "measured", "female_share", "female_percent", "sexed")


def group_of_ages(river: River, ages: Iterable[str], source: str, notes: list[str]) -> dict[str, str]:
    """Each age's group. Ages in no group are noted; a file of totals alone suits a river of one group."""
    ages = list(dict.fromkeys(ages))
    if ages == [TOTAL] and len(river.groups) == 1:
        return {TOTAL: river.names[0]}
    groups = {age: group for group in river.groups for age in river.ages_of(group) if age in ages}
    if strays := [age for age in ages if age not in groups and age != TOTAL]:
        notes.append(f"{source}: age {listing(strays)} is in no group of {river.name}, so those fish are not counted.")
    return groups


def read_counts(river: River, file: DataFile, reading: Reading | None, notes: list[str]) -> pd.DataFrame:
    """(year, group), for the years in which every group was counted."""
    table = read_table(file.file, file.reading(reading))
    frame = read_returns(table).dropna(subset="count")
    notes += table.notes
    stocks = list(frame["stock"].unique())
    if len(stocks) > 1:
        wanted = (river.returns and river.returns.stock) or river.name
        frame = frame[frame["stock"].str.casefold() == wanted.casefold()]
        if frame.empty:
            raise InputError(f"{table.source} has several stocks ({listing(stocks)}), and none is '{wanted}'.")
    groups = group_of_ages(river, frame["age"], table.source, notes)
    require_every_group(river, groups, table.source, frame["age"].unique())
    wide = frame.pivot(index="year", columns="age", values="count")[list(groups)]
    if len(incomplete := wide.index[wide.isna().any(axis=1)]):
        notes.append(f"{table.source}: left out {listing(incomplete, 8)}, where an age is blank. Enter 0 if none came.")
    wide = wide.dropna()
    if wide.empty:
        raise InputError(f"{table.source} has no year with a count of every group.")
    return wide.T.groupby(groups).sum().T[river.names]


def require_every_group(river: River, groups: Mapping[str, str], source: str, ages: Iterable[str]) -> None:
    if absent := [group for group in river.groups if group not in groups.values()]:
        raise InputError(
            f"{source} has no counts for group {listing(absent)}; its ages are {listing(ages)}. "
            "Name the group after one of them, or list its `ages`."
        )


def read_samples(river: River, file: DataFile, default_size: float, notes: list[str]) -> pd.DataFrame:
    """For each year and group: count, length (cm), measured, females and sexed. Zero fish stand for no data."""
    table = read_table(file.file, file.reading())
    table.allow_roles(ROLES)
    year, age = table.require("year"), table.require("age", "group", "ocean_age")
    drop_summaries(table, year, age)
    years, ages = table.years(year), table.labels(age)
    at_sea = names.role_of(table.headers[age]) == "ocean_age"
    ages = [age_label(f"{label}SW" if at_sea and label.isdecimal() else label) for label in ages]
    table.refuse_repeats(zip(years, ages, strict=True), year, "year and age")
    tops = {"female_share": 1, "female_percent": 100}
    values = {
        role: np.full(len(years), np.nan)
        if (column := table.find(role)) is None
        else table.values(column, 0, tops.get(role, np.inf), positive=role == "length")
        for role in ROLES[2:]
    }
    described = f"samples of {span(years)}"
    if (column := table.find("length")) is not None and np.isfinite(values["length"]).any():
        check_one_unit(table, column, values["length"])
        stated = names.unit_of(table.headers[column]) or river.length_unit
        unit = stated or likely_unit(float(np.nanmedian(values["length"])))
        values["length"] *= CENTIMETRES[unit]
        described += f"; lengths {'in' if stated else 'assumed to be in'} {unit}"
    table.check()
    table.describe(described)
    notes += table.notes

    frame = pd.DataFrame({"year": years, "age": ages, **values})
    frame["group"] = frame["age"].map(group_of_ages(river, ages, table.source, notes))
    share = frame["female_share"].fillna(frame["female_percent"] / 100)
    for size, value in (("measured", frame["length"]), ("sexed", share)):
        if (frame[size].isna() & value.notna()).any():
            notes.append(f"{table.source}: where '{size}' is not given, it is taken as {default_size:g} fish.")
        frame[size] = frame[size].fillna(default_size) * value.notna()
    frame = frame.assign(length=frame["length"] * frame["measured"], females=share * frame["sexed"])
    sums = frame.groupby(["year", "group"])[["count", "length", "measured", "females", "sexed"]].sum(min_count=1)
    if sums.empty:
        raise InputError(f"{table.source} has no samples of the groups {listing(river.groups)}.")
    return sums.assign(length=sums["length"] / sums["measured"])
