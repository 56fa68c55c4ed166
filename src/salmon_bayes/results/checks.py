"""The posterior predictive check, as every topic shows it."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from salmon_bayes.reporting import figures, words
from salmon_bayes.reporting.blocks import Block, Chart, Heading
from salmon_bayes.results.estimates import Row, distinct, select

MOST_POINTS = 400


def covered(rows: Sequence[Row], low: str = "q5", high: str = "q95") -> int:
    return sum(row[low] <= row["observed"] <= row[high] for row in rows)


def predictive_check(rows: Sequence[Row], what: str, by: str) -> list[Block]:
    """`rows` hold an `observed` value and the quantiles of its simulated repeats. `by` colours them."""
    inside = covered(rows)
    return [
        Heading("Does the model fit?"),
        f"Of the {len(rows):,} observations, {inside:,} ({words.percent(inside / len(rows))}) lie within the 90% "
        "interval of data simulated from the fitted model. Much less than 90% would show a poor fit; more is "
        "usual where there are few observations for each parameter.",
        Chart(
            "predictive-check",
            f"Posterior predictive check: {what}. Where the model fits, most intervals cross the diagonal.",
            partial(_draw, rows[:: -(-len(rows) // MOST_POINTS)], what, by),
        ),
    ]


def _draw(rows: Sequence[Row], what: str, by: str, figure: Any) -> None:
    axes = figure.subplots()
    groups = distinct(rows, by)
    for index, group in enumerate(groups):
        own = select(rows, **{by: group})
        figures.whiskers(axes, [row["observed"] for row in own], own, figures.colour(index), figures.short(group))
    ends = [extreme(row["observed"] for row in rows) for extreme in (min, max)]
    axes.plot(ends, ends, color=figures.GREY, linewidth=1, zorder=0)
    axes.set(xlabel=f"Observed: {what}", ylabel="Simulated from the model")
    for axis in (axes.xaxis, axes.yaxis):
        figures.plain_ticks(axis)
    if 1 < len(groups) <= len(figures.COLOURS):
        axes.legend()
