"""The step for a table of catches and counts: each year's run, estimated from them."""

from htmltools import Tag, TagChild, TagList, tags
from shiny import ui

from salmon_bayes.app import widgets
from salmon_bayes.app.project.facts import CATCHES
from salmon_bayes.app.project.keys import COUNTED
from salmon_bayes.app.steps import season, views
from salmon_bayes.app.tab import Tab

WHEN = {"before": "Before the fishery, as at a ladder below it", "after": "After it, as by snorkellers in autumn"}


def panel() -> Tag:
    result = TagList(views.progress_of("runs"), views.progress_of("own_runs"), ui.output_ui("runs_result"))
    return widgets.step("The past runs", ui.output_ui("runs_form"), result)


def serve(tab: Tab) -> None:
    views.serve_progress(tab, "runs", tab.runs)
    views.serve_progress(tab, "own_runs", tab.own_runs)

    def form() -> TagChild:
        project, facts = tab.typed(), tab.last_facts()
        if facts is None or facts.kind != CATCHES:
            return None
        together = f"All {len(facts.ages)} rivers are estimated together, since the counted ones inform the others."
        return TagList(
            widgets.one_of(COUNTED, project[COUNTED], "The fish are counted", WHEN) if facts.has_both else None,
            tags.p(together, class_="help") if len(facts.ages) > 1 else None,
            views.onward(tab, "Runs"),
            season.offer(tab, "runs"),
        )

    def result() -> TagChild:
        if tab.facts() is None:
            return views.no_table_yet()
        if tab.runs.problems():
            return widgets.hint(
                tags.p("Say when the fish are counted."),
                tags.p("A count after the fishery lacks the fish that were killed, so the two give different runs."),
            )
        return views.outcome_of(tab.own_runs if tab.runs.done() else tab.runs)

    views.output("runs_form", form)
    views.output("runs_result", result)
