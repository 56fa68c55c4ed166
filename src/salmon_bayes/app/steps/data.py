"""Step 1: a table comes in, and is shown as it was understood."""

from htmltools import Tag, TagChild, TagList, tags
from shiny import reactive, ui

from salmon_bayes.app import widgets
from salmon_bayes.app.project import examples
from salmon_bayes.app.project.facts import PAIRS, RETURNS, Facts
from salmon_bayes.app.project.fields import NAME, SEEN
from salmon_bayes.app.project.keys import FISH_PER_COUNT, LIMIT_KIND, STOCK, UNITS
from salmon_bayes.app.project.opening import TABLES, opened
from salmon_bayes.app.project.state import Project
from salmon_bayes.app.steady import steady
from salmon_bayes.app.steps import grid, questions, views
from salmon_bayes.app.tab import Tab

ROLES = ("year", "stock", "age", "count", "ignore")


def panel() -> Tag:
    kinds = [*TABLES, ".zip", ".toml"]
    form = TagList(
        widgets.upload("upload", "A spreadsheet, or a saved zip", "or drop it here", kinds, multiple=True),
        ui.output_ui("data_form"),
    )
    result = TagList(
        views.progress_of("reading"), ui.output_ui("data_verdict"), grid.panel("returns"), ui.output_ui("data_result")
    )
    return widgets.step("Your counts", form, result)


def serve(tab: Tab) -> None:
    # A new table starts afresh, since it may be another river's. The choices that it displaced are offered back.
    earlier = reactive.value[Project | None](None)
    is_example = reactive.value(False)  # whose biology is never offered for a real river

    def take(uploads: dict[str, bytes]) -> None:
        project, current = opened(uploads), tab.project()
        is_lone_table = list(project.choices) == ["returns/file"]
        if is_lone_table and project["returns/file"] == current["returns/file"] and not tab.reading.done():
            tab.project.set(_with_returns_of(current, project))  # the same file, corrected
            return
        if not is_lone_table or is_example():
            earlier.set(None)
        elif current[LIMIT_KIND] or (len(current.choices) > 1 and not earlier()):
            earlier.set(current)
        is_example.set(False)
        tab.open(project, resume=bool(project[LIMIT_KIND]))

    def keep_choices() -> None:
        if kept := earlier():
            renewed = _with_returns_of(kept, tab.project()).without_quotas()
            tab.open(renewed, resume=bool(kept[LIMIT_KIND]))
            earlier.set(None)

    def open_example() -> None:
        earlier.set(None)
        is_example.set(True)
        tab.open(examples.example(tab.inputs.example()))

    tab.on_upload("upload", take)
    tab.on("keep_choices", keep_choices)
    tab.on("example", open_example)
    questions.serve(tab, tab.reading, "returns")
    grid.serve(tab, "returns")
    views.serve_progress(tab, "reading", tab.reading)
    name = steady(lambda: tab.project()["returns/file"])

    @reactive.effect
    def _keep_to_a_stock_of_the_table() -> None:
        if done := tab.reading.done():
            stocks, chosen = list(done.facts.ages), tab.stock()
            same = [stock for stock in stocks if stock.casefold() == chosen.casefold()]
            if stocks and chosen not in stocks and (chosen or stocks[1:]):
                tab.choose({STOCK: next(iter(same or stocks))})

    def form() -> TagChild:
        project, outcome = tab.typed(), tab.reading.outcome()
        if not name():
            return _examples()
        shown: list[TagChild] = [_offer(kept) if (kept := earlier()) else None]
        if done := tab.reading.done():
            shown += [_about_the_counts(project, done.facts), views.onward(tab, "Data")]
        return TagList(
            shown,
            questions.overrides(project, "returns", outcome.headers if outcome else (), ROLES),
            widgets.fold("Open an example", _examples()),
        )

    def verdict() -> TagChild:
        if done := tab.reading.done():
            return views.headline(done.headline)
        if unready := problems():
            return views.error(" ".join(unready.values()))
        return (
            views.outcome_of(tab.reading, questions.menus(tab.reading, "returns", beside_grid=True))
            if name()
            else _welcome()
        )

    problems = steady(tab.reading.problems)
    views.output("data_form", form)
    views.output("data_verdict", verdict)
    views.output("data_result", lambda: views.outcome_of(tab.reading) if tab.reading.done() else None)


def _about_the_counts(project: Project, facts: Facts) -> TagChild:
    stocks = widgets.themselves(facts.ages)
    first = (
        {"": f"{UNITS.get(f'{facts.unit:.0f}', facts.unit)}, as the table says"} if facts.unit else {"": "Choose ..."}
    )
    units = first | UNITS if facts.unit or facts.has_fractions else UNITS
    unit = widgets.menu(project, FISH_PER_COUNT, "The counts are in", units, "The later steps speak of single fish.")
    return TagList(
        widgets.menu(project, STOCK, "Stock", stocks, "Each keeps its own limit.") if len(stocks) > 1 else None,
        unit if facts.kind in (RETURNS, PAIRS) else None,
        widgets.river_fields(project, [SEEN], frozenset()) if facts.kind == RETURNS else None,
    )


def _with_returns_of(project: Project, other: Project) -> Project:
    return project.with_table("returns", other["returns/file"], other.files[other["returns/file"]])


def _offer(earlier: Project) -> Tag:
    question = tags.p(f"Is this a newer table of {earlier[NAME.key] or earlier.usual_name}?")
    return tags.div(question, widgets.button("keep_choices", "Yes, keep my choices", main=True), class_="offer field")


def _examples() -> Tag:
    buttons = [widgets.button("example", title, value=name) for name, title in examples.TITLES.items()]
    return tags.div(tags.p("Or try an example:"), buttons, class_="examples")


def _welcome() -> Tag:
    rows = [("2022", "410", "95"), ("2023", "380", "120"), ("2024", "520", "104")]
    head = tags.thead(tags.tr([tags.th(header) for header in ("Year", "Grilse", "Large salmon")]))
    return tags.div(
        tags.h2("From your counts to catch advice"),
        tags.p("Start with the spreadsheet that you already keep: the fish that returned each year, by age. Such as:"),
        tags.figure(tags.table(head, tags.tbody([tags.tr([tags.td(cell) for cell in row]) for row in rows]))),
        tags.p(
            "Brood tables, long tables, ForecastR files and workbooks of several rivers are read too, from CSV, "
            "Excel or OpenDocument. Leave a cell blank where nothing was counted."
        ),
        tags.p("No run counted? Rod catches with a count in some years will do, and so will a counter's daily counts."),
        tags.p("Your files stay on this computer, and the page forgets them when you close it.", class_="help"),
        class_="report welcome",
    )
