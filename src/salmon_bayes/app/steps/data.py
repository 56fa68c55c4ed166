"""Step 1: a table comes in, and is shown as it was understood."""

from htmltools import Tag, TagChild, TagList, tags
from shiny import reactive, ui

from salmon_bayes.app import widgets
from salmon_bayes.app.project import examples
from salmon_bayes.app.project.keys import FISH_PER_COUNT, LIMIT_KIND, STOCK, UNITS
from salmon_bayes.app.project.opening import TABLES, one_table, opened
from salmon_bayes.app.steady import steady
from salmon_bayes.app.steps import questions, views
from salmon_bayes.app.tab import Tab

ROLES = ("year", "stock", "age", "count", "ignore")


def panel() -> Tag:
    kinds = [*TABLES, ".zip", ".toml"]
    form = TagList(
        widgets.upload("upload", "A spreadsheet, or a saved zip", "or drop it here", kinds, multiple=True),
        ui.output_ui("data_form"),
    )
    return widgets.step("Your counts", form, TagList(views.progress_of("reading"), ui.output_ui("data_result")))


def serve(tab: Tab) -> None:
    def take(uploads: dict[str, bytes]) -> None:
        project, name = opened(uploads), tab.project()["returns/file"]
        if project.choices == {"returns/file": name}:  # the same file, corrected
            tab.project.set(tab.project().with_table("returns", name, project.files[name]))
        else:
            tab.open(project, resume=bool(project[LIMIT_KIND]))

    def take_newer(uploads: dict[str, bytes]) -> None:
        tab.open(tab.project().with_table("returns", *one_table(uploads)), resume=tab.advice_asked())

    tab.on_upload("upload", take)
    tab.on_upload("newer", take_newer)
    tab.on("example", lambda: tab.open(examples.example(tab.inputs.example())))
    tab.reading.follow()
    questions.serve(tab, tab.reading, "returns")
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
        shown: list[TagChild] = []
        if done := tab.reading.done():
            onward = ("Forecast", "Next: the forecast") if done.facts.ages else ("Limit", "Next: the limit")
            unit = widgets.menu(
                project,
                FISH_PER_COUNT,
                "The counts are in",
                {"": "Single fish"} | UNITS,
                "Advice is always in single fish.",
            )
            shown += [unit, widgets.go_to(*onward, main=True)]
        newer = widgets.upload("newer", "A newer copy of your table", "Your choices are kept")
        return TagList(
            shown,
            questions.overrides(project, "returns", outcome.headers if outcome else (), ROLES),
            widgets.fold("Add this year's counts", tags.p("Add the row in your spreadsheet.", class_="help"), newer),
            widgets.fold("Open an example", _examples()),
        )

    views.output("data_form", form)
    views.output(
        "data_result",
        lambda: views.outcome_of(tab.reading, questions.menus(tab.reading, "returns")) if name() else _welcome(),
    )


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
        tags.p("Your files stay on this computer, and the page forgets them when you close it.", class_="help"),
        class_="report welcome",
    )
