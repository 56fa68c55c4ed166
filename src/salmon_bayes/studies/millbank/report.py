"""The Millbank section of the report."""

from functools import partial
from typing import Any

import numpy as np

from salmon_bayes.reporting import figures, words
from salmon_bayes.reporting.blocks import Block, Bullets, Chart, Grid, Heading, Section
from salmon_bayes.results.appendix import INTERVALS, WHISKERS
from salmon_bayes.results.checks import covered
from salmon_bayes.results.estimates import select
from salmon_bayes.results.result import Result
from salmon_bayes.studies.shared import section

PREFERRED = "case 3 + females"


def describe(result: Result) -> Section:
    fitted = select(result.details["check"], fitted=True)
    negative = float((result.posterior["coefficient"].sel(model=PREFERRED, term="females") < 0).mean())
    return section(
        result,
        "Millbank: forecasting large salmon from last year's grilse",
        "Do more females among this year's one-sea-winter (1SW) fish mean fewer large salmon next year? Marshall, "
        "Peppar and Schofield (1982) fitted three cases, which differ only in the doubtful count of 1981: adjusted "
        "for dredging and the fishery (1), for dredging alone (2), or left out (3).",
        [
            f"In case 3, the chance that more females mean fewer large salmon is {words.chance(negative)}.",
            Chart(
                "forecasts",
                f"Posterior predictive check and forecasts, case 3 with the share of females. {WHISKERS}",
                partial(_draw, result),
            ),
            f"Of the {len(fitted)} fitted years, {covered(fitted)} lie within their 90% intervals.",
            *_later_years(result),
            *_comparison(result),
            Heading("What the data cannot test"),
            Bullets(
                [
                    "The trap catches the same share of the run every year, and the same share of both ages.",
                    "The share of females is exact, although only about one fish in ten was sexed.",
                    "Catches before the trap do not change. They did in 1981.",
                ]
            ),
        ],
    )


def _later_years(result: Result) -> list[Block]:
    later = [row | {"now": result.row("returns", model=PREFERRED, year=row["year"])} for row in result.details["later"]]
    seen = [row for row in later if row["observed"] is not None]
    missed = sum(row["observed"] < row["now"]["q5"] for row in seen)
    rows = [
        (
            row["year"],
            words.whole(row["observed"]),
            words.interval(row, words.fish),
            words.interval(row["now"], words.fish),
        )
        for row in later
    ]
    return [
        Heading("The test on later years"),
        f"The Miramichi paper adds {len(seen)} years that the fit never saw, and in {missed} of them the catch fell "
        "below the 90% interval. The commercial fishery had reopened in 1981, so those counts are not like the "
        "fitted ones. An interval covers only the kind of variation that the model has seen.",
        Grid(("Year", "Trap caught", "Classical limits", "Posterior"), rows, INTERVALS),
    ]


def _comparison(result: Result) -> list[Block]:
    last, rows, gains = result.details["later"][-1]["year"], [], []
    for own in result.details["comparison"]:
        name, reference = own["model"], select(result.details["comparison"], case=own["case"])[0]
        gain = np.subtract(own["pointwise"], reference["pointwise"])
        shown = (
            f"{gain.sum():+.1f} (SE {gain.std(ddof=1) * len(gain) ** 0.5:.1f})" if own is not reference else words.BLANK
        )
        gains += [f"{shown} in case {own['case']}"] * name.endswith("females")
        females = result.rows("coefficient", model=name, term="females")
        rows.append(
            (
                name,
                words.interval(females[0], partial(words.fixed, places=3)) if females else words.BLANK,
                words.interval(result.row("returns", model=name, year=last), words.fish),
                words.fixed(sum(own["pointwise"]), 1),
                shown,
                own["refits"],
            )
        )
    caption = (
        "The score is the summed log density of each year when it is left out; higher is better. Scores compare "
        "only within a case, since the cases fit different counts. Years with a high Pareto k were refitted exactly. "
        "The Student-t model keeps the doubtful year in, and lets it be an outlier."
    )
    return [
        Heading("Which model, and do the priors matter?"),
        f"Adding the share of females changes the leave-one-out score by {', '.join(gains)}. With so few years, "
        "the standard errors are themselves rough.",
        Grid(("Model", "Effect of females", f"Forecast for {last}", "Score", "Gain", "Refits"), rows, caption),
    ]


def _draw(result: Result, figure: Any) -> None:
    axes, check = figure.subplots(), result.details["check"]
    later = [row | result.row("returns", model=PREFERRED, year=row["year"]) for row in result.details["later"]]
    for rows, colour, label in (
        (select(check, fitted=True), figures.BLUE, "Fitted years"),
        (select(check, fitted=False) + later, figures.ORANGE, "Years not fitted"),
    ):
        figures.whiskers(axes, [row["year"] for row in rows], rows, colour, label)
    seen = [row for row in check + later if row["observed"] is not None]
    axes.plot(
        [row["year"] for row in seen],
        [row["observed"] for row in seen],
        "x",
        color=figures.INK,
        label="Trap count (1981 adjusted)",
        zorder=5,
    )
    axes.set(
        xlabel="Return year",
        ylabel="Large salmon at the trap (log scale)",
        xticks=[row["year"] for row in check + later],
    )
    figures.plain_ticks(axes.yaxis, log=True)
    axes.legend(loc="lower left")
