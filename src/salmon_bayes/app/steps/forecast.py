"""Step 2: next year's run, and how well the method did in past years."""

from htmltools import Tag, TagChild, TagList, tags
from shiny import ui

from salmon_bayes.app import widgets
from salmon_bayes.app.project import described, tasks
from salmon_bayes.app.project.facts import RETURNS, Facts
from salmon_bayes.app.project.forecast import covariates_of
from salmon_bayes.app.project.keys import FISH_PER_COUNT, STOCK
from salmon_bayes.app.project.state import Project
from salmon_bayes.app.steady import steady
from salmon_bayes.app.steps import season, views
from salmon_bayes.app.tab import Tab

SERIES = {"spawners": "by year of spawning", "smolts": "by year of going to sea"}
SLOTS = (*SERIES, "covariates")
BACKTESTS = {
    "": f"The last {tasks.USUAL_BACKTEST} years",
    "5": "The last 5 years",
    "20": "The last 20 years",
    "0": "None",
}
LAGS = {"": "The year of return", "1": "1 year earlier"} | {str(lag): f"{lag} years earlier" for lag in range(2, 7)}


def panel() -> Tag:
    result = TagList(views.progress_of("forecast"), ui.output_ui("forecast_result"))
    return widgets.step("Next year's run", ui.output_ui("forecast_form"), result)


def serve(tab: Tab) -> None:
    views.serve_progress(tab, "forecast", tab.forecast)
    for slot in SLOTS:
        tab.take_table(slot)
    rows = steady(lambda: list(covariates_of(tab.project())))

    def form() -> TagChild:
        project, facts, second = tab.typed(), tab.last_facts(), tab.covariates.done()
        rows()
        if facts is None or facts.kind != RETURNS:
            return None
        ages = facts.ages_of(project[STOCK])
        headers = [*(second.facts.spare_columns if second else ()), *facts.spare_columns]
        counted = widgets.ticks(project, "ages/", "Ages", ages, "Only these are forecast, and count in the advice.")
        return TagList(
            widgets.menu(
                project, "forecast/backtest", "Track record", BACKTESTS, "Each is forecast from the years before it."
            ),
            views.onward(tab, "Forecast"),
            [_series(project, facts, role) for role in SERIES],
            _covariates(project, headers),
            widgets.fold("Leave out some ages", counted) if ages[1:] else None,
            season.offer(tab, "forecast"),
        )

    def result() -> TagChild:
        facts = tab.facts()
        if facts is None:
            return None if tab.reading.busy() else views.outcome_of(tab.reading) or views.no_table_yet()
        if FISH_PER_COUNT in problems():
            return views.no_unit_yet()
        return TagList(
            [views.error(problem) for problem in problems().values()],
            None if tab.covariates.done() else views.outcome_of(tab.covariates),
            views.headline(whole_run()),
            views.outcome_of(tab.forecast),
        )

    whole_run = steady(lambda: tab.standing().whole_run)
    problems = steady(tab.forecast.problems)
    views.output("forecast_form", form)
    views.output("forecast_result", result)


def _series(project: Project, facts: Facts, role: str) -> Tag:
    key, found = f"returns/columns/{role}", facts.roles.get(role)
    automatic = f"{found} (found)" if found and not project[key] else "None"
    columns = {"": automatic} | widgets.themselves(facts.spare_columns)
    from_table = widgets.menu(project, key, f"The column of {role}", columns, f"Counted {SERIES[role]}.")
    pointed = tags.p(
        f"If the table has a column of {role}, say so in the menu over it, in the Data step.", class_="help"
    )
    has_file = bool(project[f"{role}/file"])
    return widgets.fold(
        f"Add {role}",
        None if has_file else pointed if project[described.key_of("returns")] else from_table,
        widgets.table_upload(project, role, f"Or a file of {role}", f"With the columns year and {role}."),
        is_open=bool(found) or has_file,
    )


def _covariates(project: Project, headers: list[str]) -> Tag:
    chosen, options = list(covariates_of(project)), {"": "None"} | widgets.themselves(headers)
    blank = next(str(row) for row in range(len(chosen) + 1) if str(row) not in chosen)
    rows = [
        TagList(
            widgets.menu(project, f"covariates/header/{row}", "Covariate", options),
            widgets.menu(project, f"covariates/lag/{row}", "Its value in", LAGS),
        )
        for row in chosen
    ]
    another = widgets.menu(
        project,
        f"covariates/header/{blank}",
        "Another covariate" if chosen else "Covariate",
        options,
        "Such as a flow or a sea temperature. The track record shows whether it helps.",
    )
    file = widgets.table_upload(project, "covariates", "A file of covariates", "With a column year, of return.")
    return widgets.fold("Add a covariate", rows, another, file, is_open=bool(chosen))
