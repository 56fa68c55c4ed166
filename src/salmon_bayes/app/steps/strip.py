"""The line above every step, which keeps the river's year, unit, run, limit and quota in view."""

from htmltools import Tag, TagChild, tags
from shiny import ui

from salmon_bayes.app.steps import views
from salmon_bayes.app.tab import Tab

WORKING, UNSET = "Working ...", "Not yet"


def panel() -> Tag:
    return tags.section(ui.output_ui("standing"), {"aria-label": "The river now"}, class_="standing")


def serve(tab: Tab) -> None:
    def strip() -> TagChild:
        if tab.facts() is None:
            return None
        now = tab.standing()
        has_run_coming = any(job.busy() for job in (tab.forecast, tab.runs, tab.season, tab.advice))
        items = {
            "River": (now.name, False),
            "Day" if now.has_season else "Year": (now.when, has_run_coming),
            "Counts": (now.counts or "Unit not given", False),
            now.run_label: (now.run, has_run_coming),
            "Limit": (now.limit.amount if now.limit else "", tab.curve.busy() or tab.limit.busy()),
            "Quota": (now.catch, tab.advice.busy()),
        }
        return tags.dl([_item(label, text, is_busy) for label, (text, is_busy) in items.items()])

    views.output("standing", strip)


def _item(label: str, text: str, is_busy: bool) -> Tag:
    shown = tags.dd(text or (WORKING if is_busy else UNSET), class_=None if text else "unset", title=text)
    return tags.div(tags.dt(label), shown)
