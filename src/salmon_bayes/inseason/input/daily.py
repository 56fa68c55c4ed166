"""The reader's records -> each stock's dates, with the count and the harvest of each."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from salmon_bayes.errors import InputError, listing, unknown
from salmon_bayes.forecast.input.series import ONE_STOCK
from salmon_bayes.reading.meaning import Meaning
from salmon_bayes.reading.records import Records

COUNTS = ("count", "counted", "trapped", "spawners", "run", "index", "smolts")


@dataclass(frozen=True)
class Daily:
    """Each stock's rows have date, count and harvest. `refused` gives the reason for a stock that has bad cells."""

    source: str
    stocks: dict[str, pd.DataFrame]
    refused: dict[str, str]
    meaning: Meaning
    notes: list[str]


def daily_of(records: Records, stock: str | None = None, seen: float = 1) -> Daily:
    """The harvest is cut to the share of the fish that the counter has `seen`, so that the two can be added."""
    frame = records.frame.assign(stock=records.frame["stock"].replace("", ONE_STOCK))
    held = [holds for holds in frame["holds"].unique() if holds in COUNTS]
    if len(held) != 1:
        raise InputError(
            f"{records.source}: daily counts need columns that hold one of {listing(COUNTS)}, and may have a harvest."
        )
    names = [*frame["stock"].unique(), *records.refused]
    chosen = [name for name in names if stock is None or name.casefold() == str(stock).strip().casefold()]
    if not chosen:
        raise unknown("stock", stock, names)
    frame = frame[frame["stock"].isin(chosen) & frame["holds"].isin([*held, "harvest"])]
    if any(own.year or own.years_across for own in records.descriptions):
        frame = frame.assign(year=frame["year"] + _is_after_new_year(frame))
    frame = _dated(frame, records.source)

    sums = frame.groupby(["stock", "date", "holds"], sort=False)["value"].sum(min_count=1)  # over any ages
    wide = sums.unstack("holds").reindex(columns=[*held, "harvest"]).set_axis(["count", "harvest"], axis="columns")
    wide["harvest"] *= seen
    if held == ["run"]:  # before fishing, so the harvest is in it already
        wide["count"] -= wide["harvest"].fillna(0)
    by_stock = dict(list(wide.reset_index().groupby("stock", sort=False)))
    refused = {name: str(error) for name, error in records.refused.items() if name in chosen}
    stocks = {name: by_stock[name].sort_values("date") for name in chosen if name in by_stock}
    meaning = records.meaning(held[0], held, years=frame["year"].unique())
    return Daily(records.source, stocks, refused, meaning, records.notes)


def _is_after_new_year(frame: pd.DataFrame) -> pd.Series:
    """Where the year stands apart from the days, a January that follows December belongs to the next year."""
    seasons = [frame[key] for key in ("stock", "year", "holds", "age")]
    before = frame["month"].groupby(seasons).shift()
    is_oldest_first = (frame["day"].groupby(seasons).diff() < 0).mean() < 0.5
    return ((before >= 10) & (frame["month"] <= 3) & is_oldest_first).groupby(seasons).cummax()


def _dated(frame: pd.DataFrame, source: str) -> pd.DataFrame:
    """A table with years across has a row for 29 February in every year."""
    months = ((frame["year"] - 1970) * 12 + frame["month"] - 1).to_numpy(int).astype("M8[M]")
    dates = months.astype("M8[D]") + (frame["day"].to_numpy(int) - 1).astype("m8[D]")
    exists = dates.astype("M8[M]") == months
    if len(years := frame["year"][~exists & (np.nan_to_num(frame["value"]) != 0)].unique()):
        raise InputError(f"{source} has fish on 29 February of {listing(years)}, which had no such day.")
    return frame.assign(date=dates.astype("M8[s]"))[exists]
