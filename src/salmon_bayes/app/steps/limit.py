"""Step 3: the spawning limit, typed in or fitted."""

import re

from htmltools import Tag, TagChild, TagList, tags
from shiny import ui

from salmon_bayes.app import widgets
from salmon_bayes.app.plain_words import plain
from salmon_bayes.app.project.facts import Facts
from salmon_bayes.app.project.keys import FISH_PER_COUNT, FIT, FIT_POINT, FIT_SHARE, FIT_UNIT, LIMIT_KIND
from salmon_bayes.app.project.limit import has_spawners
from salmon_bayes.app.project.state import Project
from salmon_bayes.app.running.outcomes import Done
from salmon_bayes.app.steady import steady
from salmon_bayes.app.steps import grid, questions, views
from salmon_bayes.app.tab import Tab

KINDS = {
    "eggs": "A number of eggs",
    "area": "Eggs for each unit of habitat",
    "spawners": "A number of spawners",
    "female_kg": "Kilograms of females",
    FIT: "Fitted from spawners and recruits",
}
CURVES = {
    "": "The usual for the data",
    "ricker": "Ricker",
    "beverton-holt": "Beverton-Holt",
    "hockey-stick": "Hockey stick",
}
PRODUCTIVITIES = {
    "": "The usual for the data",
    "constant": "Is constant",
    "autocorrelated": "Has runs of good and bad years",
    "drifting": "Drifts over time",
}
POINTS = {
    "": "The limit that the fit names",
    "spawners_msy": "For the largest sustained yield",
    "spawners_gen": "To rebuild to that in one generation",
    "spawners_half": "For half of the most recruits",
    "spawners_max": "For the most recruits",
}
NUMBERS = {
    "return_age": ("Total age of the fish", "Only for a table of yearly runs that has no ages."),
    "smolt_age": ("Years spent in the river", "Only for a table of yearly runs by sea age."),
    "per_recruit": ("Spawners or eggs from one recruit", "Only where the two are in different units."),
    "capacity": ("Spawners or eggs that fill the habitat", "In the file's unit. It matters if the stock was held low."),
}


def panel() -> Tag:
    result = TagList(views.progress_of("limit"), ui.output_ui("limit_result"), grid.panel("limit"))
    return widgets.step("What the river needs", ui.output_ui("limit_form"), result)


def serve(tab: Tab) -> None:
    def fit() -> None:
        tab.fit_asked.set(True)
        if tab.curve.outcome():
            tab.curve.restart()

    tab.take_table("limit")
    questions.serve(tab, tab.curve, "limit")
    questions.serve(tab, tab.limit, "in_use", lambda: "limit")
    tab.on("fit", fit)
    grid.serve(tab, "limit")
    views.serve_progress(tab, "limit", tab.curve)
    files = steady(lambda: (tab.project()["returns/file"], tab.project()["limit/file"]))
    can_fit = steady(lambda: has_spawners(tab.project(), tab.facts() or Facts()))
    problems, unfit = steady(tab.limit.problems), steady(tab.curve.problems)

    def form() -> TagChild:
        project, shape, outcome = tab.typed(), tab.shape(), tab.curve.outcome()
        if not files()[0]:
            return None
        kinds = widgets.one_of(LIMIT_KIND, shape.limit, "The limit is", KINDS)
        numbers = widgets.river_fields(project, shape.of_limit(), shape.given)
        onward = widgets.go_to("Advice", "Next: the advice", main=True)
        if shape.limit != FIT:
            return TagList(kinds, numbers, onward if shape.limit else None)
        instead = f" Without one, {project['returns/file']} is fitted." * can_fit()
        source = widgets.table_upload(
            project, "limit", "A file of spawners and recruits", f"Pairs, a brood table or a run table.{instead}"
        )
        return TagList(
            kinds,
            source,
            TagList(_use_of_fit(project), numbers, onward) if tab.curve.done() else None,
            widgets.button("fit", "Fit the limit", main=True) if can_fit() and not tab.curve.done() else None,
            _options(project),
            questions.overrides(project, "limit", outcome.headers if outcome else (), ("spawners", "recruits")),
        )

    def in_use() -> TagChild:
        if FISH_PER_COUNT in problems():
            return views.no_unit_yet()
        if limit := (tab.limit.done() or Done()).limit:
            return TagList(views.headline(limit.sentence), [views.caution(text) for text in limit.cautions])
        return views.outcome_of(tab.limit, questions.menus(tab.limit, "in_use"))

    def result() -> TagChild:
        if not files()[0] or tab.facts() is None:
            return views.no_table_yet()
        if tab.shape().limit != FIT:
            return in_use() or (
                widgets.hint(tags.p("Working out the limit ...")) if tab.limit.busy() else _what_a_limit_is()
            )
        if not can_fit():
            return widgets.hint(
                tags.p(f"{files()[0]} does not have both spawners and their recruits, so no limit can be fitted."),
                tags.p("Add a second file, with each brood's spawners and their recruits. Or type in a limit."),
                tags.p("If one of its columns holds what is missing, say so in the menu over it, in the Data step."),
            )
        if fitted := tab.curve.done():
            return TagList(
                views.warning_of(fitted), in_use(), _the_fit(fitted, tab.limit.done()), views.outcome_of(tab.curve)
            )
        if unready := unfit():
            return views.error(" ".join(unready.values()))
        if tab.curve.outcome() or tab.curve.busy():
            return views.outcome_of(tab.curve, questions.menus(tab.curve, "limit"))
        return widgets.hint(tags.p("Press Fit the limit. The advice then carries the limit's whole uncertainty."))

    views.output("limit_form", form)
    views.output("limit_result", result)


def _what_a_limit_is() -> Tag:
    return widgets.hint(
        tags.p("The limit is the least that must spawn: a conservation limit, or an escapement goal."),
        tags.p("Type in the one that your river has, or fit one from its spawners and their recruits."),
    )


def _the_fit(fitted: Done, in_use: Done | None) -> TagChild:
    """The fit's own words name its own limit, so they stand only where that is the one in use."""
    if in_use and in_use.limit and in_use.limit.is_as_fitted:
        words = re.sub(r"The limit .*?\. (?=[A-Z])", "", fitted.headline, count=1)
    else:
        words = "The numbers and figures below are the fit's own, in its file's unit, before your choices."
    return tags.div(tags.h2("The fit"), tags.p(plain(words)), class_="report fit")


def _use_of_fit(project: Project) -> TagChild:
    return TagList(
        widgets.menu(project, FIT_POINT, "The reference point to keep", POINTS),
        widgets.text(project, FIT_SHARE, "Share of that point (optional)", "As 80%, if your policy says so."),
        widgets.text(project, FIT_UNIT, "Fish or eggs for each 1 in the fit", "As 1,000. Blank: as the page finds."),
    )


def _options(project: Project) -> Tag:
    return widgets.fold(
        "Change the model",
        widgets.menu(project, "limit/curve", "Curve", CURVES, "Ricker for adults, and Beverton-Holt for smolts."),
        widgets.menu(project, "limit/productivity", "Productivity", PRODUCTIVITIES),
        tags.div(
            widgets.tick(project, "limit/mean_correction", "Use the average year, not the median one"), class_="field"
        ),
        [widgets.text(project, f"limit/{key}", label, help) for key, (label, help) in NUMBERS.items()],
    )
