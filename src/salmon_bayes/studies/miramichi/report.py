"""The Miramichi section of the report."""

from dataclasses import replace

from salmon_bayes.fecundity import report as fecundity_report
from salmon_bayes.reporting import words
from salmon_bayes.reporting.blocks import Grid, Heading, Section
from salmon_bayes.results.result import Result
from salmon_bayes.spawning.advice import report as advice_report
from salmon_bayes.spawning.targets import report as targets_report
from salmon_bayes.studies.shared import section


def describe(result: Result) -> Section:
    river, fecundity, by_paper = (result.details["river"], result.parts["fecundity"], result.details["paper_forecast"])
    now, earlier = (advice_report.sheet(result.parts[name], river) for name in ("advice", "earlier advice"))
    year = result.parts["advice"].row("eggs")["year"]
    rows = [
        (
            row["label"],
            words.fish(row["large_salmon"]),
            words.chance(row["paper_target"]),
            words.chance(row["no_catch"]),
        )
        for row in result.details["sensitivity"]
    ]
    headers = (
        "Assumption",
        "MSW for a 75% chance (method 2)",
        "Chance with the paper's method 2 target",
        f"Chance in {year}, unfished",
    )
    main = section(
        result,
        "Miramichi: how many spawners the river needs",
        "How many spawners does the river need? Randall (1985) worked from the average fish of the average year. "
        "A manager's target must hold in one particular year, with a fecundity that is itself an estimate.",
        [
            *targets_report.answer(result),
            *targets_report.evidence(result),
            Heading("Fecundity"),
            fecundity_report.answer(fecundity)[0],
            *fecundity_report.evidence(fecundity),
            Heading("How much do the assumptions matter?"),
            Grid(headers, rows, "Each row changes one assumption."),
        ],
    )
    comparison = (
        f"The Millbank paper's own forecast (case 3) gives {words.interval(by_paper['returns'], words.fish)} MSW "
        f"in the river, and a chance of {words.chance(by_paper['no_catch'])} without fishing."
    )
    hindsight = "This uses only the counts and samples of earlier years, but the fecundity of fish taken later."
    sheets = [
        replace(now, details=[*now.details, comparison, *advice_report.background(result.parts["advice"], river)]),
        replace(earlier, details=[hindsight]),
    ]
    return replace(main, subsections=sheets)
