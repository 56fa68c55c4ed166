"""A reference point of a saved fit, as targets and advice take it."""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal

import numpy as np
import pandas as pd

from salmon_bayes.errors import InputError, listing, unknown
from salmon_bayes.inference.diagnostics import Diagnostics
from salmon_bayes.inference.draws import flat, stream
from salmon_bayes.reading.meaning import Meaning
from salmon_bayes.recruitment.input.data import ONE_STOCK, pick
from salmon_bayes.recruitment.model.curves import SPAWNER_POINTS
from salmon_bayes.recruitment.model.reference_points import Basis, Draws, arrays
from salmon_bayes.recruitment.model.residuals import productivity_by_brood
from salmon_bayes.recruitment.model.sampling import own_draws
from salmon_bayes.recruitment.report.cautions import cautions
from salmon_bayes.recruitment.report.sections import describe
from salmon_bayes.recruitment.report.wording import CURVE_NAMES
from salmon_bayes.results import netcdf
from salmon_bayes.results.estimates import distinct, select
from salmon_bayes.results.result import Result

Productivity = Literal["higher", "present", "average"]
PRODUCTIVITY_WORDS = {
    "higher": "at present or at average productivity, whichever gives the higher limit",
    "present": "at present productivity",
    "average": "at average productivity",
}


@dataclass(frozen=True, eq=False)
class FittedPoint:
    """`draws` are in the fit's order and its file's unit, and NaN where the stock cannot replace itself.

    `meaning` is of the fit's spawners, if it recorded one. `returning` is each brood's recruits times `per_recruit`,
    which puts them in the spawners' unit; it is empty where that is unknown.
    """

    name: str
    unit: Literal["eggs", "spawners"]
    draws: np.ndarray
    description: str
    cautions: list[str]
    diagnostics: Diagnostics | None
    meaning: Meaning | None
    per_recruit: float | None
    recruits_are_adults: bool
    returning: pd.Series

    @property
    def share_failing(self) -> float:
        return float(np.isnan(self.draws).mean())

    @property
    def is_in_females(self) -> bool:
        return self.unit == "spawners" and self.meaning is not None and self.meaning.females


def read_point(
    path: Path, point: str | None, stock: str | None, productivity: Productivity | None = None
) -> FittedPoint:
    """By default the fit's own limit, of its only stock. `productivity` matters for a drifting fit."""
    if point not in (None, *SPAWNER_POINTS):
        raise unknown("point", point, SPAWNER_POINTS)
    result = netcdf.read(path, lambda _: describe)
    if result.topic != "recruitment":
        raise InputError(f"{path} is a saved {result.topic} result, not a recruitment fit.")
    details, stock = result.details, _chosen_stock(result, stock, path.name)
    point = point or details["limit"]
    if point not in result.posterior:
        available = [name for name in SPAWNER_POINTS if name in result.posterior]
        why = "that curve has no peak" if point == "spawners_max" else f"its {details['recruits']} are in another unit"
        raise InputError(f"{path.name} has no {point}, as {why}. It has {listing(available)}.")
    curve = arrays(own_draws(result.posterior, stock))
    if np.isnan(curve["beta"]).all():
        raise InputError(f"{path.name} has no limit for {stock}, which has neither a series nor an area.")

    basis = Basis(details["curve"], details["mean_correction"], details["per_recruit"])
    broods = pd.DataFrame(select(result.data, stock=stock), columns=["year", "spawners", "recruits"])
    draws = basis.points(curve)[point]
    owner = "" if stock == ONE_STOCK else f" of {stock}"
    description = f"{point}{owner} in the {CURVE_NAMES[basis.curve]} fit '{path.name}'"
    description += ", with the mean correction" * basis.mean_correction
    if "drift" in curve and len(broods):
        productivity = productivity or "higher"
        average = basis.points(_at_average_productivity(result, stock, curve, broods))[point]
        draws = {"higher": np.fmax(draws, average), "present": draws, "average": average}[productivity]
        description += f", {PRODUCTIVITY_WORDS[productivity]}"
    returning = broods.set_index("year")["recruits"] * (basis.per_recruit or np.nan)
    return FittedPoint(
        point,
        details["spawners"],
        np.where(basis.replaces_itself(curve), draws, np.nan),
        description,
        cautions(select(result.tables["stocks"], stock=stock), bool(details["pooled"])),
        result.diagnostics,
        Meaning.from_json(details.get("meaning")),
        basis.per_recruit,
        details["recruits"] == "recruits",
        returning.dropna(),
    )


def _chosen_stock(result: Result, stock: str | None, source: str) -> str:
    stocks = distinct(result.tables["stocks"], "stock")
    if stock is not None and stocks != [ONE_STOCK]:
        return pick(stock, stocks)
    if stocks[1:]:
        raise InputError(f"{source} has several stocks. Give `stock`: one of {listing(stocks)}.")
    return stocks[0]


def _at_average_productivity(result: Result, stock: str, curve: Draws, broods: pd.DataFrame) -> Draws:
    own = {name: column.to_numpy() for name, column in broods.items()}
    if select(result.details["counts"], stock=stock):
        states = result.posterior.sel(stock=stock, year=own["year"])
        own |= {name: flat(states[name]) for name in ("spawners", "recruits")}
    rng = stream(result.seed or 0, "average productivity", stock)
    _, log_alphas = productivity_by_brood(result.details["curve"], curve, own, rng)
    return {**curve, "log_alpha": log_alphas.mean(axis=1)}
