"""The Little Codroy section of the report."""

from functools import partial
from typing import Any

from salmon_bayes.reporting import figures, words
from salmon_bayes.reporting.blocks import Chart, Grid, Heading, Section
from salmon_bayes.results.appendix import INTERVALS, WHISKERS
from salmon_bayes.results.estimates import select
from salmon_bayes.results.result import Result
from salmon_bayes.studies.little_codroy.replica import CLAIMS
from salmon_bayes.studies.shared import section
from salmon_bayes.transitions import report

SHORT_TITLES = ("Precocious", "Survival lost", "Smolting ratio", "Males lost")


def describe(result: Result) -> Section:
    variants = result.details["sensitivity"]
    costs = {label: own["survival_cost_median"]["q50"] for label, own in variants.items()}
    lowest, highest = (extreme(costs, key=costs.__getitem__) for extreme in (min, max))
    rows = [(label, *(words.interval(own[name], words.percent) for name in CLAIMS)) for label, own in variants.items()]
    table_3 = [
        (
            printed["year"],
            printed["age"],
            title,
            f"{printed[name]:g}",
            words.fixed(select(result.details["classical"], year=printed["year"], age=printed["age"])[0][name], 3),
            words.interval(result.row(name, year=printed["year"], age=printed["age"]), words.fixed),
        )
        for printed in result.details["printed_rates"]
        for name, title in report.RATE_TITLES.items()
    ]
    return section(
        result,
        "Little Codroy: the cost of maturing as a parr",
        "What does a male lose by maturing in the river? Myers (1984) solved each year's censuses of parr and smolts "
        "for its rates. Here the censuses are samples with error, and the years inform each other.",
        [
            report.answer(result)[0],
            *report.evidence(result),
            Grid(
                ("Year", "Age", "Rate", "Printed", "Replica", "Posterior"),
                table_3,
                "The paper's Table 3, beside the posterior",
                3,
                True,
            ),
            Heading("How much do the assumptions matter?"),
            f"Over {len(variants)} fits, the survival lost by maturing runs from {words.percent(costs[lowest])} "
            f"({lowest[0].lower()}{lowest[1:]}) to {words.percent(costs[highest])} "
            f"({highest[0].lower()}{highest[1:]}).",
            Chart(
                "assumptions",
                f"The four claims under each assumption. {WHISKERS} Orange lines are the printed values.",
                partial(_draw, variants),
            ),
            Grid(
                ("Assumption", *SHORT_TITLES),
                rows,
                f"The same as numbers. {INTERVALS}{_precision(variants)}",
                folded=True,
            ),
        ],
    )


def _precision(variants: dict[str, Any]) -> str:
    errors = [row["error"] for own in variants.values() for row in own.values() if "error" in row]
    if not errors:
        return ""
    return (
        " The changed assumptions are fitted with shorter chains, whose diagnostics cover these four quantities. "
        f"Chance in the sampling gives a median a standard error of at most {100 * max(errors):.1f} percentage points."
    )


def _draw(variants: dict[str, Any], figure: Any) -> None:
    panels = figure.subplots(1, len(CLAIMS), sharey=True)
    for axes, title, (name, (_, printed, _)) in zip(panels, SHORT_TITLES, CLAIMS.items(), strict=True):
        axes.axvline(float(printed), color=figures.ORANGE, linewidth=1)
        figures.whiskers(axes, range(len(variants)), [own[name] for own in variants.values()], across=True)
        axes.set_title(title)
        axes.locator_params(axis="x", nbins=3, steps=[1, 2, 5, 10])
        figures.percent_ticks(axes.xaxis)
    panels[0].set_yticks(range(len(variants)), list(variants), fontsize=8)
    panels[0].invert_yaxis()
