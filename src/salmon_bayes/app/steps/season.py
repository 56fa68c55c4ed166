"""The step for daily counts: this season's run, as it looks on one day."""

from htmltools import Tag, TagChild, TagList
from shiny import ui

from salmon_bayes.app import widgets
from salmon_bayes.app.project import fields
from salmon_bayes.app.project.keys import COUNTER, SEASON_DAY
from salmon_bayes.app.steady import steady
from salmon_bayes.app.steps import grid, questions, views
from salmon_bayes.app.tab import Tab

PLACES = {"above": "Above the fishery: it counts what is left", "below": "Below it: counted fish can still be caught"}
OFFERS = ("forecast", "runs")  # the steps that offer to add daily counts


def panel() -> Tag:
    result = TagList(views.progress_of("season"), ui.output_ui("season_result"), grid.panel("season"))
    return widgets.step("This season", ui.output_ui("season_form"), result)


def offer(tab: Tab, step: str) -> Tag:
    help = "This year's and past years' days, with the columns date and count. A step for them then appears."
    tab.file_in("season")
    upload = widgets.table_upload(tab.typed(), "season", "A file of daily counts", help, f"{step}_season_file")
    return widgets.fold("Update it during the season", upload)


def serve(tab: Tab) -> None:
    def slot() -> str:
        return "season" if tab.file_in("season") else "returns"

    for step in OFFERS:
        tab.take_table("season", f"{step}_season_file")
    tab.take_table("totals")
    views.serve_progress(tab, "season", tab.season)
    questions.serve(tab, tab.season, "season", slot)
    grid.serve(tab, "season")
    in_advice = steady(lambda: tab.standing().beyond_the_daily_counts)
    problems = steady(tab.season.problems)

    def form() -> TagChild:
        project, shape = tab.typed(), tab.shape()
        if not shape.has_season:
            return None
        totals = widgets.table_upload(
            project,
            "totals",
            "A file of past runs",
            "By year. For a test fishery, whose days do not add up to the run.",
        )
        return TagList(
            widgets.text(project, SEASON_DAY, "Up to the day", "Blank: the last day that was counted.", kind="date"),
            widgets.one_of(COUNTER, project[COUNTER], "The counter is", PLACES) if not tab.file_in("totals") else None,
            widgets.river_fields(project, [fields.CAUGHT], shape.given),
            views.onward(tab, "Season"),
            widgets.fold(
                "The counter sees only some fish", widgets.river_fields(project, [fields.PASSING], shape.given), totals
            ),
            questions.taking_back(project, slot(), ["counts", "dates"] + ["stock"] * (slot() == "season")),
        )

    def result() -> TagChild:
        if tab.facts() is None:
            return views.no_table_yet()
        if unready := problems():
            return views.error(" ".join(unready.values()))
        return TagList(views.headline(in_advice()), views.outcome_of(tab.season, questions.menus(tab.season, "season")))

    views.output("season_form", form)
    views.output("season_result", result)
