"""The figures of the runs."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from salmon_bayes.abundance.report.stocks import Stock
from salmon_bayes.reading.cells.ages import TOTAL
from salmon_bayes.reporting import figures
from salmon_bayes.reporting.blocks import Block, Chart
from salmon_bayes.results.estimates import Row

BANDS = "The line is the median, and the bands hold 50% and 90% of the probability."
SHARES = {"catch_share": "caught", "trap_share": "trapped"}
MOST_POINTS = 400
RELEASED = "#F0C987"


def of_runs(stocks: Sequence[Stock]) -> list[Block]:
    height = 3.6 if len(stocks) == 1 else 0.6 + 2.2 * figures.panel_rows(len(stocks))
    caption = f"Each year's run, with what was recorded. {BANDS}"
    blocks: list[Block] = [Chart("runs", caption, partial(_draw_runs, stocks), height)]
    for name, verb in SHARES.items():
        if having := [stock for stock in stocks if stock.has(name)]:
            released = " It counts released fish, so it can pass 100%." * (name == "catch_share")
            caption = f"The share of the run that was {verb}: bands for all ages, and a line for each.{released}"
            blocks.append(Chart(f"share-{verb}", caption, partial(_draw_shares, having, name), height))
    return blocks


def _draw_runs(stocks: Sequence[Stock], figure: Any) -> None:
    panels = figures.panels(figure, len(stocks))
    for axes, stock in zip(panels, stocks, strict=True):
        _draw_run(axes, stock)
        _finish(axes, stock, len(stocks))
        figures.plain_ticks(axes.yaxis)
    figure.supylabel("Fish", fontsize="medium")
    _legend(figure, panels)


def _draw_run(axes: Any, stock: Stock) -> None:
    years = stock.years
    figures.band(axes, years, [stock.total("run", year) for year in years], label="Run")
    killed, released, counted, trapped = map(stock.series, ("killed", "released", "counted", "trapped"))
    if np.nansum(killed):
        _bars(axes, years, 0, killed, figures.ORANGE, "Killed")
    if np.nansum(released):
        _bars(axes, years, killed, killed + released, RELEASED, "Released")
    if np.isfinite(counted).any():
        label = "Counted after the fishery" if stock.counted_after else "Counted"
        axes.plot(years, counted, "o", color=figures.INK, markersize=3.5, label=label)
    if np.isfinite(trapped).any():
        axes.plot(years, trapped, "s", color=figures.GREEN, markersize=3.5, label="Trapped")
    if closed := [year for year in years if stock.flags[year]["closed"]]:
        axes.plot(closed, np.zeros(len(closed)), "x", color=figures.ORANGE, markersize=4, clip_on=False, label="Closed")


def _bars(axes: Any, years: Sequence[int], low: Any, high: Any, colour: str, label: str) -> None:
    """As one shape, which is drawn far faster than a rectangle for each year."""
    edges = np.add.outer(years, [-0.35, 0.35, np.nan]).ravel()
    low, high = (np.repeat(np.broadcast_to(end, len(years)), 3) for end in (low, high))
    axes.fill_between(edges, low, high, color=colour, linewidth=0, label=label)


def _draw_shares(stocks: Sequence[Stock], name: str, figure: Any) -> None:
    panels = figures.panels(figure, len(stocks))
    ages = list(dict.fromkeys(age for stock in stocks for age in stock.ages))
    blank = dict.fromkeys(("q5", "q25", "q50", "q75", "q95"), np.nan)
    for axes, stock in zip(panels, stocks, strict=True):
        for age in (*stock.ages, TOTAL):
            rows = [stock.estimates.get((name, age), {}).get(year, blank) for year in stock.years]
            if age == TOTAL:
                figures.band(axes, stock.years, rows, figures.INK, "All ages")
            else:
                colour, medians = figures.colour(ages.index(age)), [row["q50"] for row in rows]
                axes.plot(stock.years, medians, color=colour, linewidth=0.9, label=figures.short(age))
        _finish(axes, stock, len(stocks))
        figures.percent_ticks(axes.yaxis)
    figure.supylabel(f"Share {SHARES[name]}", fontsize="medium")
    _legend(figure, panels)


def _finish(axes: Any, stock: Stock, panels: int) -> None:
    axes.set(ylim=(0, None), title=figures.short(stock.name, 28) if panels > 1 else "")
    figures.whole_ticks(axes.xaxis)


def _legend(figure: Any, panels: Sequence[Any]) -> None:
    marks = {label: mark for axes in panels for mark, label in zip(*axes.get_legend_handles_labels(), strict=True)}
    figure.legend(marks.values(), marks.keys(), loc="outside lower center", ncols=6)


def of_hidden(hidden: Sequence[Row]) -> Chart:
    caption = "Runs predicted without their counts, with 80% intervals. Most should cross the diagonal."
    return Chart("hidden-counts", caption, partial(_draw_hidden, hidden[:: -(-len(hidden) // MOST_POINTS)]))


def _draw_hidden(rows: Sequence[Row], figure: Any) -> None:
    axes = figure.subplots()
    counted, low, middle, high = (
        np.maximum([row[key] for row in rows], 1) for key in ("observed", "q10", "q50", "q90")
    )
    axes.vlines(counted, low, high, color=figures.BLUE, linewidth=0.8, alpha=0.6)
    axes.plot(counted, middle, "o", color=figures.BLUE, markerfacecolor="white", markersize=3.5)
    ends = [counted.min(), counted.max()]
    axes.plot(ends, ends, color=figures.GREY, linewidth=1, zorder=0)
    axes.set(xlabel="The run that the count gives", ylabel="Predicted from the catch")
    for axis in (axes.xaxis, axes.yaxis):
        figures.plain_ticks(axis, log=True)
