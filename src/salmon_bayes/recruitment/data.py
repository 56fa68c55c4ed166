"""A file of pairs, a brood table or a run table -> each stock's broods."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from salmon_bayes.errors import InputError, listing, unknown
from salmon_bayes.reading.ages import Age
from salmon_bayes.reading.cells import names
from salmon_bayes.reading.cells.source import Reading, Source
from salmon_bayes.reading.cells.summaries import drop_summaries, is_all_ages
from salmon_bayes.reading.cells.table import Table
from salmon_bayes.reading.returns import read_yearly_table
from salmon_bayes.recruitment import broods
from salmon_bayes.recruitment.headers import CVS, Columns, age_of, recognise
from salmon_bayes.recruitment.runs import COUNTS, RunTable
from salmon_bayes.recruitment.series import year_step

ONE_STOCK = "all"
PAIRS, BROOD_TABLE, RUN_TABLE = "pairs", "a brood table", "a run table"
NUMBERS = (*COUNTS, "recruits", "returns", "aged", *CVS)
MOST_BROODS = 500
LARGEST_CV = 3
PINK_AGE = 2


@dataclass(frozen=True)
class Stock:
    """`broods` has the year, spawners and recruits that can be fitted. `spawners` has every counted year.

    `notes` are about `broods`. Without years, the file's row numbers stand in their place.
    """

    name: str
    species: str
    broods: pd.DataFrame
    spawners: pd.Series
    run_table: RunTable | None
    notes: list[str]


@dataclass(frozen=True)
class Stocks:
    """`spawner_word` is spawners or eggs, and `recruit_word` is recruits or smolts."""

    source: str
    stocks: list[Stock]
    dated: bool
    spawner_word: str
    recruit_word: str
    notes: list[str]


@dataclass(frozen=True)
class Ages:
    """What turns a table's ages into total ages: that of all the fish, or the years before going to sea."""

    return_age: int | None = None
    smolt_age: int | None = None


def read_stocks(source: Source, reading: Reading, ages: Ages, only: str | None = None) -> Stocks:
    """`only` leaves the other stocks unread, so that their faults do not matter."""
    if reading.layout not in (None, "brood", "return"):
        raise unknown("layout", reading.layout, ("brood", "return"))
    table = read_yearly_table(source, reading)
    columns = recognise(table)
    roles = columns.roles
    clock = roles.get("brood_year", roles.get("year"))
    drop_summaries(table, roles.get("spawners", roles.get("eggs", 0)) if clock is None else clock, roles.get("age"))
    if only is not None and "stock" in roles:
        labels = _labels(table, roles)["stock"]
        only = pick(only, labels.unique())
        table.keep((labels == only).tolist())
    frame, by_age = _rows(table, columns, clock)
    if only is not None:
        frame["stock"] = only
    layout = _layout(table, roles, frame, by_age, reading.layout)
    frame = frame.fillna({"run" if layout == RUN_TABLE else "recruits": frame["returns"]})
    if layout == RUN_TABLE and frame[["harvest", "run"]].isna().all(axis=None):
        frame["run"] = by_age.sum(axis=1, min_count=1)
    by_age = by_age.set_axis(_years_from_brood(table, by_age.columns, layout, ages), axis=1)

    in_order = [rows.sort_values("year") for _, rows in frame.groupby("stock", sort=False)]
    stocks = [_stock(rows, by_age.loc[rows.index], layout, clock is not None, ages, table.source) for rows in in_order]
    found = [f"{role.replace('_', ' ')} in '{table.headers[column]}'" for role, column in roles.items()]
    found += [f"ages {listing(age.label for age in columns.ages.values())}"] if columns.ages else []
    table.describe(f"{layout}{f' of {len(stocks)} stocks' if stocks[1:] else ''}; {', '.join(found)}")
    words = "eggs" if "eggs" in roles else "spawners", "smolts" if "smolts" in roles else "recruits"
    return Stocks(table.source, stocks, clock is not None, *words, table.notes)


def pick(wanted: str, labels: Iterable[str]) -> str:
    """The stock of this name, whatever its case and spacing."""
    labels = list(labels)
    found = [label for label in labels if label == wanted]
    found = found or [label for label in labels if names.squeezed(label) == names.squeezed(wanted)]
    found = found or [label for label in labels if label.casefold().startswith(f"{wanted.casefold()} (")]
    if len(found) != 1:
        raise unknown("stock", wanted, found or labels)
    return found[0]


def _labels(table: Table, roles: dict[str, int]) -> pd.DataFrame:
    """A name that several species share is followed by the species."""
    stocks = table.labels(roles["stock"]) if "stock" in roles else [ONE_STOCK] * len(table.rows)
    species = table.labels(roles["species"], required=False) if "species" in roles else [""] * len(stocks)
    sharing = Counter(name for name, kind in set(zip(stocks, species, strict=True)) if kind)
    labels = [f"{name} ({kind})" if sharing[name] > 1 else name for name, kind in zip(stocks, species, strict=True)]
    return pd.DataFrame({"stock": labels, "species": species})


def _rows(table: Table, columns: Columns, clock: int | None) -> tuple[pd.DataFrame, pd.DataFrame]:
    """A row for each stock and year: its numbers, and its ages."""
    roles = columns.roles
    frame = _labels(table, roles).assign(year=table.row_numbers if clock is None else table.years(clock))
    positions = {{"eggs": "spawners", "smolts": "recruits"}.get(role, role): column for role, column in roles.items()}
    counts = [positions[name] for name in (*COUNTS, "recruits", "returns") if name in positions]
    in_percent = [c for c in columns.ages if any(str(cell).endswith("%") for cell in table.cells(c))]
    mark = table.settle_decimal_mark([*counts, *(column for column in columns.ages if column not in in_percent)])
    for name in NUMBERS:
        if name not in positions:
            frame[name] = np.nan
        else:
            frame[name] = _cvs(table, positions[name]) if name in CVS else table.values(positions[name], mark=mark)
    by_age = pd.DataFrame(
        {
            age: table.values(column, high=100) if column in in_percent else table.values(column, mark=mark)
            for column, age in columns.ages.items()
        },
        index=frame.index,
    )
    is_used = pd.Series(table.values(roles["use"], high=1) != 0 if "use" in roles else True, index=frame.index)
    if not is_used.all():
        table.notes.append(f"{table.source}: left out {(~is_used).sum():,} rows whose flag for use is 0.")
    keys = frame[["stock", "year"]]
    if "age" in roles and not columns.ages:
        keys = keys.assign(age=table.labels(roles["age"]))
        by_age = _ages_down_the_rows(table, roles, mark)
    hint = "" if "stock" in roles else " If they are different stocks, give --column stock=HEADER."
    wanted = [key if used and key[1] > 0 else None for key, used in zip(keys.values.tolist(), is_used, strict=True)]
    table.refuse_repeats((key and tuple(key) for key in wanted), clock or 0, " and ".join(keys.columns[1:]), hint)
    table.check()
    frame, by_age = frame[is_used], by_age[is_used]
    if frame.empty:
        raise InputError(f"{table.source} has no rows to fit.")
    if "age" in keys:
        years = [frame["stock"], frame["year"]]
        if (frame.groupby(years)[list(NUMBERS)].nunique() > 1).any(axis=None):
            raise InputError(
                f"{table.source} has a row for each age, but a year's spawners, harvest or run differ between its "
                "rows. Give the year's total, and put each age's fish in a column `count`."
            )
        by_age = by_age.groupby(years, sort=False).first()
        frame = frame.groupby(["stock", "year"], sort=False, as_index=False).first()
    return frame.reset_index(drop=True), by_age.reset_index(drop=True)


def _ages_down_the_rows(table: Table, roles: dict[str, int], mark: str) -> pd.DataFrame:
    """A column for each age. With no column of counts, each year has one age, and all its fish are of it."""
    labels = table.labels(roles["age"])
    for row, label in enumerate(labels):
        if label and not is_all_ages(label) and age_of(label) is None:
            table.complain(row, roles["age"], f"'{label[:40]}' is not an age. Enter one such as 4 or 1.2.")
    ages = [age_of(label) for label in labels]
    if "count" not in roles and len(set(ages)) > 1:
        raise InputError(f"{table.source} has a row for each age. Name its fish with --column count=HEADER.")
    counts = table.values(roles["count"], mark=mark) if "count" in roles else np.ones(len(ages))
    return pd.DataFrame(
        {age: np.where([own == age for own in ages], counts, np.nan) for age in dict.fromkeys(ages) if age}
    )


def _cvs(table: Table, column: int) -> np.ndarray:
    cvs = table.values(column, high=100)
    has_sign = any(str(cell).endswith("%") for cell in table.cells(column))
    if has_sign or (np.isfinite(cvs).any() and np.nanmedian(cvs) > 1):
        table.notes.append(f"{table.source}: read '{table.headers[column]}' as percentages.")
        return cvs / 100
    for row in np.flatnonzero(cvs > LARGEST_CV).tolist():
        table.complain(row, column, f"{cvs[row]:g} is too large for a CV. Enter 0.2 for 20%, as in the other rows.")
    return cvs


def _layout(table: Table, roles: dict[str, int], frame: pd.DataFrame, by_age: pd.DataFrame, stated: str | None) -> str:
    has_ages, has_recruits = len(by_age.columns) > 0, "recruits" in roles or "smolts" in roles
    has_runs = "harvest" in roles or "run" in roles
    if "year" not in roles and "brood_year" not in roles:
        if not has_recruits and "returns" not in roles:
            raise InputError(
                f"{table.source} needs a column of recruits or smolts, or else a column of years. Its columns are: "
                f"{table.columns()}. Rename one, or give --column recruits=HEADER or --column year=HEADER."
            )
        return PAIRS
    if stated == "return" or (has_runs and not has_recruits and stated is None and "brood_year" not in roles):
        if not (has_runs or has_ages or "returns" in roles):
            raise InputError(f"{table.source} needs a column of the harvest or the run, to be a run table.")
        return RUN_TABLE
    if not (has_ages or has_recruits or "returns" in roles):
        raise InputError(
            f"{table.source} has no column for the recruits or smolts, no ages, and no harvest or run by year of "
            f"return. Its columns are: {table.columns()}. Rename one, or give --column recruits=HEADER."
        )
    if stated is None and "brood_year" not in roles and not has_recruits:
        # A run is never less than its own spawners, but a brood's recruits sometimes are.
        totals = by_age.sum(axis=1, min_count=1) if has_ages else frame["returns"]
        falls_short = (totals < 0.9 * frame["spawners"]).mean()
        if not 0.05 < falls_short < 0.9:
            raise InputError(
                f"{table.source}: cannot tell whether a row's fish are the offspring of its spawners, or the run of "
                "that year. Give --layout brood for the first, or --layout return for the second."
            )
        table.notes.append(f"{table.source}: took the years as brood years; --layout return changes this.")
    return BROOD_TABLE if has_ages and "smolts" not in roles else PAIRS


def _years_from_brood(table: Table, columns: Iterable[Age], layout: str, ages: Ages) -> list[int]:
    """In a brood table, only the differences between sea ages matter."""
    years = []
    for age in columns:
        if age.years_from_brood is not None:
            years.append(age.years_from_brood)
        elif layout != RUN_TABLE:
            years.append(age.rank)
        elif age.years_at_sea is not None and ages.smolt_age is not None:
            years.append(ages.smolt_age + age.years_at_sea + 1)
        else:
            raise InputError(
                f"{table.source}: the age {age.label} does not say which brood the fish are from. Give total ages, "
                "or for sea ages give --smolt-age: the usual years in the river."
            )
    if layout == RUN_TABLE and 0 in years:
        raise InputError(f"{table.source}: fish cannot return at a total age of 0.")
    return years


def _stock(rows: pd.DataFrame, by_age: pd.DataFrame, layout: str, dated: bool, ages: Ages, source: str) -> Stock:
    name = str(rows["stock"].iloc[0])
    notes: list[str] = []
    if len(rows) > MOST_BROODS:
        raise InputError(f"{source} has over {MOST_BROODS} rows for one stock. Give --column stock=HEADER.")
    rows, by_age = rows.set_index("year"), by_age.set_axis(rows["year"])
    spawners, recruits, run_table = rows["spawners"], rows["recruits"], None
    if layout == RUN_TABLE:
        run_table = RunTable(rows[list(NUMBERS)], by_age)
        if by_age.empty:
            run_table = replace(run_table, by_age=_one_age(run_table, ages, source))
        spawners, recruits = run_table.spawners, run_table.recruits()
        if (short := rows["run"] < 0.9 * rows["spawners"]).mean() > 0.5:
            raise InputError(
                f"{source}: the run is less than its own spawners in {listing(rows.index[short], 5)}. Give both in "
                "one unit; or, if that column is not the run, say what it is with --column ROLE=HEADER."
            )
    elif layout == BROOD_TABLE:
        summed = broods.from_brood_table(by_age).reindex(rows.index)
        # A total stands alone in a brood that has no ages.
        recruits = recruits.fillna(summed).where(summed.notna() | (by_age.isna().all(axis=1) & (recruits > 0)))
    pairs = pd.DataFrame({"spawners": spawners, "recruits": recruits.reindex(rows.index)}).reset_index()
    usable = broods.usable(pairs, dated, layout != PAIRS, notes)
    return Stock(name, max(rows["species"]), usable, spawners.dropna(), run_table, notes)


def _one_age(run_table: RunTable, ages: Ages, source: str) -> pd.DataFrame:
    years = run_table.run[run_table.run > 0].index.to_numpy()
    if ages.return_age is None and year_step(years) != PINK_AGE:
        raise InputError(
            f"{source} has runs but no ages, so they cannot be traced to their broods. Add a column for each age, "
            f"or give --return-age if all the fish return at one age ({PINK_AGE} for pink salmon)."
        )
    return pd.DataFrame({ages.return_age or PINK_AGE: run_table.run})
