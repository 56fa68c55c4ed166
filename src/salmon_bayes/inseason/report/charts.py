"""This season among the past ones, and its estimate day by day."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from salmon_bayes.reporting import figures
from salmon_bayes.results.estimates import Row

RECENT = 5
SHOWN = (0.002, 0.995)  # of the usual run


def _window(curves: Row) -> tuple[np.datetime64, np.datetime64]:
    """The days on which nearly all the fish come, and today."""
    first, last = np.searchsorted(np.cumsum(curves["usual"]), SHOWN).tolist()
    today, dates = len(curves["so_far"]) - 1, np.array(curves["dates"], dtype="M8[D]")
    return dates[max(min(first, today) - 3, 0)], dates[min(max(last, today) + 3, len(dates) - 1)]


def _finish(figure: Any, axes: Any, curves: Row, label: str, goal: float | None) -> None:
    from matplotlib import dates

    if goal is not None:
        axes.axhline(goal, color=figures.ORANGE, linestyle="--", linewidth=1.2, label="Goal")
    axes.set(xlim=_window(curves), ylabel=label)
    axes.set_ylim(bottom=0)
    axes.xaxis.set_major_formatter(lambda value, _: f"{dates.num2date(value).day} {dates.num2date(value):%b}")
    figures.plain_ticks(axes.yaxis)
    figures.legend_below(figure, axes, 5)


def among_past_seasons(curves: Row, today: Row, figure: Any) -> None:
    axes, dates = figure.subplots(), np.array(curves["dates"], dtype="M8[D]")
    older, recent, day = curves["past"][:-RECENT], curves["past"][-RECENT:], len(curves["so_far"]) - 1
    for past, colour, label in ((older, "#cccccc", "Earlier seasons"), (recent, "#777777", f"The last {len(recent)}")):
        for number, curve in enumerate(past):
            axes.plot(dates, curve, color=colour, linewidth=0.8, label=None if number else label)
    axes.plot(dates[: day + 1], curves["so_far"], color=figures.INK, linewidth=2.4, label=str(today["year"]))
    if curves["so_far"][-1] or not today["is_index"]:
        figures.band(axes, dates[day:], curves["fan"], label="Expected")
    label, goal = ("Index so far", None) if today["is_index"] else ("Fish so far", _goal(today))
    # A few great years must not flatten this one.
    axes.set_ylim(top=1.1 * max(curves["fan"][-1]["q95"], np.median([curve[-1] for curve in recent]), goal or 0))
    _finish(figure, axes, curves, label, goal)


def _goal(today: Row) -> float | None:
    """On the scale of the run, which holds the harvest too."""
    return today["goal"] + today["harvested"] * (not today["is_index"]) if "goal" in today else None


def day_by_day(rows: Sequence[Row], curves: Row, today: Row, figure: Any) -> None:
    axes, dates = figure.subplots(), np.array([row["date"] for row in rows], dtype="M8[D]")
    figures.band(axes, dates, rows, label="The run, as estimated on each day")
    figures.whiskers(axes, dates[-1:], rows[-1:])
    if not today["is_index"]:
        axes.plot(dates, [row["counted"] for row in rows], color=figures.INK, label="Counted so far")
    _finish(figure, axes, curves, "Fish", _goal(today))


def track_record(rows: Sequence[Row], figure: Any) -> None:
    axes, years = figure.subplots(), [row["year"] for row in rows]
    figures.whiskers(axes, years, rows, label="Estimated on this date")
    axes.plot(years, [row["observed"] for row in rows], "D", color=figures.ORANGE, markersize=4, label="The run")
    axes.set(ylabel="Fish", ylim=(0, None))
    figures.whole_ticks(axes.xaxis)
    figures.plain_ticks(axes.yaxis)
    figures.legend_below(figure, axes)
