"""A file -> a checked table with a row for each stock, year and age."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from salmon_bayes.errors import InputError, listing
from salmon_bayes.reading.cells.ages import TOTAL, in_order, parse_age
from salmon_bayes.reading.cells.table import Table, span
from salmon_bayes.reading.guess.catches import FISH, MEASURES, catches_of

ONE_STOCK = "all"
KEYS = ["stock", "year", "age"]
TOTALS = ("", TOTAL, "totals", "all", "sum")
MOST_CELLS = 1000  # years times ages: the solution takes time as the cube of this


def records_of(table: Table) -> pd.DataFrame:
    """`KEYS` and the measures that the file has. What was assumed goes into the table's notes."""
    rows = catches_of(table)
    table.check()
    rows["stock"] = rows["stock"].replace("", ONE_STOCK)
    rows["age"] = rows["age"].mask(rows["age"].str.casefold().isin(TOTALS), TOTAL)
    given = [name for name in MEASURES if name in rows]
    rows = rows.reindex(columns=[*KEYS, *MEASURES])

    column_of = {role: column for column, role in table.roles.items()}
    table.refuse_repeats(rows[KEYS].itertuples(index=False), column_of["year"], "stock, year and age")
    for name, is_wrong, problem in _faults(rows):
        for row in np.flatnonzero(is_wrong).tolist():
            table.complain(row, column_of[name], f"'{table.shown(row, column_of[name])}' {problem}", problem)
    table.check()

    rows = rows.dropna(subset=[*FISH, "effort"], how="all")
    if rows.empty:
        raise InputError(f"{table.source} has no catch, count or marked fish in any row.")
    stocks = rows["stock"].nunique()
    table.describe(f"{listing(given)} in {span(rows['year'], gaps=False)}" + f", for {stocks} stocks" * (stocks > 1))
    rows = _with_blanks_settled(_by_age_or_in_total(rows, table.notes), table.notes)
    if (cells := (np.ptp(rows["year"]) + 1) * rows["age"].nunique()) > MOST_CELLS:
        raise InputError(
            f"{table.source} has {cells:,} combinations of year and age, and the most is {MOST_CELLS:,}. "
            "Join the rare ages, or leave out the earliest years."
        )
    return rows.dropna(axis=1, how="all")


def _faults(rows: pd.DataFrame) -> Iterator[tuple[str, pd.Series, str]]:
    """A column, the rows in which it cannot be right, and why."""
    marks = rows["marked"].notna() & rows["examined"].notna()
    yield "recaptured", (rows["recaptured"] > 0) & ~marks, "needs the fish `marked` and `examined` beside it."
    yield "recaptured", rows["recaptured"] > rows["examined"], "is more than were examined."
    yield "recaptured", (rows["recaptured"] > 0) & (rows["marked"] == 0), "were recaptured, but none was marked."
    yield "marked", rows["marked"] > rows["trapped"], "is more than were trapped."
    caught = rows[["killed", "released"]].sum(axis=1) > 0
    yield "effort", (rows["effort"] == 0) & caught, "means a closed fishery, but fish were caught. Leave it blank."
    for share in ("seen", "catch_share"):
        low, high = f"{share}_low", f"{share}_high"
        yield low, rows[low] > rows[share].fillna(rows[high]), "is above the share that it bounds."
        yield high, rows[high] < rows[share], "is below the share that it bounds."
        for end, other in ((low, high), (high, low)):
            yield end, rows[end].notna() & rows[[share, other]].isna().all(axis=1), f"needs `{share}` beside it."
    yield "seen", (rows["seen"] == 0) & (rows["counted"] > 0), "says that the count saw no fish, but it saw some."


def _by_age_or_in_total(rows: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """A stock that has rows for ages and for totals keeps its ages, unless some fish are known only in total."""
    ages = list(rows["age"].unique())
    ages = in_order(ages) if all(parse_age(age) or age == TOTAL for age in ages) else ages
    is_total = rows["age"] == TOTAL
    mixed = sorted(set(rows.loc[is_total, "stock"]) & set(rows.loc[~is_total, "stock"]))
    parts = [rows[~rows["stock"].isin(mixed)]]
    for stock in mixed:
        own = rows[rows["stock"] == stock]
        totals, by_age = own[own["age"] == TOTAL].set_index("year"), own[own["age"] != TOTAL]
        years = by_age.groupby("year")
        sums = years[list(FISH)].sum(min_count=by_age["age"].nunique())
        only_in_total = (totals[list(FISH)].notna() & sums.reindex(totals.index).isna()).any()
        if only_in_total.any():
            names = listing(only_in_total.index[only_in_total])
            notes.append(f"{of_stock(stock)}Some years have {names} only in total, so the ages are added up.")
            others = years[[name for name in MEASURES if name not in FISH]].mean()
            parts.append(totals.combine_first(sums.join(others)).assign(stock=stock, age=TOTAL).reset_index())
        else:
            notes.append(f"{of_stock(stock)}The rows of totals only fill in shares and effort that the ages lack.")
            parts.append(by_age.fillna(totals[list(MEASURES)].reindex(by_age["year"]).set_axis(by_age.index)))
    order = {"stock": list(rows["stock"].unique()), "age": ages}
    joined = pd.concat(parts)[[*KEYS, *MEASURES]]
    return joined.sort_values(KEYS, key=lambda key: _places(key, order.get(key.name)), ignore_index=True)


def _places(values: pd.Series, order: list[str] | None) -> pd.Series:
    return values if order is None else values.map({value: place for place, value in enumerate(order)})


def _with_blanks_settled(rows: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    def note(where: pd.Series, text: str) -> None:
        if where.any():
            notes.append(f"{text} ({where.sum():,} row{'s' * int(where.sum() > 1)}).")

    rows = rows.copy()
    for blank, other in (("released", "killed"), ("killed", "released")):
        alone = rows[blank].isna() & rows[other].notna()
        note(alone & rows[blank].notna().any(), f"A blank `{blank}` beside a number `{other}` is taken as 0")
        rows.loc[alone, blank] = 0
    rows["trapped"] = rows["trapped"].fillna(rows["marked"])

    saw_nothing = rows["seen"] == 0
    note(saw_nothing & rows["counted"].notna(), "A count whose `seen` is 0 is left out")
    rows.loc[saw_nothing, ["counted", "seen", "seen_low", "seen_high"]] = np.nan
    no_share = rows["catch_share"].isin([0]) & ~(rows["catch_share_high"] > 0)
    rows.loc[no_share, ["catch_share", "catch_share_low", "catch_share_high"]] = np.nan  # as written for a closure
    for share in ("seen", "catch_share"):
        ends = [f"{share}_low", f"{share}_high"]
        rows[share] = rows[share].fillna(rows[ends].mean(axis=1))
        has_range = rows[ends].notna().any(axis=1)
        for end in ends:
            rows[end] = rows[end].fillna(rows[share].where(has_range))

    seen = ["seen", "seen_low", "seen_high"]
    lacks_share = rows["counted"].notna() & rows["seen"].isna()
    source = rows.index.to_series().where(rows["seen"].notna())
    for keys in (["stock", "year"], ["stock", "age"]):
        groups = source.groupby([rows[key] for key in keys])
        source = groups.ffill().fillna(groups.bfill())
    borrows = lacks_share & source.notna()
    rows.loc[borrows, seen] = rows.loc[source[borrows].astype(int), seen].to_numpy()
    note(borrows, "A blank `seen` is taken from the same year, or else from the last year that has one")
    note(lacks_share & ~borrows, "A count with no `seen` is taken to see every fish")
    return rows


def of_stock(stock: str) -> str:
    """What a sentence about one stock starts with."""
    return "" if stock == ONE_STOCK else f"{stock}: "
