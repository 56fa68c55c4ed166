"""The Miramichi section of the report."""

from dataclasses import replace

from salmon_bayes.fecundity import report as fecundity_report
from salmon_bayes.reporting import words
from salmon_bayes.reporting.blocks import Block, Grid, Heading, Section
from salmon_bayes.results.result import Result
from salmon_bayes.spawning.advice.sheet import background, notes_not_shown, sheet
from salmon_bayes.spawning.targets import report as targets_report
from salmon_bayes.studies.shared import section


def describe(result: Result) -> Section:
    river, fecundity, by_paper = (result.details["river"], result.parts["fecundity"], result.details["paper_forecast"])
    now, earlier = (sheet(result.parts[name], river) for name in ("advice", "earlier advice"))
    year = result.parts["advice"].row("eggs")["year"]
    rows = [
        (
            row["label"],
            targets_report.printed_target(row["large_salmon"]),
            words.chance(row["paper_target"]),
            words.chance(row["no_catch"]),
        )
        for row in result.details["sensitivity"]
    ]
    headers = (
        "Assumption",
        "MSW fish for a 75% chance",
        "Chance with the paper's target",
        f"Chance in {year}, unfished",
    )
    main = section(
        replace(result, notes=notes_not_shown(result.parts["advice"], result.notes)),
        "Miramichi: how many spawners the river needs",
        "How many spawners does the river need? Randall (1985) worked from the average fish of the average year. "
        "A manager's target must hold in one particular year, with a fecundity that is itself an estimate.",
        [
            *targets_report.answer(result),
            *_steps(result),
            *targets_report.evidence(result),
            Heading("Fecundity"),
            fecundity_report.answer(fecundity)[0],
            *fecundity_report.evidence(fecundity),
            Heading("How much do the assumptions matter?"),
            Grid(
                headers, rows, f"Each row changes one assumption. Both targets are by {targets_report.method_name(2)}."
            ),
        ],
    )
    comparison = (
        f"The Millbank paper's own forecast (case 3) gives {words.interval(by_paper['returns'], words.fish)} MSW "
        f"in the river, and a chance of {words.chance(by_paper['no_catch'])} without fishing."
    )
    hindsight = "This uses only the counts and samples of earlier years, but the fecundity of fish taken later."
    sheets = [
        replace(now, details=[*now.details, comparison, *background(result.parts["advice"], river)]),
        replace(earlier, details=[hindsight]),
    ]
    return replace(main, subsections=sheets)


def _steps(result: Result) -> list[Block]:
    if not (steps := result.tables.get("steps")):
        return []
    columns = {
        "past_years": "The paper's 13 years",
        "printed_lines": "Any one year, printed lines exact",
        "mean_eggs": "Mean eggs in place of median",
        "uncertain_lines": "Lines uncertain too",
    }
    rows = [
        (targets_report.method_name(row["method"]).capitalize(), *(words.chance(row[key]) for key in columns))
        for row in steps
    ]
    _, past, printed, mean, uncertain = rows[0]
    return [
        f"Method 1's target gave all the eggs in {past} of the paper's years, and here has a chance of {uncertain}. "
        f"That rise is not the effect of counting uncertainty. With the printed lines exact the chance is {printed}. "
        "A line on logs gives the median female's eggs, and a river gets the mean, which is higher: that step alone "
        f"gives {mean}. Its size rests on a spread of lengths that the paper does not print, and that we assume.",
        Grid(
            ("The paper's target", *columns.values()),
            rows,
            "The chance of all the eggs. Each column adds one change to the column before it.",
        ),
    ]
