"""The figures of many stocks. Their panels share one set of axes, since hundreds would take minutes to draw."""

from collections import defaultdict
from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from salmon_bayes.abundance.report.charts import RELEASED, SHARES
from salmon_bayes.abundance.report.stocks import Stock
from salmon_bayes.reading.cells.ages import TOTAL
from salmon_bayes.reporting import figures, words
from salmon_bayes.reporting.blocks import Block, Chart

ACROSS, DOWN = 5, 10
WIDE, HIGH = 0.92, 0.72  # the part of its cell that a panel fills


def of_runs(stocks: Sequence[Stock]) -> list[Block]:
    years = min(stock.years[0] for stock in stocks), max(stock.years[-1] for stock in stocks)
    blocks: list[Block] = []
    for number, start in enumerate(range(0, len(stocks), ACROSS * DOWN)):
        page = stocks[start : start + ACROSS * DOWN]
        caption = (
            f"Runs of stocks {start + 1} to {start + len(page)}, from {years[0]} to {years[1]}, with 90% intervals. "
            "Dark bars are the fish killed, pale bars those released, and dots those counted or trapped. Each panel "
            "runs from 0 to the number after its name."
        )
        name = f"runs-{number + 1}" if number else "runs"
        blocks.append(Chart(name, caption, partial(_draw_page, page, years), 0.95 * -(-len(page) // ACROSS)))
    for name, verb in SHARES.items():
        if any(stock.has(name) for stock in stocks):
            caption = f"The share {verb} in the median stock that was open. The band holds 80% of the stocks."
            blocks.append(Chart(f"share-{verb}", caption, partial(_draw_shares, stocks, name)))
    return blocks


def _draw_page(stocks: Sequence[Stock], years: tuple[int, int], figure: Any) -> None:
    axes = figure.subplots()
    axes.set(xlim=(0, ACROSS), ylim=(-((len(stocks) - 1) // ACROSS) - 0.05, 1))
    axes.set_axis_off()
    for place, stock in enumerate(stocks):
        row, column = divmod(place, ACROSS)
        _draw_panel(axes, stock, column + WIDE * (np.array(stock.years) - years[0] + 0.5) / (np.ptp(years) + 1), -row)
        label = f"{figures.short(stock.name, 20)}  {words.number(_top(stock), 2)}"
        axes.text(column, HIGH + 0.04 - row, label, fontsize=6.5, in_layout=False)


def _top(stock: Stock) -> float:
    return max(1, *(stock.total("run", year)["q75"] for year in stock.years))


def _draw_panel(axes: Any, stock: Stock, x: np.ndarray, floor: float) -> None:
    top = _top(stock)

    def height(fish: Any) -> np.ndarray:
        return floor + HIGH * np.minimum(np.array(fish) / top, 1)

    low, middle, high = (height([stock.total("run", y)[key] for y in stock.years]) for key in ("q5", "q50", "q95"))
    killed, released, counted, trapped = map(stock.series, ("killed", "released", "counted", "trapped"))
    axes.fill_between(x, low, high, color=figures.BLUE, alpha=0.2, linewidth=0)
    for fish, colour in ((killed + released, RELEASED), (killed, figures.ORANGE)):
        axes.vlines(x, floor, height(np.nan_to_num(fish)), color=colour, linewidth=2)
    axes.plot(x, middle, color=figures.BLUE, linewidth=0.9)
    axes.plot(x, height(np.where(np.isnan(counted), trapped, counted)), "o", color=figures.INK, markersize=1.6)


def _draw_shares(stocks: Sequence[Stock], name: str, figure: Any) -> None:
    shares: dict[str, dict[int, list[float]]] = defaultdict(lambda: defaultdict(list))
    for stock in stocks:
        for age in (*stock.ages, TOTAL):
            for year, row in stock.estimates.get((name, age), {}).items():
                if stock.total(name, year).get("q50"):
                    shares[age][year].append(row["q50"])
    axes = figure.subplots()
    for index, (age, by_year) in enumerate(shares.items()):
        years = sorted(by_year)
        low, middle, high = np.transpose([np.quantile(by_year[year], [0.1, 0.5, 0.9]) for year in years])
        if age == TOTAL:
            axes.fill_between(years, low, high, color=figures.INK, alpha=0.12, linewidth=0)
            axes.plot(years, middle, color=figures.INK, label="All ages")
        else:
            axes.plot(years, middle, color=figures.colour(index), linewidth=0.9, label=figures.short(age))
    axes.set(ylim=(0, None), ylabel=f"Share {SHARES[name]}")
    figures.percent_ticks(axes.yaxis)
    figures.whole_ticks(axes.xaxis)
    figures.legend_below(figure, axes, 6)
