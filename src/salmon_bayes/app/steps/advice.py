"""Step 4: the river's form, and the quota that follows from it."""

from collections.abc import Mapping

from htmltools import Tag, TagChild, TagList, tags
from shiny import ui

from salmon_bayes.app import widgets
from salmon_bayes.app.project import fields
from salmon_bayes.app.project.keys import (
    COUNTER,
    FISH_PER_COUNT,
    MORE,
    RUNS_FOLDER,
    SPARED,
    TOGETHER,
)
from salmon_bayes.app.project.route import TITLES
from salmon_bayes.app.project.shape import Shape
from salmon_bayes.app.project.state import Project
from salmon_bayes.app.running.outcomes import Failed
from salmon_bayes.app.steady import steady
from salmon_bayes.app.steps import curve, questions, views
from salmon_bayes.app.tab import Tab
from salmon_bayes.spawning.river.spec import EVERY_GROUP
from salmon_bayes.spawning.wording import fish_of

GROUPINGS = {"no": "Each age apart", "yes": "All ages together"}
BACKTESTS = {"": "None"} | {str(years): f"The last {years} years" for years in (5, 10, 20)}


def panel() -> Tag:
    result = TagList(
        ui.output_ui("advice_warning"),
        curve.panel(),
        views.progress_of("advice"),
        ui.output_ui("advice_result"),
    )
    return widgets.step("The river", ui.output_ui("advice_form"), result)


def serve(tab: Tab) -> None:
    def advise() -> None:
        tab.advice_asked.set(True)
        if not tab.advice.unfinished():
            tab.advice.restart()

    tab.on("advise", advise)
    views.serve_progress(tab, "advice", tab.advice)
    curve.serve(tab)
    questions.serve(tab, tab.advice, "advice", lambda: "limit")
    tab.take_table("samples")
    problems = steady(tab.advice.problems)
    has_table = steady(lambda: tab.facts() is not None)

    def result() -> TagChild:
        if not has_table():
            return views.no_table_yet()
        if FISH_PER_COUNT in problems():
            return views.no_unit_yet()
        if earlier := _unsettled_step(tab, problems()):
            step, reason = earlier
            return widgets.hint(tags.p(reason), widgets.go_to(step, f"Go to {TITLES[step]}"))
        if problems() and tab.advice_asked():
            return views.error(problems().get("") or "The form is not ready yet: see the marked fields.")
        if tab.advice.outcome() or tab.advice.busy() or tab.limit.busy():
            return views.outcome_of(tab.advice, questions.menus(tab.advice, "advice"))
        return widgets.hint(
            tags.p("Describe the river's fish. The advice appears when nothing is missing."),
            tags.p("The page assumes nothing about its fish: every number is yours."),
        )

    def form() -> TagChild:
        tab.file_in("samples")
        return _form(tab.typed(), tab.shape()) if has_table() else None

    views.output("advice_warning", lambda: views.warning_of(tab.last_advice()))
    views.output("advice_form", form)
    views.output("advice_result", result)


def _unsettled_step(tab: Tab, problems: Mapping[str, str]) -> tuple[str, str] | None:
    """An earlier step that the advice waits for, and why."""
    if RUNS_FOLDER in problems:
        return "Runs", "The past runs are still being estimated." if tab.runs.busy() else problems[RUNS_FOLDER]
    if tab.curve.busy():
        return "Limit", "The limit is still being fitted."
    if of_limit := tab.limit.problems():
        return "Limit", " ".join(of_limit.values())
    if isinstance(tab.limit.outcome(), Failed):
        return "Limit", "The limit is not settled yet."
    of_season = [problems[key] for key in (COUNTER, fields.CAUGHT.key, fields.PASSING.key) if key in problems]
    return ("Season", " ".join(of_season)) if of_season else None


def _form(project: Project, shape: Shape) -> TagChild:
    together = "yes" if shape.groups == (EVERY_GROUP,) else "no"
    fished = widgets.ticks(project, SPARED, "Ages that are fished", shape.groups, "In proportion to their returns.")
    years = [_group(project, shape, group, shape.of_years(group)) for group in shape.groups]
    samples = widgets.table_upload(
        project, "samples", "Or a file of yearly samples", "With the columns year, age, female_share and sexed."
    )
    backtest = widgets.menu(
        project, "advice/backtest", "Track record", BACKTESTS, "Would this advice have met the limit in past years?"
    )
    more = widgets.lines(
        project,
        MORE,
        "Settings that have no field here",
        "For experts: lines of a river's settings file, as the manual lists them. The fields above take precedence.",
    )
    return TagList(
        widgets.text(project, fields.NAME.key, fields.NAME.label, fields.NAME.help, project.usual_name),
        widgets.one_of(TOGETHER, together, "Describe", GROUPINGS) if shape.can_group else None,
        [_group(project, shape, group, shape.of_group(group)) for group in shape.groups],
        fished if shape.groups[1:] else None,
        tags.div(
            widgets.button("advise", "Give advice", main=True), widgets.go_to("Keep", "Next: keep it"), class_="buttons"
        ),
        widgets.fold("Losses and releases", widgets.river_fields(project, fields.FURTHER, shape.given)),
        widgets.fold("How the fish vary between years", years, samples) if shape.needs_females else None,
        widgets.fold("Test it on past years", backtest) if shape.counts and not shape.has_season else None,
        widgets.fold("Further settings", more),
    )


def _group(project: Project, shape: Shape, group: str, own: list[fields.Field]) -> TagChild:
    title = "All fish" if group == EVERY_GROUP else fish_of(group)
    shown = tags.div(widgets.river_fields(project, own, shape.given), class_="pair")
    return tags.fieldset(tags.legend(title), shown, class_="group") if own else None
