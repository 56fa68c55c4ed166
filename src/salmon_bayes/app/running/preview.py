"""A sentence, a plot and the rows of a table that has been read."""

from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from salmon_bayes.app.project.facts import CATCHES, DAILY, RETURNS
from salmon_bayes.errors import listing
from salmon_bayes.reading.ages import in_order
from salmon_bayes.reporting import figures
from salmon_bayes.reporting.blocks import Chart, Grid
from salmon_bayes.results.estimates import distinct
from salmon_bayes.results.result import Result

MOST_ROWS = 600
FISH = ("count", "harvest", "killed", "released", "counted", "trapped", "marked")
LABELS = ("stock", "year", "row")


def sentence(result: Result) -> str:
    (file,), stocks = result.tables["file"], distinct(result.tables["table"], "stock")
    several = f" It has {len(stocks)} stocks: {listing(stocks, 6)}." if stocks[1:] else ""
    read = file["read"] or f"{file['layout'].partition('; stock')[0]}."
    return f"{file['source']} was read as: {read[0].lower()}{read[1:]}{several}"


def _wide(result: Result) -> pd.DataFrame:
    rows = result.table("table")
    if _kind(result) != RETURNS:
        return rows
    stocks = rows["stock"].unique()
    wide = rows.pivot_table("count", ["stock", "year"], "age")[in_order(rows["age"].unique())]
    return wide.loc[stocks].reset_index()


def _kind(result: Result) -> str:
    return result.tables["file"][0]["kind"]


def _by_year(result: Result) -> pd.DataFrame:
    """Days, and the ages of a catch, are added up."""
    rows = _wide(result)
    if _kind(result) == DAILY:
        rows = rows.assign(year=rows["date"].str[:4].astype(int))
    if _kind(result) not in (DAILY, CATCHES):
        return rows
    fish = rows.filter(FISH).astype(float)
    return fish.groupby([rows["stock"], rows["year"]], sort=False).sum(min_count=1).reset_index()


def every_row(result: Result) -> Grid:
    wide = _wide(result)
    if wide["stock"].nunique() == 1:
        wide = wide.drop(columns="stock")
    rows = [[cell(value) for value in row] for row in wide.head(MOST_ROWS).itertuples(index=False)]
    caption = f"The first {MOST_ROWS} of {len(wide):,} rows." if len(wide) > MOST_ROWS else ""
    return Grid([str(name) for name in wide], rows, caption)


def cell(value: Any) -> str:
    if pd.isna(value):
        return ""
    return f"{value:.10g}" if isinstance(value, float) else str(value)


def chart(result: Result) -> Chart:
    wide = _by_year(result)
    stocks = wide["stock"].unique()
    shown = {stock: wide[wide["stock"] == stock] for stock in stocks[: figures.MOST_PANELS]}
    by_age = _kind(result) == RETURNS
    caption = "The counts by year of return." if by_age else "The table's numbers, by year."
    if len(shown) < len(stocks):
        caption += f" These are the first {len(shown)} of {len(stocks)} stocks."
    height = 2.8 if len(shown) == 1 else 0.6 + 1.7 * figures.panel_rows(len(shown))
    return Chart("table", caption, partial(_draw, shown, by_age), height)


def _steps(years: pd.Series, bottoms: Any, tops: pd.Series) -> tuple[np.ndarray, ...]:
    """The outline of a bar for each year. One shape draws far faster than a rectangle for each."""
    low, high = np.broadcast_arrays(bottoms, tops)
    edges = np.add.outer(years.to_numpy(dtype=float), [-0.4, -0.4, 0.4, 0.4])
    return edges.ravel(), np.repeat(low, 4), np.column_stack([low, high, high, low]).ravel()


def _draw(stocks: dict[str, pd.DataFrame], by_age: bool, figure: Any) -> None:
    sizes = pd.concat(stocks).drop(columns=list(LABELS), errors="ignore").sum(numeric_only=True)
    largest = sizes.nlargest(len(figures.COLOURS)).index
    named = [name for name in sizes.index if name in largest]
    panels = figures.panels(figure, len(stocks))
    for axes, (stock, rows) in zip(panels, stocks.items(), strict=False):
        years, below = rows["year" if "year" in rows else "row"], 0
        series = {figures.short(name): (rows[name], figures.colour(index)) for index, name in enumerate(named)}
        if by_age and len(named) < len(sizes):
            series["others"] = (rows[sizes.index.difference(named)].sum(axis=1), figures.GREY)
        for label, (values, colour) in series.items():
            if by_age:
                axes.fill_between(*_steps(years, below, below + values.fillna(0)), color=colour, label=label, lw=0)
                below += values.fillna(0)
            else:
                axes.plot(years, values, ".-", color=colour, label=label)
        axes.set(title=figures.short(stock) if len(stocks) > 1 else "", ylim=(0, None))
        figures.whole_ticks(axes.xaxis)
        figures.plain_ticks(axes.yaxis)
    figures.legend_below(figure, panels[0], len(named) + 1)
