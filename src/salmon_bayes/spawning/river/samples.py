"""A river's yearly samples. The ages of a group are weighted by abundance; sample sizes give precision only."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from itertools import combinations

import numpy as np
import pandas as pd

from salmon_bayes.errors import InputError, listing
from salmon_bayes.fecundity.biology import CENTIMETRES
from salmon_bayes.fecundity.data import check_one_unit, likely_unit
from salmon_bayes.reading.ages import age_label, parse_age
from salmon_bayes.reading.cells import names
from salmon_bayes.reading.cells.source import Reading, read_table
from salmon_bayes.reading.cells.summaries import drop_summaries
from salmon_bayes.reading.cells.table import span
from salmon_bayes.reading.toml import DataFile
from salmon_bayes.spawning.river.data import counts_by_age, group_of_ages
from salmon_bayes.spawning.river.sample_counts import holds_abundance
from salmon_bayes.spawning.river.spec import River, same_fish

ROLES = ("year", "age", "count", "length", "measured", "female_share", "female_percent", "sexed")
SIZES = {"length": "measured", "female_share": "sexed"}
STAND_IN_SIZE = 10  # the fish that an age's usual value is worth, in a year when it was not sampled


def read_samples(
    river: River, file: DataFile, default_size: float, reading: Reading | None, before: int | None, notes: list[str]
) -> pd.DataFrame:
    """For each year before `before`, and each group: count, length (cm), measured, females, sexed and spread.

    Zero fish stand for no data. `spread` is the CV of length that comes from the group's mix of ages.
    """

    @cache
    def returns() -> pd.DataFrame:
        return counts_by_age(river, river.returns, reading, []) if river.returns else pd.DataFrame()

    rows, source = _rows(river, file, default_size, returns, notes), file.file.name
    rows["group"] = rows["age"].map(group_of_ages(river, rows["age"], source, notes))
    if rows["group"].isna().all():
        raise InputError(f"{source} has no samples of the groups {listing(river.groups)}.")
    _check_listed_ages(river, rows, source, notes)
    years, last = sorted(set(rows["year"])), np.inf if before is None else before - 1
    rows = rows[rows["year"] <= last].dropna(subset="group")
    if rows.empty:
        raise InputError(f"{source} has no samples before {before}.")

    groups = {
        group: _Ages(river, str(group), own.drop(columns="group").pivot(index="year", columns="age"), source, notes)
        for group, own in rows.groupby("group")
    }
    # The later years stay as blanks, so that every year of a backtest uses the same compiled model.
    combined = {group: ages.combined(returns).reindex(years) for group, ages in groups.items()}
    return pd.concat(combined, names=["group", "year"]).swaplevel().sort_index()


def _check_listed_ages(river: River, rows: pd.DataFrame, source: str, notes: list[str]) -> None:
    """An age that is never sampled leaves the others to stand for its group."""
    sampled = set(rows["age"])
    unread = [age for age in rows.loc[rows["group"].isna(), "age"].unique() if not parse_age(age)]
    for name, group in river.groups.items():
        listed = [age_label(age) for age in group.ages]
        absent = [age for age in listed if age not in sampled]
        if not 0 < len(absent) < len(listed):
            continue
        if unread:
            raise InputError(
                f"{source} has no rows for age {listing(absent)} of group {name}, and '{unread[0]}' is not an age. "
                "Correct that label, or the group's `ages`."
            )
        notes.append(f"{source} has no rows for age {listing(absent)}, so the other ages stand for all of {name}.")


def _rows(
    river: River, file: DataFile, default_size: float, returns: Callable[[], pd.DataFrame], notes: list[str]
) -> pd.DataFrame:
    table = read_table(file.file, file.reading())
    table.allow_roles((*ROLES, "sample_size"))
    year, age = table.require("year"), table.require("age", "group", "ocean_age")
    drop_summaries(table, year, age)
    years, ages = table.years(year), table.labels(age)
    at_sea = names.role_of(table.headers[age]) == "ocean_age"
    ages = [age_label(f"{label}SW" if at_sea and label.isdecimal() else label) for label in ages]
    table.refuse_repeats(zip(years, ages, strict=True), year, "year and age")
    frame = pd.DataFrame({"year": years, "age": ages})
    for role in ROLES[2:]:
        if (column := table.find(role)) is None:
            frame[role] = np.nan
        elif role.startswith("female"):
            frame[role] = table.shares(column)
        else:
            frame[role] = table.values(column, positive=role == "length")
    # By this header alone, since a column called just 'sample' may hold labels.
    column = table.named(table.chosen.get("sample_size", "sample size"))
    sample_size = pd.Series(np.nan if column is None else table.values(column), frame.index)
    described = f"samples of {span(years)}"
    if (column := table.find("length")) is not None and frame["length"].notna().any():
        check_one_unit(table, column, frame["length"].to_numpy())
        stated = names.unit_of(table.headers[column]) or river.length_unit
        unit = stated or likely_unit(frame["length"].median())
        frame["length"] *= CENTIMETRES[unit]
        described += f"; lengths {'in' if stated else 'assumed to be in'} {unit}"
    table.check()
    table.describe(described)
    notes += table.notes

    frame["female_share"] = frame["female_share"].fillna(frame.pop("female_percent"))
    frame = frame.fillna(dict.fromkeys(SIZES.values(), sample_size))
    if not holds_abundance(river, table, frame, returns, notes):
        frame["count"] = np.nan
    for trait, size in SIZES.items():
        if (frame[size].isna() & frame[trait].notna()).any():
            notes.append(f"{table.source}: where '{size}' is not given, it is taken as {default_size:g} fish.")
        frame[size] = frame[size].fillna(default_size) * frame[trait].notna()
    return frame


@dataclass(frozen=True)
class _Ages:
    """One group's samples. Each column of `wide` is a table of (year, age)."""

    river: River
    group: str
    wide: pd.DataFrame
    source: str
    notes: list[str]

    def combined(self, returns: Callable[[], pd.DataFrame]) -> pd.DataFrame:
        if len(ages := self.wide["count"].columns) == 1:
            own = self.wide.xs(ages[0], axis=1, level="age")
            females = own.pop("female_share").fillna(0) * own["sexed"]
            return own.assign(females=females, spread=0.0)
        counts = self._counts()
        total = counts.sum(axis=1, skipna=False)
        mix = self._mix(counts, returns)
        if mix is None:
            return total.to_frame("count").assign(length=np.nan, measured=0.0, females=0.0, sexed=0.0, spread=np.nan)
        share, sexed = self._mean("female_share", mix)
        # Eggs come from the females, so their mix of ages weights the lengths.
        females = _shares_of(mix * self._filled("female_share").T.fillna(share).T).fillna(mix)
        length, measured = self._mean("length", females)
        departures = self._filled("length").div(length, axis=0) - 1
        spread = np.sqrt((females * departures**2).sum(axis=1)).where(measured > 0)
        columns = {"length": length, "measured": measured, "females": share.fillna(0) * sexed, "sexed": sexed}
        return pd.DataFrame({"count": total, **columns, "spread": spread})

    def _counts(self) -> pd.DataFrame:
        """An age with no row had no fish, unless it is usually most of the group: then it was missed."""
        has_row = self.wide["sexed"].notna()
        counts = self.wide["count"].where(has_row, 0)
        if any(same_fish(*pair) for pair in combinations(counts.columns, 2)):  # the labels changed over the years
            return counts
        return counts.mask(~has_row & (_shares_of(counts).mean() > 0.5))

    def _mix(self, counts: pd.DataFrame, returns: Callable[[], pd.DataFrame]) -> pd.DataFrame | None:
        """Each age's share of the group's fish. None if that is unknown, and the river does not need it."""
        ages = list(counts.columns)
        mix = _shares_of(counts)
        if mix.isna().any(axis=None) and set(ages) <= set(returns().columns):
            mix = mix.fillna(_shares_of(returns().reindex(counts.index)[ages]))
            self.notes.append(f"{self.source}: with no count, the ages of {self.group} are weighted by their returns.")
        if mix.isna().all(axis=None):
            if self._is_used():
                raise InputError(
                    f"{self.source} does not say how common ages {listing(ages)} are in group {self.group}, and sample "
                    "sizes cannot tell. Add a column `count` with each age's abundance, or give each age its own group."
                )
            return None
        if len(unknown := mix.index[mix.isna().any(axis=1)]):
            self.notes.append(f"{self.source}: {self.group} takes its usual mix of ages in {listing(unknown, 8)}.")
        return mix.fillna(mix.mean())

    def _is_used(self) -> bool:
        group = self.river.groups[self.group]
        needs_length = self.river.requirement.unit == "eggs" and group.fecundity and not group.fecundity.given
        wanted = {
            "measured": needs_length and not group.length,
            "sexed": self.river.needs_sexes and not group.female_share,
        }
        return any(wanted[size] and (self.wide[size] > 0).any(axis=None) for size in wanted)

    def _filled(self, trait: str) -> pd.DataFrame:
        """With an age's usual value in the years when it was not sampled."""
        values, sizes = self.wide[trait], self.wide[SIZES[trait]]
        return values.where(sizes > 0).fillna((values * sizes).sum() / sizes.sum())

    def _mean(self, trait: str, mix: pd.DataFrame) -> tuple[pd.Series, pd.Series]:
        """The group's value in each year, and the size of a random sample that would be as precise."""
        values, sizes = self._filled(trait), self.wide[SIZES[trait]]
        mostly_sampled = mix.where(sizes > 0).sum(axis=1) >= 0.5
        known = values.columns[values.notna().all()]
        if mostly_sampled.any() and len(never := values.columns.difference(known)):
            self.notes.append(
                f"{self.source}: age {listing(never)} has no {trait}, so it takes that of the rest of {self.group}."
            )
        weights = _shares_of(mix[known])
        variance = (weights**2 / sizes[known].where(sizes > 0, STAND_IN_SIZE)).sum(axis=1)
        return (weights * values[known]).sum(axis=1).where(mostly_sampled), (1 / variance).where(mostly_sampled, 0)


def _shares_of(counts: pd.DataFrame) -> pd.DataFrame:
    """Each row's shares; NaN throughout a row that has a blank or no fish."""
    return counts.div(counts.sum(axis=1, skipna=False), axis=0)
