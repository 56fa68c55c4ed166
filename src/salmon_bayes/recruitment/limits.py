"""A reference point of a saved fit, as targets and advice take it."""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal

import numpy as np

from salmon_bayes.errors import InputError, listing, unknown
from salmon_bayes.inference.diagnostics import Diagnostics
from salmon_bayes.inference.draws import flat
from salmon_bayes.recruitment.input.rows import ONE_STOCK, pick
from salmon_bayes.recruitment.model.curves import SPAWNER_POINTS
from salmon_bayes.recruitment.report.cautions import cautions
from salmon_bayes.recruitment.report.sections import describe
from salmon_bayes.recruitment.report.wording import CURVE_NAMES
from salmon_bayes.results import netcdf
from salmon_bayes.results.estimates import distinct, select


@dataclass(frozen=True, eq=False)
class FittedPoint:
    """`draws` are in the fit's order, and leave out the `share_without` in which the point does not exist."""

    name: str
    unit: Literal["eggs", "spawners"]
    draws: np.ndarray
    share_without: float
    description: str
    cautions: list[str]
    diagnostics: Diagnostics | None


def read_point(path: Path, point: str | None, stock: str | None) -> FittedPoint:
    """By default the fit's own limit, of its only stock."""
    if point not in (None, *SPAWNER_POINTS):
        raise unknown("point", point, SPAWNER_POINTS)
    result = netcdf.read(path, lambda _: describe)
    if result.topic != "recruitment":
        raise InputError(f"{path} is a saved {result.topic} result, not a recruitment fit.")
    details, stocks = result.details, distinct(result.tables["stocks"], "stock")
    if stock is None and stocks[1:]:
        raise InputError(f"{path.name} has several stocks. Give `stock`: one of {listing(stocks)}.")
    stock = stocks[0] if stock is None or stocks == [ONE_STOCK] else pick(stock, stocks)
    point = point or details["limit"]
    if point not in result.posterior:
        available = [name for name in SPAWNER_POINTS if name in result.posterior]
        why = "that curve has no peak" if point == "spawners_max" else f"its {details['recruits']} are in another unit"
        raise InputError(f"{path.name} has no {point}, as {why}. It has {listing(available)}.")
    if np.isnan(result.posterior["beta"].sel(stock=stock)).all():
        raise InputError(f"{path.name} has no limit for {stock}, which has neither a series nor an area.")
    draws = flat(result.posterior[point].sel(stock=stock))
    owner = "" if stock == ONE_STOCK else f" of {stock}"
    corrected = ", with the mean correction" if details["mean_correction"] else ""
    return FittedPoint(
        point,
        details["spawners"],
        draws[np.isfinite(draws)],
        float(np.isnan(draws).mean()),
        f"{point}{owner} in the {CURVE_NAMES[details['curve']]} fit '{path.name}'{corrected}",
        cautions(select(result.tables["stocks"], stock=stock), bool(details["pooled"])),
        result.diagnostics,
    )
