"""The forecast's figures."""

from typing import Any

import numpy as np

from salmon_bayes.forecast.report.answer import meaning_of, noun
from salmon_bayes.reading.ages import younger_sibling
from salmon_bayes.reading.returns import TOTAL
from salmon_bayes.reporting import figures
from salmon_bayes.results.estimates import Row, distinct, select
from salmon_bayes.results.result import Result

_WIDEST_RANGE = 10_000  # of a log axis, so that a reconstruction's 0.0001 fish does not flatten the rest
_BANDS = (("q2.5", "q97.5", 0.18), ("q10", "q90", 0.25), ("q25", "q75", 0.45))


def _counts(result: Result, stock: str, age: str) -> dict[int, float]:
    rows = [row for row in select(result.data, stock=stock) if row["count"] is not None]
    own = {row["year"]: row["count"] for row in rows if row["age"] == age}
    if own or age != TOTAL:
        return own
    parts = [_counts(result, stock, part) for part in distinct(result.rows("returns", stock=stock), "age")[:-1]]
    return {year: sum(part[year] for part in parts) for year in parts[0] if all(year in part for part in parts)}


def _least_shown(counts: dict[int, float]) -> float:
    """A log axis cannot show zero, so it stands a little below the smallest other count."""
    positive = [count for count in counts.values() if count > 0] or [1]
    return max(min(positive) / 2, max(positive) / _WIDEST_RANGE)


def _unit(result: Result) -> str:
    fish_per_count = result.details.get("fish_per_count") or meaning_of(result).fish_per_unit or 1
    named: dict[float, str] = {1: "", 1000: ", thousands", 1_000_000: ", millions"}
    return named.get(fish_per_count, f", in units of {fish_per_count:,.10g}")


def _bars(axes: Any, positions: list[float], rows: list[Row], width: float, colour: str, least: float) -> None:
    for low, high, alpha in _BANDS:
        ends = (np.maximum([row[key] for row in rows], least) for key in (low, high))
        axes.vlines(positions, *ends, color=colour, alpha=alpha, linewidth=width)
    axes.plot(
        positions,
        np.maximum([row["q50"] for row in rows], least),
        "_",
        color=colour,
        markersize=width,
        markeredgewidth=2,
    )


def _finish(result: Result, figure: Any, panels: list[Any], ages: list[str]) -> None:
    for axes, age in zip(panels, ages, strict=True):
        axes.set_title("Total" if age == TOTAL else f"Age {age}")
        figures.plain_ticks(axes.yaxis, log=True)
        figures.whole_ticks(axes.xaxis)
    figure.supxlabel("Return year", fontsize="medium")
    figure.supylabel(f"{noun(result).capitalize()}{_unit(result)} (log scale)", fontsize="medium")


def history(result: Result, stock: str, ages: list[str], figure: Any) -> None:
    panels = figures.panels(figure, len(ages))
    for axes, age in zip(panels, ages, strict=True):
        counts, forecast = _counts(result, stock, age), result.row("returns", stock=stock, age=age)
        step = 2 if len({year % 2 for year in counts}) == 1 else 1  # joins the runs of pink salmon
        years, least = range(min(counts, default=forecast["year"]), forecast["year"], step), _least_shown(counts)
        values = np.maximum([counts.get(year, np.nan) for year in years], least)
        axes.plot(years, values, ".-", color=figures.INK, linewidth=0.8, markersize=4)
        _bars(axes, [forecast["year"]], [forecast], 7, figures.ORANGE, least)
    _finish(result, figure, panels, ages)


def backtest(result: Result, stock: str, ages: list[str], figure: Any) -> None:
    panels = figures.panels(figure, len(ages))
    for axes, age in zip(panels, ages, strict=True):
        rows = select(result.tables["backtest"], stock=stock, age=age)
        years, least = [row["year"] for row in rows], _least_shown(_counts(result, stock, age))
        _bars(axes, years, rows, min(8, 100 / max(len(rows), 1)), figures.BLUE, least)
        axes.plot(years, np.maximum([row["observed"] for row in rows], least), "o", color=figures.INK, markersize=3.5)
    _finish(result, figure, panels, ages)


def sibling_pairs(result: Result, stock: str, ages: list[str]) -> list[tuple[str, str]]:
    counted = distinct(select(result.data, stock=stock), "age")
    return [(age, younger) for age in ages if (younger := younger_sibling(age, counted))]


def siblings(result: Result, stock: str, pairs: list[tuple[str, str]], figure: Any) -> None:
    for axes, (age, younger) in zip(figures.panels(figure, len(pairs)), pairs, strict=True):
        older, earlier = _counts(result, stock, age), _counts(result, stock, younger)
        years = [year for year in older if year - 1 in earlier]
        x = np.maximum([earlier[year - 1] for year in years], _least_shown(earlier))
        y = np.maximum([older[year] for year in years], _least_shown(older))
        axes.scatter(x, y, c=np.linspace(0.3, 1, len(years)), cmap="Greys", vmin=0, vmax=1, s=16)
        forecast = result.row("returns", stock=stock, age=age)
        if forecast["year"] - 1 in earlier:
            sibling = max(earlier[forecast["year"] - 1], _least_shown(earlier))
            _bars(axes, [sibling], [forecast], 7, figures.ORANGE, _least_shown(older))
        axes.set(xlabel=f"Age {younger} fish a year earlier{_unit(result)}", ylabel=f"Age {age} fish{_unit(result)}")
        for axis in (axes.xaxis, axes.yaxis):
            figures.plain_ticks(axis, log=True)
        axes.tick_params(axis="x", labelrotation=30)
