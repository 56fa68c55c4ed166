"""Draws of each river -> a result's posterior, estimates and tables."""

from collections.abc import Iterable, Iterator

import numpy as np
import xarray as xr

from salmon_bayes.abundance.history import cv_between
from salmon_bayes.abundance.input.rivers import Region
from salmon_bayes.abundance.model.fish import Draws
from salmon_bayes.abundance.model.solver import Solution
from salmon_bayes.abundance.report.stocks import Stock, stocks_of
from salmon_bayes.inference.draws import dataset
from salmon_bayes.reading.cells.ages import TOTAL
from salmon_bayes.results.estimates import Row, statistics_by_column
from salmon_bayes.results.result import Result

KEPT = ("run", "spawners")  # the shares follow from the run


def assemble(region: Region, rivers: Iterable[Draws], count: int) -> tuple[xr.Dataset, list[Row]]:
    ages = [*(age for age in region.ages if age != TOTAL), TOTAL]
    shape = (count, len(region.rivers), len(region.years), len(ages))
    kept = {name: np.empty(shape, dtype=np.float32) for name in KEPT}
    estimates: dict[str, list[Row]] = {}
    for place, draws in enumerate(rivers):
        for name, values in _quantities(draws, region.ages):
            if name in kept:
                kept[name][:, place] = values
            years, columns = np.nonzero(np.isfinite(values[0]))
            rows = statistics_by_column(values[:, years, columns]) if len(years) else []
            estimates.setdefault(name, []).extend(
                {"name": name, "stock": draws.river.stock, "year": region.years[year], "age": ages[column], **row}
                for year, column, row in zip(years, columns, rows, strict=True)
            )
    coords = {"stock": [river.stock for river in region.rivers], "year": region.years, "age": ages}
    posterior = dataset({name: (tuple(coords), values) for name, values in kept.items()}, coords)
    for name in KEPT:
        posterior[name].attrs["units"] = "fish"
    return posterior, [row for rows in estimates.values() for row in rows]


def _quantities(draws: Draws, ages: list[str]) -> Iterator[tuple[str, np.ndarray]]:
    """Each as (draw, year, age), with the total last, and NaN where the river has none."""
    river, is_an_age = draws.river, np.array(ages) != TOTAL

    def with_total(values: np.ndarray) -> np.ndarray:
        total = np.where(river.present, values, 0).sum(axis=-1, keepdims=True)
        total = np.where(river.present.any(axis=1, keepdims=True), total, np.nan)
        return np.concatenate([np.where(river.present, values, np.nan)[..., is_an_age], total], axis=-1)

    run = with_total(draws.run)
    yield "run", run
    yield "spawners", with_total(draws.spawners)
    yield "catch_share", with_total(river.caught) / np.maximum(run, 1)
    yield "trap_share", with_total(river["trapped"]) / np.maximum(run, 1)


def year_rows(region: Region, solution: Solution) -> list[Row]:
    """What each year's estimate rests on."""
    rows = []
    for solved in solution.rivers:
        river, cuts = solved.evidence.river, solved.evidence.cuts_by_year()
        flags = {
            "counted": river.years_with("counted", "recaptured"),
            "closed": river.closed,
            "informed": river.years_with(*river.observed),
            "probability_cut_short": cuts["catch"].round(3),
            "probability_washed_out": cuts["trap"].round(3),
        }
        for year in np.flatnonzero(river.present.any(axis=1)):
            own = {name: values[year] for name, values in flags.items()}
            rows.append({"stock": river.stock, "year": region.years[year], **own})
    return rows


def run_rows(result: Result) -> list[Row]:
    """A run table, as `forecast` and `recruitment` read one. Its ages share out the median of the total."""
    stocks = stocks_of(result)
    ages = dict.fromkeys(age for stock in stocks for age in stock.ages)
    blank = dict.fromkeys(("stock", "year", "spawners", "spawners_cv", "run", "run_cv", *ages))
    return [
        blank | {"stock": stock.name, "year": year} | (_medians(stock, year) if flags["informed"] else {})
        for stock in stocks
        for year, flags in stock.flags.items()
    ]


def _medians(stock: Stock, year: int) -> Row:
    row: Row = {}
    for name in KEPT:
        total = stock.total(name, year)
        row |= {name: round(total["q50"]), f"{name}_cv": round(float(cv_between(total["q10"], total["q90"])), 3)}
    by_age = {age: stock.estimates["run", age][year]["q50"] for age in stock.ages}
    return row | {age: round(row["run"] * fish / max(sum(by_age.values()), 1)) for age, fish in by_age.items()}
