"""The Matamek section of the report."""

from functools import partial
from typing import Any

from salmon_bayes.lifecycle.drawing import draw_graph
from salmon_bayes.reporting import figures, words
from salmon_bayes.reporting.blocks import Bullets, Chart, Grid, Heading, Section
from salmon_bayes.results.appendix import INTERVALS, WHISKERS
from salmon_bayes.results.result import Result
from salmon_bayes.studies.matamek import charts
from salmon_bayes.studies.matamek.replica import SEA_SURVIVAL
from salmon_bayes.studies.shared import section

EARLIER_SEA_SURVIVAL = (0.14, 0.19)


def describe(result: Result) -> Section:
    critical = result.rows("critical_sea_survival")
    selection = [
        (row["inputs"], words.interval(own, words.fixed), words.chance(row["now"]), words.chance(row["earlier"]))
        for row, own in zip(result.tables["selection"], critical, strict=True)
    ]
    maturity = [
        (
            row["age"],
            row["examined"],
            f"{row['percent_mature']}%",
            words.interval(own, partial(words.percent, places=1)),
        )
        for row, own in zip(result.details["maturity"], result.rows("maturity"), strict=True)
    ]
    gradient = float((result.posterior["rate_sensitivity"].sel(rate="precocity") > 0).mean())
    return section(
        result,
        "Matamek: does fishing at sea select for precocious males?",
        "Could lower survival at sea explain the rise in precocious males? Caswell, Naiman and Morin (1984) gave "
        "ranges and one worked value. Apart from maturity at age and the borrowed rates, these results are "
        "propagated prior uncertainty, with no data for a predictive check.",
        [
            Chart(
                "critical-survival",
                f"Selection favours precocity when survival at sea is below this critical value. {WHISKERS}",
                partial(_draw, critical),
                2.6,
            ),
            Grid(
                ("Inputs", "Critical sea survival", "Chance favoured, 1980s", "Chance favoured, 1950s"),
                selection,
                "The last row borrows parr survival and the cost of precocity from another river: the Little Codroy "
                f"posterior, over its years and ages. {INTERVALS}",
            ),
            "The table holds the population steady, as the paper does. In the full life cycle, whose growth rate is "
            f"then {words.interval(result.row('lambda'), words.fixed)}, more precocity raises that rate with a "
            f"chance of {words.chance(gradient)}.",
            Chart(
                "male-life-cycle",
                "The male life cycle (the paper's Figure 4). Orange edges are reproduction.",
                lambda figure: draw_graph(result.details["stages"], result.data, figure.subplots()),
                4.2,
            ),
            Grid(
                ("Age", "Examined", "Printed", "Posterior"),
                maturity,
                "Male parr that are mature, taking the fish as independent.",
            ),
            Heading("What the data cannot test"),
            Bullets(
                [
                    *(
                        f"{name.replace('_', ' ').capitalize()}: {given}."
                        for name, given in result.details["sources"].items()
                    ),
                    "The error of the relative output and the adult output itself are not printed, and are assumed.",
                    "Output is in proportion to gonad weight, precocious males never go to sea, and the age "
                    "structure is stable.",
                ]
            ),
            Heading("The paper's figures, redrawn from its equations"),
            Chart("figure-1", "Figure 1: the two general life cycles.", charts.figure_1, 4.2),
            Chart(
                "figure-2",
                "Figure 2: reproduction matters less at each older age. The values shown are our choice.",
                charts.figure_2,
                3,
            ),
            Chart(
                "figure-3",
                "Figure 3: reproduction by parr, now zero, would matter more than that of the adults they become.",
                charts.figure_3,
            ),
            Chart(
                "figure-5",
                "Figure 5: precocity is favoured above a line. Dashes mark the paper's F4/F3, and the band its "
                "sea survival.",
                charts.figure_5,
                3,
            ),
        ],
    )


def _draw(critical: list[dict[str, Any]], figure: Any) -> None:
    axes = figure.subplots()
    axes.axvspan(*SEA_SURVIVAL, color=figures.ORANGE, alpha=0.2, linewidth=0, label="Sea survival in the 1980s")
    axes.axvspan(*EARLIER_SEA_SURVIVAL, color=figures.GREEN, alpha=0.2, linewidth=0, label="Sea survival in the 1950s")
    figures.whiskers(axes, range(len(critical)), critical, across=True)
    axes.set_yticks(range(len(critical)), [row["inputs"] for row in critical])
    axes.set(xlabel="Critical survival at sea, smolt to spawner", xlim=(0, None), ylim=(len(critical) - 0.5, -0.5))
    figures.legend_below(figure, axes)
