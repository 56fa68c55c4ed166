"""A job on the page: its progress, its report, or what went wrong."""

from collections.abc import Callable

from htmltools import HTML, Tag, TagChild, TagList, tags
from shiny import render, ui
from shiny.session import require_active_session

from salmon_bayes.app import widgets
from salmon_bayes.app.plain_words import plain
from salmon_bayes.app.project.route import TITLES
from salmon_bayes.app.project.units import UNSAID
from salmon_bayes.app.running.jobs import Job
from salmon_bayes.app.running.outcomes import CANCELLED, Done, Excerpt, Failed
from salmon_bayes.app.tab import Tab
from salmon_bayes.errors import BadCell


def output(name: str, draw: Callable[[], TagChild]) -> None:
    draw.__name__ = name  # by which Shiny finds the output's place
    # A hidden step is kept up to date too, or it would show its old numbers for a moment when it is opened.
    require_active_session(None).output(suspend_when_hidden=False)(render.ui(draw))


def progress_of(name: str) -> Tag:
    return ui.output_ui(f"{name}_busy")


def serve_progress(tab: Tab, name: str, job: Job) -> None:
    """The button stands apart from the bar, so that it keeps the keyboard's focus while the bar moves."""

    def busy() -> TagChild:
        if job.outcome() == CANCELLED:
            return tags.div(tags.span("Cancelled."), widgets.button(f"{name}_again", "Run it again"), class_="busy")
        cancel = widgets.button(f"{name}_cancel", "Cancel")
        return tags.div(ui.output_ui(f"{name}_bar", role="status"), cancel, class_="busy") if job.busy() else None

    def bar() -> TagChild:
        if (progress := job.progress()) is None:
            return None
        share = None if progress.done is None else str(progress.done)
        return tags.label(f"{progress.step} ...", tags.progress(value=share))

    output(f"{name}_busy", busy)
    output(f"{name}_bar", bar)
    tab.on(f"{name}_cancel", job.cancel)
    tab.on(f"{name}_again", job.restart)


def outcome_of(job: Job, remedy: TagChild = None) -> TagChild:
    """The `remedy` is the menus that answer an error's question."""
    outcome = job.outcome()
    if isinstance(outcome, Done):
        return tags.div(HTML((job.drawn() or outcome).html), class_="report")
    if isinstance(outcome, Failed) and outcome != CANCELLED:
        # A menu of one answer is right only on the terms that the whole message states.
        is_open_question = remedy and all(len(choice.values) != 1 for choice in outcome.choices)
        message = (
            tags.p(plain(outcome.message, pointing=False), class_="asking", role="alert") if is_open_question else None
        )
        excerpt = _in_place(outcome.excerpt, outcome.cells) if outcome.excerpt else None
        return TagList(message or error(plain(_summary(outcome))), remedy, excerpt)
    return None


def _summary(failed: Failed) -> str:
    """A list of bad cells need not be repeated above the cells themselves."""
    excerpt, first_line = failed.excerpt, failed.message.partition("\n")[0]
    if excerpt and first_line.endswith(":") and all(map(excerpt.shows, failed.cells)):
        return first_line
    return failed.message


def warning_of(done: Done | None) -> TagChild:
    """That the sampler's checks failed."""
    return error(plain(done.warning)) if done and done.warning else None


def caution(message: str) -> Tag:
    return tags.p(plain(message), class_="caution")


def error(message: str) -> Tag:
    return tags.p(message, class_="error", role="alert")


def headline(sentence: str) -> TagChild:
    return tags.div(tags.div(tags.p(plain(sentence)), class_="answer"), class_="report") if sentence else None


def onward(tab: Tab, step: str, main: bool = True) -> TagChild:
    """The button to the step after this one."""
    steps = tab.route()
    if step not in steps:
        return None
    following = steps[steps.index(step) + 1]
    return widgets.go_to(following, f"Next: {TITLES[following]}", main)


def no_unit_yet() -> Tag:
    return widgets.hint(tags.p(UNSAID), widgets.go_to("Data", "Go to the data"))


def no_table_yet() -> Tag:
    return widgets.hint(tags.p("This step needs a table that has been read."), widgets.go_to("Data", "Go to the data"))


def _in_place(excerpt: Excerpt, cells: tuple[BadCell, ...]) -> Tag:
    own = [cell for cell in cells if excerpt.shows(cell)]
    rows, previous = [], min(excerpt.rows, default=0)
    for number, values in excerpt.rows.items():
        bad = [cell for cell in own if cell.row == number]
        marked = {index for index, header in enumerate(excerpt.headers) for cell in bad if cell.column == header}
        if number > previous + 1:
            rows.append(tags.tr(tags.td("⋮")))
        shown = [
            tags.td(tags.mark(value or "blank") if index in marked or (bad and not marked and value) else value)
            for index, value in enumerate(values)
        ]
        rows.append(tags.tr(tags.th(number, scope="row"), shown))
        rows += [tags.tr(tags.td(), tags.td(plain(cell.problem), colspan=len(values)), class_="why") for cell in bad]
        previous = number
    where = f" of sheet '{excerpt.sheet}'" if excerpt.sheet else ""
    head = tags.thead(tags.tr([tags.th(header, scope="col") for header in ("Row", *excerpt.headers)]))
    caption = tags.figcaption(
        f"The rows{where} around the marked cells. Correct those in your file, and drop it again."
    )
    return tags.div(tags.figure(tags.table(head, tags.tbody(rows)), caption), class_="report excerpt")
