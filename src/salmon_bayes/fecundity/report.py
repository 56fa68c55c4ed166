"""The fecundity model's sentences and figures."""

from functools import partial
from typing import Any

import numpy as np

from salmon_bayes.fecundity.biology import mean_eggs
from salmon_bayes.inference.draws import flat
from salmon_bayes.reporting import figures, words
from salmon_bayes.reporting.blocks import Block, Bullets, Chart, Grid, Heading, Section
from salmon_bayes.results.appendix import INTERVALS, WHISKERS, appendix
from salmon_bayes.results.checks import predictive_check
from salmon_bayes.results.estimates import distinct, select, statistics_by_column
from salmon_bayes.results.result import Result


def describe(result: Result) -> Section:
    return Section("Fecundity on length", answer(result), [*evidence(result), *appendix(result)])


def answer(result: Result) -> list[Block]:
    unit, slopes = result.details["unit"], result.rows("slope")
    lengths = distinct(result.estimates, "length")
    rows = [
        (
            slope["group"],
            words.interval(slope, words.fixed),
            *(words.interval(row, words.fish) for row in result.rows("mean_eggs", group=slope["group"])),
        )
        for slope in slopes
    ]
    gains = sorted(1.1 ** slope["q50"] - 1 for slope in slopes)
    gain = " to ".join(dict.fromkeys(map(words.percent, (gains[0], gains[-1]))))
    sentences = [f"A female that is 10% longer carries {gain} more eggs{', by group' if slopes[1:] else ''}."]
    sentences += [
        f"The chance that the {pair['group']} slope is steeper than the {pair['other']} slope is "
        f"{words.chance(pair['probability_steeper'])}."
        for pair in result.tables["slope_differences"]
    ]
    if result.details["pooled"]:
        sentences.append("The groups are partly pooled, which also predicts for a group with no fish.")
    headers = ("Group", "Slope", *(f"Mean eggs at {length:g} {unit}" for length in lengths))
    return [" ".join(sentences), Grid(headers, rows, INTERVALS)]


def evidence(result: Result) -> list[Block]:
    unit, slopes = result.details["unit"], result.rows("slope")
    blocks: list[Block] = [
        Chart(
            "eggs-on-length",
            "Mean eggs per female, with the 50% and 90% intervals of that mean. "
            + ("The fish behind these lines are not printed." if result.details["printed"] else "Dots are fish."),
            partial(_draw_curves, result),
        )
    ]
    if result.details["pooled"]:
        blocks.append(
            Chart(
                "slopes",
                f"Each group's slope. {WHISKERS}",
                partial(_draw_slopes, result),
                min(1 + 0.19 * len(slopes), 30),
            )
        )
    rows = [
        (
            slope["group"],
            *(words.interval(result.row(name, group=slope["group"])) for name in ("intercept", "slope", "sigma")),
        )
        for slope in slopes
    ]
    caption = f"ln eggs = intercept + slope x ln length ({unit}), with scatter sigma. {INTERVALS}"
    blocks.append(Grid(("Group", "Intercept", "Slope", "Sigma"), rows, caption))
    if not result.details["printed"]:
        return [*blocks, *predictive_check(result.details["check"], "eggs of one female", by="group")]
    priors = result.prior_values()
    means = "; ".join(f"{row['group']} {row['length']:g} {unit}" for row in result.data)
    return [
        *blocks,
        Heading("What the printed regressions cannot test"),
        Bullets(
            [
                f"The sampled fish's mean length ({means}, each within about "
                f"{words.percent(priors['mean_length_sd'])}).",
                f"The SD of their log length, from {priors['length_spread_low']:g} to "
                f"{priors['length_spread_high']:g}. "
                "It sets the scatter among females, and so how far the mean eggs lie above the printed line.",
                "The shape of that scatter: with no fish to compare, there is no predictive check.",
            ]
        ),
    ]


def _draw_curves(result: Result, figure: Any) -> None:
    axes = figure.subplots()
    groups = distinct(result.data, "group")
    for index, group in enumerate(groups):
        fish, colour = select(result.data, group=group), figures.colour(index)
        seen = [row["length"] for row in fish]
        if result.details["printed"]:
            seen = [seen[0] * 0.87, seen[0] * 1.15]
        else:
            axes.plot(
                seen,
                [row["eggs"] for row in fish],
                ".",
                color=colour,
                alpha=0.45,
                markersize=3 + 3 * (len(result.data) < 500),
            )
        lengths = np.linspace(min(seen), max(seen), 25)
        line = (flat(result.posterior[name].sel(group=group))[:, None] for name in ("intercept", "slope", "sigma"))
        intercept, slope, sigma = line
        figures.band(
            axes,
            lengths,
            statistics_by_column(mean_eggs(intercept, slope, sigma, lengths)),
            colour,
            figures.short(group),
        )
    axes.set(xlabel=f"Length ({result.details['unit']})", ylabel="Eggs per female", ylim=(0, None))
    figures.plain_ticks(axes.yaxis)
    if 1 < len(groups) <= len(figures.COLOURS):
        axes.legend()


def _draw_slopes(result: Result, figure: Any) -> None:
    axes, rows = figure.subplots(), result.rows("slope")
    figures.whiskers(axes, range(len(rows)), rows, across=True)
    axes.set_yticks(range(len(rows)), [figures.short(row["group"]) for row in rows])
    axes.set(xlabel="Slope of ln eggs on ln length", ylim=(len(rows) - 0.5, -0.5))
