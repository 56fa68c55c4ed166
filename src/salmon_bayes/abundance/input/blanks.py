"""What a table leaves open: blank cells, and totals beside ages. Each assumption gets a note."""

import numpy as np
import pandas as pd

from salmon_bayes.errors import listing
from salmon_bayes.reading.cells.ages import TOTAL, in_order
from salmon_bayes.reading.description import SHARES
from salmon_bayes.reading.guess.catches import FISH, MEASURES

ONE_STOCK = "all"
KEYS = ["stock", "year", "age"]


def by_age_or_in_total(rows: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """A stock that has rows for ages and for totals keeps its ages, unless some fish are known only in total."""
    ages = in_order(rows["age"])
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


def with_blanks_settled(rows: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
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
    for share in SHARES:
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
