"""The page: its steps, and what they share."""

from pathlib import Path

from htmltools import Tag, tags
from shiny import App, Inputs, Outputs, Session, reactive, ui

from salmon_bayes.app.plain_words import plain
from salmon_bayes.app.project.keys import LIMIT_KIND
from salmon_bayes.app.project.river import beside_fields
from salmon_bayes.app.running.outcomes import Failed
from salmon_bayes.app.running.workers import Reserve
from salmon_bayes.app.steps import advice, data, forecast, keep, limit, runs, season, strip
from salmon_bayes.app.tab import Tab

STEPS = {
    "Data": data,
    "Forecast": forecast,
    "Runs": runs,
    "Season": season,
    "Limit": limit,
    "Advice": advice,
    "Keep": keep,
}
ASSETS = Path(__file__).parent / "www"


def page(reserve: Reserve) -> App:
    def serve(inputs: Inputs, outputs: Outputs, session: Session) -> None:
        _serve(Tab(inputs, session, reserve), session)

    return App(_layout(), serve, static_assets={"/www": ASSETS})


def _layout() -> Tag:
    panels = [ui.nav_panel(name, step.panel(), value=name) for name, step in STEPS.items()]
    return ui.page_fluid(
        ui.head_content(
            tags.link(rel="stylesheet", href="www/page.css"),
            tags.link(rel="icon", href="data:,"),
            tags.script(src="www/page.js"),
        ),
        tags.main(tags.h1("salmon-bayes"), ui.navset_underline(*panels, id="step", header=strip.panel())),
        tags.p("The page has stopped. Run salmon-bayes app again, and open your zip.", id="stopped", hidden=True),
        title="salmon-bayes",
        lang="en",
    )


def _serve(tab: Tab, session: Session) -> None:
    inputs = tab.inputs
    strip.serve(tab)
    for step in STEPS.values():
        step.serve(tab)
    tab.on("go", lambda: ui.update_navset("step", inputs.go()))
    tab.on("remove", lambda: tab.project.set(tab.project().without_table(inputs.remove())))

    @reactive.effect
    async def _show_the_steps_that_the_data_allow() -> None:
        await session.send_custom_message("route", {"steps": tab.route()})

    @reactive.effect
    async def _show_problems_beside_their_fields() -> None:
        project, asked = tab.project(), tab.advice_asked()
        of_river = {key: problem for key, problem in tab.advice.problems().items() if asked or project[key]}
        of_river.pop(LIMIT_KIND, None)  # the advice says so itself
        for job in (tab.limit, tab.advice):
            if isinstance(outcome := job.outcome(), Failed):
                of_river |= {key: plain(text) for key, text in beside_fields(outcome.message, tab.shape()).items()}
        of_limit = {key: problem for key, problem in tab.limit.problems().items() if project[key] and key != LIMIT_KIND}
        problems = of_river | tab.forecast.problems() | tab.curve.problems() | of_limit | tab.upload_problems()
        await session.send_custom_message("problems", dict(problems))
