"""What is known by year beside the days: a forecast before the season, and the runs of which the days are an index."""

import os
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import ndtr, ndtri

from salmon_bayes.errors import InputError, listing
from salmon_bayes.forecast.input.request import Request
from salmon_bayes.forecast.input.series import ONE_STOCK
from salmon_bayes.forecast.input.stocks import read_stocks
from salmon_bayes.forecast.model.student import MEDIAN, NODES
from salmon_bayes.forecast.report.sections import describe
from salmon_bayes.inference.draws import flat
from salmon_bayes.reading.cells.ages import TOTAL
from salmon_bayes.reading.cells.source import Reading, Source
from salmon_bayes.reading.meaning import Meaning
from salmon_bayes.results import netcdf
from salmon_bayes.results.estimates import PROBABILITIES, QUANTILES, Row, select
from salmon_bayes.results.result import Result

FEWEST_DRAWS = 20


@dataclass(frozen=True)
class Given:
    """One stock's forecast, as quantiles at `NODES`. `year` is None if it does not say which it is for.

    `past` has its forecasts of earlier years, and `totals` the runs that it was made from.
    """

    year: int | None
    quantiles: np.ndarray
    past: dict[int, np.ndarray] = field(default_factory=dict)
    totals: dict[int, float] = field(default_factory=dict)
    meaning: Meaning | None = None

    def by_year(self, year: int, unit: float | None) -> dict[int, np.ndarray]:
        """For a season of this `year`, whose counts stand for `unit` fish each."""
        if self.year not in (None, year):
            raise InputError(
                f"The forecast is for {self.year}, but the season is {year}. Make it again with --year {year}, or "
                f"give a date in {self.year} with --on."
            )
        if self.quantiles[MEDIAN] <= 0:
            raise InputError("The forecast is of no fish, so the counts cannot update it. Leave out --forecast.")
        usable = {past: own for past, own in self.past.items() if own[MEDIAN] > 0} | {year: self.quantiles}
        return {year: own * self.times(unit) for year, own in usable.items()}

    def times(self, unit: float | None) -> float:
        return ((self.meaning and self.meaning.fish_per_unit) or 1) / (unit or 1)


def given_forecasts(forecast: Any) -> dict[str, Given]:
    """By stock, from a saved or fresh forecast, from `forecast.runs.Runs`, or from draws of the total."""
    if isinstance(forecast, str | os.PathLike):
        forecast = netcdf.read(Path(forecast), lambda _: describe)
    if isinstance(forecast, Result):
        if forecast.topic != "forecast":
            raise InputError(f"--forecast takes a result of `forecast`, but this is one of `{forecast.topic}`.")
        return {stock: _of_result(forecast, stock) for stock in forecast.posterior["stock"].values.tolist()}
    if hasattr(forecast, "coming"):  # importing `Runs` would load pydantic
        past = {run.year: _of_draws(run.draws[TOTAL]) for run in forecast.past}
        coming, totals = forecast.coming, forecast.counts.sum(axis=1, skipna=False).dropna().to_dict()
        return {ONE_STOCK: Given(coming.year, _of_draws(coming.draws[TOTAL]), past, totals, forecast.meaning)}
    return {ONE_STOCK: Given(None, _of_draws(forecast))}


def _of_result(result: Result, stock: str) -> Given:
    returns = result.posterior["returns"].sel(stock=stock, age=TOTAL)
    past = {row["year"]: _of_row(row) for row in select(result.tables.get("backtest", []), stock=stock, age=TOTAL)}
    counts = pd.DataFrame(select(result.data, stock=stock)).pivot(index="year", columns="age", values="count")
    totals = counts.sum(axis=1, skipna=False).dropna().to_dict()
    year, meaning = result.row("returns", stock=stock)["year"], Meaning.from_json(result.details.get("meaning"))
    return Given(year, _of_draws(flat(returns)), past, totals, meaning)


def _of_draws(draws: Any) -> np.ndarray:
    try:
        values = np.ravel(np.asarray(draws, dtype=float))
    except (TypeError, ValueError):
        values = np.empty(0)
    if len(values) < FEWEST_DRAWS or not (np.isfinite(values) & (values >= 0)).all():
        raise InputError(
            f"Give as the forecast a result of `forecast`, its folder, or at least {FEWEST_DRAWS} draws of the total."
        )
    return np.quantile(values, ndtr(NODES), method="hazen")


def _of_row(row: Row) -> np.ndarray:
    """Beyond the outermost quantiles, the tails are log-normal."""
    scores, values = ndtri(PROBABILITIES), np.array([row[name] for name in QUANTILES])
    logs = np.log(np.maximum(values, 1e-6 * values.max() + 1e-300))
    slope = (logs[-1] - logs[0]) / (scores[-1] - scores[0])
    return np.exp(np.interp(NODES, scores, logs) + slope * (NODES - np.clip(NODES, scores[0], scores[-1])))


def read_runs(source: Source, decimal: str | None) -> tuple[dict[str, dict[int, float]], Meaning, list[str]]:
    """Each stock's total by year, read as `forecast` reads it; what they are; and the reader's notes."""
    found = read_stocks(Request(source, Reading(decimal=decimal)))
    runs = {}
    for stock in found.readable:
        totals = np.sum(list(stock.counts.values()), axis=0).tolist()
        runs[stock.name] = {stock.first_year + row: own for row, own in enumerate(totals) if np.isfinite(own)}
    return runs, found.meaning, found.notes


def matching(stock: str, names: Sequence[str], is_alone: bool, what: str) -> str | None:
    """Which of another file's stocks is this one. One stock on each side need not be named alike."""
    found = [name for name in names if name.casefold() == stock.casefold()]
    if found or not is_alone:
        return next(iter(found), None)
    if len(names) == 1:
        return names[0]
    raise InputError(f"The {what} has {listing(names)}, but not '{stock}'. Name the stock alike in both.")
