"""The numbers of a table, each with its stock, year, age and what it holds. Every topic starts from these."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from salmon_bayes.errors import InputError, listing
from salmon_bayes.reading.cells.ages import TOTAL, in_order
from salmon_bayes.reading.cells.table import Table
from salmon_bayes.reading.description import UNITS, Column, Description
from salmon_bayes.reading.meaning import UNSTATED, Meaning

COVARIATE = "covariate"
_IDENTITY = ("stock", "year", "month", "day", "age", "holds")


@dataclass(frozen=True)
class Records:
    """`frame` has one row for each stock, year, age and `holds`; and for each `month` and `day`, if read by day.

    Its other columns are value (NaN for a blank), cv, low, high, species, year_of (empty if unsaid), header,
    row (the position in the table), mark (a remark such as "partial") and barred (by a flag). The stock is empty
    where the file names none, and the age is "total". `killed` is held as "harvest", and shares that are `out_of`
    a whole as "age_share". Covariates stay on their own rows.

    `columns` has each header that was read, with its description. `refused` has the stocks with bad cells.
    """

    frame: pd.DataFrame
    tables: Sequence[Table]
    descriptions: Sequence[Description]
    columns: Sequence[tuple[str, Column]]
    refused: dict[str, InputError] = field(default_factory=dict)

    @property
    def source(self) -> str:
        return " and ".join(dict.fromkeys(table.source for table in self.tables))

    @property
    def notes(self) -> list[str]:
        return list(dict.fromkeys(note for table in self.tables for note in table.notes))

    @property
    def dated(self) -> bool:
        return all(own.year or own.date or own.years_across for own in self.descriptions)

    @property
    def unused(self) -> list[str]:
        """The columns that played no part, as a message quotes them."""
        return list(dict.fromkeys(table.columns([column]) for table in self.tables for column in table.unused()))

    def header(self, holds: str) -> str | None:
        """Of the first column that holds this for all ages together."""
        return next((header for header, own in self.columns if own.holds == holds and own.age in ((), (TOTAL,))), None)

    def of_every_stock(self) -> "Records":
        for error in self.refused.values():
            raise error
        return self

    def meaning(
        self, holds: str, parts: Collection[str], ages: Iterable[str] = (), years: Iterable[int] = (), year_of: str = ""
    ) -> Meaning:
        """Of a series that `holds` this, and was made from the columns that hold the `parts`."""
        columns = [(header, own) for header, own in self.columns if own.holds in parts]
        sizes = {UNITS[own.unit] if own.unit else 1 if own.times else None for _, own in columns}
        values, years = self.frame["value"].to_numpy(), sorted(map(int, years))
        return Meaning(
            UNSTATED if holds == "count" else holds,
            bool(columns) and all(own.females for _, own in columns),
            max(filter(None, sizes), default=None),
            self.source,
            tuple(dict.fromkeys(header for header, _ in columns)),
            tuple(in_order(ages)),
            year_of or "return",
            (years[0], years[-1]) if years and self.dated else (),
            len(self.unused),
            bool((values % 1 == 0).sum() >= (values % 1 > 0).sum()),
        )


def joined(parts: Sequence[Records]) -> Records:
    """The records of several tables, whose rows are numbered on from one to the next."""
    if not parts[1:]:
        return parts[0]
    starts = np.cumsum([0, *(len(part.tables[0].rows) for part in parts)])
    frames = [part.frame.assign(row=part.frame["row"] + start) for part, start in zip(parts, starts, strict=False)]
    frame = pd.concat(frames, ignore_index=True)
    descriptions, tables = [part.descriptions[0] for part in parts], [part.tables[0] for part in parts]
    repeats = frame[are_repeats(*_identity(frame))]
    if len(repeats) and not all(own.add for own in descriptions):
        first = repeats.iloc[0]
        raise InputError(
            f"{tables[0].source}: two tables give the {first['holds']} of {first['stock']} in {first['year']}. Give "
            "each its own stock with 'name', or its own 'years'; or add = true in all, to add them up."
        )
    refused = {stock: error for part in parts for stock, error in part.refused.items()}
    frame = added_up(frame[~frame["stock"].isin(list(refused))], descriptions[0].partial_sums, tables[0])
    return Records(frame, tables, descriptions, [column for part in parts for column in part.columns], refused)


def group_numbers(*keys: np.ndarray) -> np.ndarray:
    """The same number for the rows whose keys are all the same, counting up as they first appear."""
    numbers = np.zeros(len(keys[0]), int)
    for key in keys:
        codes, distinct = pd.factorize(key, use_na_sentinel=False)
        numbers = pd.factorize(numbers * len(distinct) + codes)[0]
    return numbers


def are_repeats(*keys: np.ndarray) -> np.ndarray:
    """Whether an earlier row has the same keys."""
    numbers = group_numbers(*keys)
    return numbers <= np.maximum.accumulate(np.append(-1, numbers))[:-1]


def _identity(frame: pd.DataFrame) -> list[np.ndarray]:
    """Covariates, and rows that a flag bars, are never added to another row."""
    is_covariate = frame["holds"].to_numpy() == COVARIATE
    row = np.where(is_covariate | frame["barred"].to_numpy(), frame["row"], -1)
    keys = [frame[key].to_numpy() for key in _IDENTITY if key in frame]
    return [*keys, row, np.where(is_covariate, frame["header"], "")]


def added_up(frame: pd.DataFrame, partial_sums: bool, table: Table) -> pd.DataFrame:
    """The errors of the parts are taken as independent, and their limits are added."""
    identity = group_numbers(*_identity(frame))
    repeated = np.bincount(identity)[identity] > 1
    if not repeated.any():
        return frame
    parts = frame[repeated].assign(variance=lambda own: (own["cv"] * own["value"]) ** 2)
    groups = parts.groupby(identity[repeated], sort=False)
    sums = groups[["value", "variance", "low", "high"]].transform("sum", min_count=1)
    counts, sizes = groups[list(sums)].transform("count"), groups["value"].transform("size")
    sums = sums.where(counts.ge(counts["value"] if partial_sums else sizes, axis=0))
    if len(years := parts["year"][sums["value"].notna() & (counts["value"] < sizes)].unique()):
        table.notes.append(
            f"{table.source}: in the sums of {listing(sorted(years), 8)}, blank cells count as no fish. If they were "
            "not counted, those sums are too low, and partial_sums = false leaves them out."
        )
    cvs = np.sqrt(sums.pop("variance")) / sums["value"].where(sums["value"] > 0)
    whole = parts.drop(columns="variance").assign(**sums, cv=cvs, mark=groups["mark"].transform("max"))
    return pd.concat([frame[~repeated], whole[~are_repeats(identity[repeated])]]).sort_index()
