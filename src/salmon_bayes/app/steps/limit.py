"""Step 3: the spawning limit, typed in or fitted."""

from htmltools import Tag, TagChild, TagList, tags
from shiny import ui

from salmon_bayes.app import widgets
from salmon_bayes.app.project.keys import FIT, FIT_POINT, FIT_SHARE, FIT_UNIT, LIMIT_KIND, UNITS
from salmon_bayes.app.project.river import limit_sentence
from salmon_bayes.app.project.state import Project
from salmon_bayes.app.steady import steady
from salmon_bayes.app.steps import questions, views
from salmon_bayes.app.tab import Tab

KINDS = {
    "eggs": "A number of eggs",
    "area": "Eggs for each unit of habitat",
    "spawners": "A number of spawners",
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
FILE_UNITS = {factor: name.removesuffix(" of fish") for factor, name in UNITS.items()}
NUMBERS = {
    "return_age": ("Total age of the fish", "Only for a table of yearly runs that has no ages."),
    "smolt_age": ("Years spent in the river", "Only for a table of yearly runs by sea age."),
    "per_recruit": ("Spawners or eggs from one recruit", "Only where the two are in different units."),
}


def panel() -> Tag:
    result = TagList(views.progress_of("limit"), ui.output_ui("limit_result"))
    return widgets.step("What the river needs", ui.output_ui("limit_form"), result)


def serve(tab: Tab) -> None:
    tab.take_table("limit")
    questions.serve(tab, tab.limit, "limit")
    tab.on("limit_answer", tab.limit.start, last=True)
    tab.on("fit", tab.limit.start)
    tab.limit.follow(when=tab.resuming)
    views.serve_progress(tab, "limit", tab.limit)
    files = steady(lambda: (tab.project()["returns/file"], tab.project()["limit/file"]))
    sentence = steady(lambda: limit_sentence(tab.project(), tab.shape()))

    def form() -> TagChild:
        project, shape, outcome = tab.typed(), tab.shape(), tab.limit.outcome()
        if not files()[0]:
            return None
        kinds = widgets.one_of(LIMIT_KIND, shape.limit, "The limit is", KINDS)
        numbers = widgets.river_fields(project, shape.of_limit(), shape.given)
        onward = widgets.go_to("Advice", "Next: the advice", main=True)
        if shape.limit != FIT:
            return TagList(kinds, numbers, onward if shape.limit else None)
        source = widgets.table_upload(
            project,
            "limit",
            "A file of spawners and recruits",
            f"Pairs, a brood table or a run table. Without one, {project['returns/file']} is fitted.",
        )
        return TagList(
            kinds,
            source,
            TagList(_use_of_fit(project), numbers, onward)
            if tab.limit.done()
            else widgets.button("fit", "Fit the limit", main=True),
            _options(project),
            questions.overrides(project, "limit", outcome.headers if outcome else (), ("spawners", "recruits")),
        )

    def result() -> TagChild:
        if not files()[0]:
            return views.no_table_yet()
        if tab.shape().limit != FIT:
            if sentence():
                return tags.div(tags.div(tags.p(sentence()), class_="answer"), class_="report")
            return widgets.hint(
                tags.p("The limit is the least that must spawn: a conservation limit, or an escapement goal."),
                tags.p("Type in the one that your river has, or fit one from its spawners and their recruits."),
            )
        if tab.limit.outcome() or tab.limit.busy():
            report = views.outcome_of(tab.limit, questions.menus(tab.limit, "limit"))
            return TagList(views.warning_of(tab.limit.done()), report)
        return widgets.hint(
            tags.p("Press Fit the limit. The advice then carries the limit's whole uncertainty."),
            tags.p("The first fit on a computer takes a minute or two. Later ones take seconds."),
        )

    views.output("limit_form", form)
    views.output("limit_result", result)


def _use_of_fit(project: Project) -> TagChild:
    unit = widgets.menu(project, FIT_UNIT, "That file's numbers are in", {"": "Single fish or eggs"} | FILE_UNITS)
    return TagList(
        unit if project["limit/file"] else None,
        widgets.menu(project, FIT_POINT, "The reference point to keep", POINTS),
        widgets.text(project, FIT_SHARE, "Share of that point (optional)", "As 80%, if your policy says so."),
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
