"""A checked table -> each river's arrays, on one grid of years and ages."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from salmon_bayes.abundance.model.river import River
from salmon_bayes.errors import AmbiguousInput, Choice, InputError, unknown
from salmon_bayes.reading.guess.catches import MEASURES

COUNTED = ("before", "after")
NEEDS_SHARE = {
    "caught": "A catch alone cannot give the run. Add a column `catch_share`, the share of the run that is caught, "
    "with `catch_share_low` and `catch_share_high` if you can; or counts in some years; or counted rivers like it.",
    "trapped": "A trap alone cannot give the run. Add `marked`, `examined` and `recaptured` in some years; or give "
    "the trap's fish as `counted`, with the share that it takes as `seen`.",
}
NOTHING_SEEN = "No fish were caught, counted or trapped."


@dataclass(frozen=True)
class Region:
    years: list[int]
    ages: list[str]
    rivers: list[River]
    refused: dict[str, str]  # each stock that cannot be estimated, and why


def region_of(table: pd.DataFrame, counted: str | None, priors: Mapping[str, float]) -> Region:
    """A river's own years run from its first row to its last."""
    _check_counted(table, counted)
    years, ages = list(range(table["year"].min(), table["year"].max() + 1)), list(table["age"].unique())
    numbers = table.reindex(columns=list(MEASURES)).to_numpy(dtype=float)
    all_years, all_ages = table["year"].to_numpy() - years[0], pd.Index(ages).get_indexer(table["age"])
    rivers = []
    for stock, rows in table.groupby("stock", sort=False).indices.items():
        year, age = all_years[rows], all_ages[rows]
        grids = np.full((len(MEASURES), len(years), len(ages)), np.nan)
        grids[:, year, age] = numbers[rows].T
        present = np.zeros(grids.shape[1:], dtype=bool)
        present[year.min() : year.max() + 1, np.unique(age)] = True
        rivers.append(River(stock, dict(zip(MEASURES, grids, strict=True)), present, counted == "after", priors))
    refused = _without_scale(rivers)
    if len(refused) == len(rivers):
        raise InputError(" ".join(dict.fromkeys(refused.values())))
    return Region(years, ages, [river for river in rivers if river.stock not in refused], refused)


def _check_counted(table: pd.DataFrame, counted: str | None) -> None:
    if counted not in (None, *COUNTED):
        raise unknown("value of --counted", counted, COUNTED)
    if counted is None and {"counted", "killed"} <= set(table):
        raise AmbiguousInput(
            "There are both counts and catches. Give --counted before if the fish are counted on their way to the "
            "fishery, or --counted after if the count is of those that it left.",
            Choice("--counted", COUNTED),
        )


def _without_scale(rivers: list[River]) -> dict[str, str]:
    """A catch or a trap gives a run only once its share is known: in that river, or in another."""
    scaled = {river.stock for river in rivers if river.has_own_scale}
    known_shares: set[str] = set()
    while True:
        known_shares |= {kind for r in rivers if r.stock in scaled for kind in NEEDS_SHARE if r.has(kind)}
        borrowers = {river.stock for river in rivers if any(map(river.has, known_shares))} - scaled
        if not borrowers:
            break
        scaled |= borrowers
    return {
        river.stock: next((reason for kind, reason in NEEDS_SHARE.items() if river.has(kind)), NOTHING_SEEN)
        for river in rivers
        if river.stock not in scaled
    }
