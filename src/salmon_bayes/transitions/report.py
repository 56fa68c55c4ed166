"""The transition model's sentences and figures."""

from functools import partial
from typing import Any

import numpy as np

from salmon_bayes.reporting import figures, words
from salmon_bayes.reporting.blocks import Block, Bullets, Chart, Grid, Heading, Section
from salmon_bayes.results.appendix import INTERVALS, WHISKERS, appendix
from salmon_bayes.results.checks import predictive_check
from salmon_bayes.results.estimates import distinct, select
from salmon_bayes.results.result import Result

RATE_TITLES = {
    "survival": "Survival: immature parr",
    "survival_precocious": "Survival: precocious males",
    "maturation": "Maturing: immature males",
    "smolting_female": "Smolting: females",
    "smolting_precocious": "Smolting: precocious males",
    "smolting_immature": "Smolting: immature males",
}
CLAIM_TITLES = {
    "precocious_share": "Male parr that are precocious",
    "survival_cost_median": "Survival lost by maturing",
    "smolting_ratio_median": "Smolting of the youngest precocious males, as a share of the females' rate",
    "male_smolt_loss": "Male smolts lost",
}


def describe(result: Result) -> Section:
    return Section("Parr to smolt", answer(result), [*evidence(result), *appendix(result)])


def answer(result: Result) -> list[Block]:
    cost = result.row("survival_cost_median")
    costly = float((result.posterior["survival_cost_median"] > 0).mean())
    rows = [
        (title, words.interval(row, words.percent)) for name, title in CLAIM_TITLES.items() for row in result.rows(name)
    ]
    return [
        f"Maturing as a parr lowers a male's yearly survival by {words.percent(cost['q50'])} (90% interval "
        f"{words.percent(cost['q5'])} to {words.percent(cost['q95'])}). The chance that it lowers survival at all "
        f"is {words.chance(costly)}.",
        Grid(("Quantity", "Estimate"), rows, INTERVALS),
    ]


def evidence(result: Result) -> list[Block]:
    priors = result.prior_values()
    rows = [
        (
            row["year"],
            row["age"],
            *(words.interval(result.row(name, year=row["year"], age=row["age"]), words.fixed) for name in RATE_TITLES),
        )
        for row in result.rows("survival")
    ]
    return [
        Chart(
            "rates",
            f"Yearly rates, by the year and age in which the parr were counted. {WHISKERS} Crosses are the "
            "estimates from each year alone.",
            partial(_draw_rates, result),
            5.2,
        ),
        Grid(("Year", "Age", *RATE_TITLES.values()), rows, f"Every rate. {INTERVALS}", 2, folded=True),
        *predictive_check(result.details["check"], "fish of one age and class in a sample", by="stage"),
        Heading("What the data cannot test"),
        Bullets(
            [
                f"Immature males survive {priors['immature_survival_ratio']:g} times as well as females. Without a "
                "stated ratio, death after maturing cannot be told apart from staying another year.",
                f"Survival to the smolt count is {priors['smolt_factor']:g} times survival to the next parr census.",
                f"Totals are unbiased, with log-scale errors of {priors['parr_total_sd']:g} for parr and "
                f"{priors['smolt_total_sd']:g} for smolts, and all classes are equally easy to catch.",
                "A precocious male that stays in the river stays precocious, and no parr move in or out.",
            ]
        ),
    ]


def _draw_rates(result: Result, figure: Any) -> None:
    ages = distinct(result.rows("survival"), "age")
    panels = figures.panels(figure, len(RATE_TITLES), sharex=True, sharey=True)
    for axes, (name, title) in zip(panels, RATE_TITLES.items(), strict=True):
        for index, age in enumerate(ages):
            rows = result.rows(name, age=age)
            years = np.array([row["year"] for row in rows]) + 0.6 * ((index + 0.5) / len(ages) - 0.5)
            figures.whiskers(axes, years, rows, figures.colour(index), f"Age {age}")
            alone = np.array([row[name] for row in select(result.details["classical"], age=age)], dtype=float)
            axes.plot(years, alone, "x", color=figures.INK, markersize=4)
        axes.set(title=title, ylim=(-0.03, 1.03))
        figures.whole_ticks(axes.xaxis)
    figure.supylabel("Share of the fish, per year", fontsize="medium")
    figures.legend_below(figure, panels[0])
