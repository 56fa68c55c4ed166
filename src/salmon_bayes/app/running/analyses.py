"""A task -> one call of the library, and its report. This runs in a child process."""

import tempfile
from collections.abc import Sequence
from contextlib import chdir
from dataclasses import replace
from pathlib import Path

import salmon_bayes
from salmon_bayes.app.project.tasks import FOLDERS, Task
from salmon_bayes.app.running import tables
from salmon_bayes.app.running.fragments import folded, fragment
from salmon_bayes.app.running.outcomes import Done, Failed, Outcome
from salmon_bayes.errors import AmbiguousInput, Choice, InputError
from salmon_bayes.progress import step
from salmon_bayes.recruitment.limits import read_point
from salmon_bayes.reporting.blocks import Block, Chart, Heading, Section
from salmon_bayes.results.estimates import distinct
from salmon_bayes.results.file_format import FILE_NAME
from salmon_bayes.results.result import Result
from salmon_bayes.spawning.advice.risk import risk_of

# A report is folded away from the first of these headings on.
BACKGROUND = (Heading("Method"), Heading("The fitted curve"), Heading("Data and priors"))
# The library's remedies that name a TOML key, and the field that does the same.
PAGE_WORDS = {
    "set fish_per_count = 1000": "say so in the first step",
    "Add [samples], or female_share_year_sd and fecundity_year_cv": "Say how the fish vary between years, in the form",
    "give that as the `multiplier`": "say so where the file was given",
}


def run(task: Task) -> Outcome:
    """In a folder that holds the task's files and nothing else, as the unpacked zip would."""
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        for name, content in task.files.items():
            Path(name).parent.mkdir(parents=True, exist_ok=True)
            Path(name).write_bytes(content)
        try:
            return ANALYSES[task.command](task)
        except InputError as error:
            failed = Failed(_in_page_words(str(error)), error.cells, error.choices)
            return tables.with_excerpt(failed, task) if task.command in ("inspect", "recruitment") else failed


def _forecast(task: Task) -> Done:
    result = salmon_bayes.forecast.fit(task.source, **task.arguments)
    return _done(task, result, result.section())


def _limit(task: Task) -> Done:
    reading = {key: value for key, value in task.arguments.items() if key in tables.READING}
    if "stock" not in task.arguments and len(stocks := tables.stocks_to_fit(task.source, reading)) > 1:
        raise AmbiguousInput(f"{task.source} has several stocks. Which is this river?", Choice("--stock", stocks))
    result = salmon_bayes.recruitment.fit(task.source, **task.arguments)
    return replace(
        _done(task, result, result.section()), unit=read_point(Path(FOLDERS[task.command], FILE_NAME), None, None).unit
    )


def _advice(task: Task) -> Done:
    result = salmon_bayes.spawning.advise(task.source, **task.arguments)
    (river,) = distinct(result.estimates, "river")
    sheet = result.section()
    # The page shows the headline and the curve itself, where they move.
    rest = [block for block in sheet.answer[1:] if not (isinstance(block, Chart) and block.name == "risk")]
    cautions, terms = _split(sheet.details, [Heading("Assumptions")])
    shown = replace(sheet, answer=[], details=[*rest[:1], *cautions, Heading("Options"), *rest[1:], *terms])
    return replace(_done(task, result, shown), risk=risk_of(result, river))


def _done(task: Task, result: Result, section: Section) -> Done:
    with step("Drawing the report"):
        folder = result.save(FOLDERS[task.command])
        evidence, background = _split(section.details, BACKGROUND)
        background += [block for part in section.subsections for block in (*part.answer, *part.details)]
        html = f'<div class="answer">{fragment(section.answer)}</div>{fragment(evidence)}'
        html += folded("Method, data and notes", background)
    files = {path.as_posix(): path.read_bytes() for path in sorted(folder.glob("[!.]*"))}
    return Done(_in_page_words(html), files, section.warning)


def _in_page_words(text: str) -> str:
    for words, on_page in PAGE_WORDS.items():
        text = text.replace(words, on_page)
    return text


def _split(blocks: Sequence[Block], headings: Sequence[Heading]) -> tuple[list[Block], list[Block]]:
    cut = next((index for index, block in enumerate(blocks) if block in headings), len(blocks))
    return list(blocks[:cut]), list(blocks[cut:])


ANALYSES = {"inspect": tables.inspected, "forecast": _forecast, "recruitment": _limit, "advise": _advice}
