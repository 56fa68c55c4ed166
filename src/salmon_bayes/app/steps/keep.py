"""Step 5: the sheet, and a zip that holds everything."""

import asyncio
from collections.abc import AsyncIterator, Iterator

from htmltools import Tag, TagChild, TagList, tags
from shiny import render, ui

from salmon_bayes.app import widgets
from salmon_bayes.app.project import archive, commands, keeping
from salmon_bayes.app.project.paths import plain_name
from salmon_bayes.app.project.tasks import FOLDERS, Task
from salmon_bayes.app.steps import views
from salmon_bayes.app.tab import Tab

RESULTS = {
    "forecast": "The forecast",
    "recruitment": "The fitted limit",
    "abundance": "The past runs",
    "inseason": "The season's update",
    "advise": "The advice",
}


def panel() -> Tag:
    return widgets.step("Take it with you", ui.output_ui("keep_form"), ui.output_ui("keep_result"))


def serve(tab: Tab) -> None:
    def name() -> str:
        return plain_name(tab.standing().name.replace("/", "_"))

    def wanted() -> list[Task]:
        return [task for job in tab.analyses if (task := job.wanted())]

    @render.download_button(filename=lambda: f"{name()} advice.html")
    def download_sheet() -> Iterator[bytes]:
        if drawn := tab.advice.drawn():
            yield drawn.files[f"{FOLDERS['advise']}/report.html"]

    @render.download_button(filename=lambda: f"{name()}.zip")
    async def download_zip() -> AsyncIterator[bytes]:
        results = {path: file for job in tab.analyses if (drawn := job.drawn()) for path, file in drawn.files.items()}
        yield await asyncio.to_thread(archive.packed, keeping.files_of(tab.project(), wanted(), results))

    def form() -> TagChild:
        if not tab.project()["returns/file"]:
            return None
        if any(job.unfinished() for job in (*tab.analyses, tab.limit)):
            return tags.p("The downloads appear when the work in hand is done.", role="status")
        sheet = ui.download_button("download_sheet", "Download the advice sheet", class_="btn-primary")
        return TagList(
            tags.div(
                sheet if tab.advice.done() else widgets.go_to("Advice", "There is no advice yet"),
                tags.div("It opens in any browser, and its first page prints as the sheet.", class_="help"),
                class_="field",
            ),
            tags.div(
                ui.download_button("download_zip", "Download everything as a zip", class_="btn-primary"),
                tags.div("The page keeps nothing once it is closed.", class_="help"),
                class_="field",
            ),
        )

    def result() -> TagChild:
        if not tab.project()["returns/file"]:
            return views.no_table_yet()
        held = [
            f"{RESULTS[task.command]}, with its report, in the folder {FOLDERS[task.command]}"
            for job in tab.analyses
            if job.done() and (task := job.wanted())
        ]
        return tags.div(
            tags.h3("Next year"),
            tags.p(
                "Drop the zip on the first step, and every choice is back. Then drop your spreadsheet with its "
                "new row, and say that it is the same river's."
            ),
            tags.h3("In the zip"),
            tags.ul(
                [tags.li(item) for item in (f"Your data: {', '.join(tab.project().files)}", "Your choices", *held)]
            ),
            tags.h3("For a colleague who checks it"),
            tags.p("In the unpacked folder, these commands give the same numbers."),
            tags.pre(commands.listed([task.words() for task in wanted()])),
            class_="report",
        )

    views.output("keep_form", form)
    views.output("keep_result", result)
