"""The growth model's sentences and figures."""

from functools import partial
from typing import Any

import numpy as np

from salmon_bayes.growth.data import CAUTION
from salmon_bayes.reporting import figures, words
from salmon_bayes.reporting.blocks import Block, Bullets, Chart, Grid, Heading, Section
from salmon_bayes.results.appendix import INTERVALS, WHISKERS, appendix
from salmon_bayes.results.estimates import distinct
from salmon_bayes.results.result import Result

LEVELS: dict[str, tuple[str, words.Format]] = {
    "mean_smolt_age": ("Mean smolt age", words.fixed),
    "smolts_per_parr": ("Smolts per parr", partial(words.fixed, places=3)),
    "eggs_per_egg": ("Eggs per egg", partial(words.fixed, places=1)),
    "harvestable_share": ("Harvestable share", words.percent),
}
CHANGES: dict[str, tuple[str, words.Format]] = {
    "smolts_change": ("Smolts", words.change),
    "mean_age_change": ("Mean smolt age", words.change),
    "age_shift": ("Share of the age mix that shifts", words.percent),
    "yield_change": ("Yield per egg", words.change),
}


def describe(result: Result) -> Section:
    name = result.details["name"]
    return Section(
        "Growth and yield" + f": {name}" * bool(name), answer(result), [*evidence(result), *appendix(result)]
    )


def _grid(result: Result, scenarios: list[str], columns: dict[str, tuple[str, words.Format]], caption: str) -> Grid:
    columns = {name: column for name, column in columns.items() if result.rows(name)}
    rows = [
        (scenario, *(words.interval(result.row(name, scenario=scenario), form) for name, (_, form) in columns.items()))
        for scenario in scenarios
    ]
    return Grid(("Scenario", *(title for title, _ in columns.values())), rows, caption)


def answer(result: Result) -> list[Block]:
    scenarios = distinct(result.estimates, "scenario")
    eggs, share = (words.interval(result.row(name), LEVELS[name][1]) for name in ("eggs_per_egg", "harvestable_share"))
    blocks: list[Block] = [
        f"One egg leads to {eggs} eggs in the next generation, so {share} of the adults could be taken.",
        _grid(result, scenarios, LEVELS, f"{INTERVALS} They carry the uncertainty stated for the inputs."),
    ]
    if scenarios[1:]:
        blocks.append(_grid(result, scenarios[1:], CHANGES, "Changes from the baseline, on the same draws."))
    return [*blocks, *_beside_the_observed(result)]


def _beside_the_observed(result: Result) -> list[Block]:
    if not (ages := result.tables.get("smolt_ages")):
        return []
    rows = [(row["age"], words.percent(row["observed"]), words.interval(row, words.percent)) for row in ages]
    mean = sum(row["age"] * row["observed"] for row in ages)
    rows.append(("Mean, in years", words.fixed(mean), words.interval(result.row("mean_smolt_age"), words.fixed)))
    caption = "The share of smolts at each age: as measured, and in the baseline."
    if any(note.startswith(CAUTION) for note in result.notes):
        caption += " They differ, so see the caution among the notes before you use these results."
    return [Grid(("Smolt age", "Observed", "Modelled"), rows, caption)]


def evidence(result: Result) -> list[Block]:
    return [
        Chart("smolt-ages", f"The ages of the smolts, and how many there are. {WHISKERS}", partial(_draw, result), 3.9),
        Heading("Assumptions"),
        Bullets(
            [
                *(
                    f"{name.replace('_', ' ').capitalize()}: {given}."
                    for name, given in result.details["inputs"].items()
                ),
                "A parr keeps one growth rate for life, survival does not depend on size or density, and years "
                "are alike.",
            ]
        ),
    ]


def _draw(result: Result, figure: Any) -> None:
    ages, numbers = figure.subplots(1, 2, width_ratios=(2, 1))
    scenarios = distinct(result.estimates, "scenario")
    for index, scenario in enumerate(scenarios):
        rows, colour = result.rows("smolt_age_share", scenario=scenario), figures.colour(index)
        places = np.array([row["age"] for row in rows]) + 0.7 * ((index + 0.5) / len(scenarios) - 0.5)
        figures.whiskers(ages, places, rows, colour, figures.short(scenario))
        figures.whiskers(numbers, [index], result.rows("smolts_per_parr", scenario=scenario), colour)
    if observed := result.tables.get("smolt_ages"):
        points = [row["age"] for row in observed], [row["observed"] for row in observed]
        ages.plot(*points, "x", color=figures.INK, label="observed")
    ages.set(xlabel="Smolt age (years)", ylabel="Share of smolts")
    numbers.set(
        xlabel="Scenario",
        ylabel="Smolts per emerging parr",
        xticks=[],
        xlim=(-0.7, len(scenarios) - 0.3),
        ylim=(0, None),
    )
    ages.set_xticks(distinct([*result.estimates, *(observed or ())], "age"))
    figures.percent_ticks(ages.yaxis)
    figures.legend_below(figure, ages, 2)
