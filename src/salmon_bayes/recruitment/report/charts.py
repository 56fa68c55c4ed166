"""The figures of a recruitment report. Each `draw_` of one stock fills a panel."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from salmon_bayes.recruitment.model import curves
from salmon_bayes.recruitment.model.reference_points import SHARES, WANTED_CHANCE, arrays
from salmon_bayes.recruitment.model.sampling import own_draws
from salmon_bayes.reporting import figures
from salmon_bayes.results.estimates import select, statistics_by_column
from salmon_bayes.results.result import Result

Panel = Callable[[Result, str, Any, bool], None]
LABEL_SIZE = np.array([0.048, 0.042])  # of a year, as shares of the panel's width and height


def draw_panels(panel: Panel, result: Result, stocks: Sequence[str], figure: Any) -> None:
    """A stock that is `alone` has room for its years and a legend."""
    all_axes = figures.panels(figure, len(stocks))
    for stock, axes in zip(stocks, all_axes, strict=True):
        panel(result, stock, axes, len(stocks) == 1)
        if result.tables["stocks"][1:]:
            axes.set_title(figures.short(stock, 28))
        if stocks[1:]:
            axes.locator_params(nbins=3)
    if all_axes[0].get_legend_handles_labels()[0]:
        figures.legend_below(figure, all_axes[0])


def _column(rows: Sequence[dict[str, Any]], key: str) -> np.ndarray:
    return np.array([row[key] for row in rows], dtype=float)


def _mark_limit(result: Result, stock: str, span: Callable, line: Callable) -> None:
    for limit in result.rows(result.details["limit"], stock=stock):
        span(limit["q5"], limit["q95"], color=figures.ORANGE, alpha=0.12, linewidth=0)
        line(limit["q50"], color=figures.ORANGE, label="Limit, with its 90% interval")


def draw_curve(result: Result, stock: str, axes: Any, alone: bool) -> None:
    details, broods = result.details, select(result.data, stock=stock)
    spawners, recruits = _column(broods, "spawners"), _column(broods, "recruits")
    limits = [row["q50"] for row in result.rows(details["limit"], stock=stock)]
    levels = np.linspace(0, 1.1 * max(spawners.max(), *limits, 0), 80)
    draws = arrays(own_draws(result.posterior, stock))
    expected = curves.recruits(details["curve"], draws["log_alpha"][:, None], draws["beta"][:, None], levels)
    figures.band(axes, levels, statistics_by_column(expected), label="Curve in a median year")
    top = 1.1 * max(recruits.max(), np.median(expected, axis=0).max())
    if details["per_recruit"]:
        axes.plot(levels, levels / details["per_recruit"], "--", color=figures.GREY, linewidth=1, label="Replacement")
    _mark_limit(result, stock, axes.axvspan, axes.axvline)
    shades = _column(broods, "year") if details["dated"] else np.ones(len(broods))
    lightest = shades.min() - 0.4 * np.ptp(shades) - 1
    axes.scatter(
        spawners, recruits, 16 if alone else 8, shades, cmap="Greys", vmin=lightest, vmax=shades.max(), zorder=3
    )
    if alone and details["dated"]:
        _label_years(axes, broods, levels[-1], top)
    axes.set(
        xlim=(0, levels[-1]), ylim=(0, top), xlabel=details["spawners"].title(), ylabel=details["recruits"].title()
    )
    figures.plain_ticks(axes.xaxis)
    figures.plain_ticks(axes.yaxis)


def _label_years(axes: Any, broods: Sequence[dict[str, Any]], width: float, height: float) -> None:
    """The latest first, and none where it would cover another label or a dot."""
    dots = np.array([(brood["spawners"] / width, brood["recruits"] / height) for brood in broods])
    is_labelled = np.zeros(len(broods), dtype=bool)
    for index, brood in reversed(list(enumerate(broods))):
        offsets = dots - dots[index]
        covers_label = is_labelled & (abs(offsets) < LABEL_SIZE).all(axis=1)
        covers_dot = ((offsets > 0) & (offsets < LABEL_SIZE)).all(axis=1)
        if not (covers_label | covers_dot).any():
            is_labelled[index] = True
            point = brood["spawners"], brood["recruits"]
            axes.annotate(brood["year"], point, (3, 2), textcoords="offset points", fontsize=7, color=figures.INK)


def draw_profile(result: Result, stock: str, axes: Any, alone: bool) -> None:
    for index, share in enumerate(SHARES):
        rows = select(result.tables["profile"], stock=stock, share=share)
        label = f"{share:.0%} of the largest yield"
        axes.plot(_column(rows, "spawners"), _column(rows, "probability"), color=figures.colour(index), label=label)
    axes.axhline(WANTED_CHANCE, color=figures.GREY, linewidth=1, linestyle="--")
    axes.set(xlabel=result.details["spawners"].title(), ylabel="Chance", xlim=(0, None), ylim=(0, 1.02))
    figures.plain_ticks(axes.xaxis)
    figures.percent_ticks(axes.yaxis)


def draw_productivity(result: Result, stock: str, axes: Any, alone: bool) -> None:
    rows = select(result.tables["productivity"], stock=stock)
    years = _column(rows, "year")
    if result.details["productivity"] == curves.DRIFTING:
        figures.band(axes, years, rows)
    elif alone:
        figures.whiskers(axes, years, rows)
    else:
        axes.plot(years, _column(rows, "q50"), ".", color=figures.BLUE)
    axes.axhline(result.row("log_alpha", stock=stock)["q50"], color=figures.INK, linewidth=1, label="Fitted log_alpha")
    if per_recruit := result.details["per_recruit"]:
        axes.axhline(-np.log(per_recruit), color=figures.GREY, linewidth=1, linestyle="--", label="Bare replacement")
    axes.set(xlabel="Brood year", ylabel="log_alpha")
    figures.whole_ticks(axes.xaxis)


def draw_status(result: Result, stock: str, axes: Any, alone: bool) -> None:
    rows = select(result.tables["status"], stock=stock)
    if estimated := result.rows("spawners", stock=stock):
        figures.whiskers(axes, _column(estimated, "year"), estimated, label="Estimated spawners")
    else:
        axes.plot(
            _column(rows, "year"), _column(rows, "spawners"), "o", color=figures.BLUE, markersize=4 if alone else 2
        )
    axes.set_ylim(0, axes.get_ylim()[1])
    for limit in result.rows(result.details["limit"], stock=stock):
        axes.set_ylim(0, max(axes.get_ylim()[1], 1.1 * limit["q50"]))
    _mark_limit(result, stock, axes.axhspan, axes.axhline)
    axes.set(xlabel="Year", ylabel=result.details["spawners"].title())
    figures.plain_ticks(axes.yaxis)
    figures.whole_ticks(axes.xaxis)


def draw_by_river(rows: Sequence[dict[str, Any]], unit: str, figure: Any) -> None:
    """Limits on a log scale, with each river's `own` beside it if the rows have that."""
    axes = figure.subplots()
    figures.whiskers(axes, range(len(rows)), rows, across=True, label="From the other rivers")
    if "own" in rows[0]:
        axes.plot(
            _column(rows, "own"), range(len(rows)), "D", color=figures.ORANGE, markersize=4, label="From its own broods"
        )
        figures.legend_below(figure, axes)
    axes.set_yticks(range(len(rows)), [figures.short(row["stock"]) for row in rows])
    axes.set(xlabel=f"Limit ({unit})", ylim=(len(rows) - 0.5, -0.5), xscale="log")
    figures.plain_ticks(axes.xaxis, log=True)
