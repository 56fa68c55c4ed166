"""Step 4: the river's form, and the quota that follows from it."""

from contextlib import suppress

from htmltools import Tag, TagChild, TagList, tags
from shiny import reactive, ui

from salmon_bayes.app import widgets
from salmon_bayes.app.project import fields
from salmon_bayes.app.project.keys import CHANCE, FIT_SHARE, LIMIT_KIND, MORE, QUOTA, SAMPLES, SPARED, TOGETHER
from salmon_bayes.app.project.shape import Shape
from salmon_bayes.app.project.state import Project
from salmon_bayes.app.project.tasks import Task
from salmon_bayes.app.running.outcomes import Done
from salmon_bayes.app.steady import steady
from salmon_bayes.app.steps import curve, views
from salmon_bayes.app.tab import Tab
from salmon_bayes.errors import InputError
from salmon_bayes.spawning.river.spec import EVERY_GROUP
from salmon_bayes.spawning.wording import fish_of

GROUPINGS = {"no": "Each age apart", "yes": "All ages together"}
BACKTESTS = {"": "None"} | {str(years): f"The last {years} years" for years in (5, 10, 20)}
SECONDS_TO_SETTLE = 0.6


def panel() -> Tag:
    result = TagList(
        ui.output_ui("advice_warning"),
        curve.panel(),
        views.progress_of("advice"),
        ui.output_ui("advice_result"),
    )
    return widgets.step("The river", ui.output_ui("advice_form"), result)


def serve(tab: Tab) -> None:
    def river_task() -> Task | None:
        """The task at any chance and quota: while it stays the same, so do the draws."""
        with suppress(InputError):
            return tab.advice_task(tab.project().choose({CHANCE: "", QUOTA: ""}))
        return None

    river = steady(river_task)
    drawn = reactive.value[tuple[Task | None, Done] | None](None)
    latest = steady(lambda: kept[1] if (kept := drawn()) and kept[0] == river() else None)
    risk = steady(lambda: done.risk if (done := latest()) else None)

    @reactive.effect
    def _keep_the_curve() -> None:
        if done := tab.advice.done():
            drawn.set((river(), done))

    def advise() -> None:
        tab.advice_asked.set(True)
        tab.advice.start()

    tab.on("advise", advise)
    tab.advice.follow(when=lambda: tab.resuming() or risk() is not None, pause=SECONDS_TO_SETTLE)
    views.serve_progress(tab, "advice", tab.advice)
    curve.serve(tab, risk)
    tab.take_table("samples")
    samples = steady(lambda: tab.project()[SAMPLES])
    problems = steady(tab.advice.problems)
    has_table = steady(lambda: tab.facts() is not None)

    def result() -> TagChild:
        if not has_table():
            return views.no_table_yet()
        of_limit = {LIMIT_KIND, FIT_SHARE, *(field.key for field in tab.shape().of_limit())}
        if unsettled := [problem for key, problem in problems().items() if key in of_limit]:
            waiting = "The limit is still being fitted." if tab.limit.busy() else " ".join(unsettled)
            return widgets.hint(tags.p(waiting), widgets.go_to("Limit", "Go to the limit"))
        if problems() and tab.advice_asked():
            return views.error(problems().get("") or "The form is not ready yet: see the marked fields.")
        if tab.advice.outcome() or tab.advice.busy():
            return views.outcome_of(tab.advice)
        return widgets.hint(
            tags.p("Describe the river, and press Give advice."),
            tags.p("The page assumes nothing about its fish: every number is yours."),
        )

    def form() -> TagChild:
        samples()
        return _form(tab.typed(), tab.shape()) if has_table() else None

    views.output("advice_warning", lambda: views.warning_of(latest()))
    views.output("advice_form", form)
    views.output("advice_result", result)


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
    more = widgets.lines(project, MORE, "Any other key of a river's TOML file", "The fields above take precedence.")
    return TagList(
        widgets.text(project, fields.NAME.key, fields.NAME.label, fields.NAME.help, project.usual_name),
        widgets.one_of(TOGETHER, together, "Describe", GROUPINGS) if shape.can_group else None,
        [_group(project, shape, group, shape.of_group(group)) for group in shape.groups],
        fished if shape.groups[1:] else None,
        tags.div(
            widgets.button("advise", "Give advice", main=True), widgets.go_to("Keep", "Next: keep it"), class_="buttons"
        ),
        widgets.fold("Counting, losses and releases", widgets.river_fields(project, shape.further(), shape.given)),
        widgets.fold("How the fish vary between years", years, samples) if shape.in_eggs else None,
        widgets.fold("Test it on past years", backtest) if shape.has_forecast else None,
        widgets.fold("Further settings", more),
    )


def _group(project: Project, shape: Shape, group: str, own: list[fields.Field]) -> TagChild:
    title = "All fish" if group == EVERY_GROUP else fish_of(group)
    shown = tags.div(widgets.river_fields(project, own, shape.given), class_="pair")
    return tags.fieldset(tags.legend(title), shown, class_="group") if own else None
