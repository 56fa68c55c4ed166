"""A task -> one call of the library, and its report. This runs in a child process."""

import base64
import re
import tempfile
from collections.abc import Callable, Iterable
from contextlib import chdir
from dataclasses import dataclass, field, replace
from importlib import import_module
from pathlib import Path

import numpy as np
import pandas as pd

import salmon_bayes
from salmon_bayes.app.project.tasks import FOLDERS, Task
from salmon_bayes.app.running import limits, sheets, tables
from salmon_bayes.app.running.fragments import Shown, split
from salmon_bayes.app.running.one_river import own_part
from salmon_bayes.app.running.outcomes import Coming, Done, Drawn, Failed
from salmon_bayes.errors import AmbiguousInput, Choice, InputError
from salmon_bayes.inseason.update import updates_of
from salmon_bayes.reading.guess.draft import draft_of
from salmon_bayes.reading.returns import TOTAL
from salmon_bayes.recruitment.limits import read_point
from salmon_bayes.reporting.blocks import Chart, Heading, Section
from salmon_bayes.reporting.documents import Pictures
from salmon_bayes.results.estimates import distinct
from salmon_bayes.results.file_format import FILE_NAME
from salmon_bayes.results.result import Result
from salmon_bayes.spawning.advice.risk import chosen_quota, risk_of

# A report is folded away from the first of these headings on.
BACKGROUND = ("Method", "The fitted curve", "Data and priors")


@dataclass(frozen=True)
class Analysis:
    """`shown` is made of the blocks of `section`, which is the report of a `result` that is to be saved."""

    done: Done
    shown: Shown = field(default_factory=Shown)
    result: Result | None = None
    section: Section | None = None


def run(task: Task, answer: Callable[[Done], None]) -> Drawn | Failed:
    """In a folder that holds the task's files and nothing else, as the unpacked zip would.

    Figures take longer than the analysis does, so the `answer` is given before they are drawn.
    """
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder, chdir(folder):
        for name, content in task.files.items():
            Path(name).parent.mkdir(parents=True, exist_ok=True)
            Path(name).write_bytes(content)
        try:
            analysis = ANALYSES[task.command](task)
            answer(replace(analysis.done, html=analysis.shown.html()))
            return _drawn(task, analysis)
        except InputError as error:
            failed = Failed(draft.problem if (draft := draft_of(error)) else str(error), error.cells, error.choices)
            return tables.with_excerpt(failed, task) if task.command in ("inspect", "recruitment") else failed


def warm_up() -> None:
    """Load the libraries, the fonts and the template."""
    for name in ("salmon_bayes.forecast", "salmon_bayes.inspection", "salmon_bayes.spawning", "h5netcdf", "h5py"):
        import_module(name)
    Shown([Chart("", "", lambda figure: figure.text(0, 0, "0"), 1)]).html(Pictures())


class _SavedPictures(Pictures):
    """Those of a saved report, so that none is drawn twice."""

    def __init__(self, section: Section, report: bytes) -> None:
        super().__init__()
        images = re.findall(rb'src="data:image/png;base64,([^"]*)"', report)
        self._drawn = dict(zip(section.charts(), map(base64.b64decode, images), strict=True))


def _drawn(task: Task, analysis: Analysis) -> Drawn:
    if analysis.result is None or analysis.section is None:
        return Drawn(analysis.shown.html(Pictures()))
    folder = analysis.result.save(FOLDERS[task.command])
    pictures = _SavedPictures(analysis.section, (folder / "report.html").read_bytes())
    files = {path.as_posix(): path.read_bytes() for path in sorted(folder.glob("[!.]*"))}
    return Drawn(analysis.shown.html(pictures), files)


def _reported(result: Result, done: Done, arrange: Callable[[Section], Section] = lambda same: same) -> Analysis:
    section = result.section()
    arranged = arrange(section)
    evidence, background = split(arranged.details, BACKGROUND)
    background += [block for part in arranged.subsections for block in (*part.answer, *part.details)]
    shown = Shown(arranged.answer, evidence, {"Method, data and notes": background})
    return Analysis(replace(done, warning=section.warning), shown, result, section)


def _forecast(task: Task) -> Analysis:
    result = salmon_bayes.forecast.fit(task.source, **task.arguments)
    total = result.row("returns", age=TOTAL)
    fish, meaning = total["q50"] * (result.details["fish_per_count"] or 1), result.details["meaning"]
    return _reported(result, Done(coming=Coming(total["year"], fish, holds=meaning["holds"])))


def _curve(task: Task) -> Analysis:
    reading = {key: value for key, value in task.arguments.items() if key in tables.READING}
    if "stock" not in task.arguments and len(stocks := tables.stocks_to_fit(task.source, reading)) > 1:
        raise _which_stock(stocks)
    result = salmon_bayes.recruitment.fit(task.source, **task.arguments)
    fit = _saved(result, task)
    done = Done(
        headline=str(result.section().answer[0]),
        fit=fit,
        unit=read_point(Path(*fit), None, None).unit,
    )
    return _reported(result, done, lambda fit: replace(fit, answer=[], details=[*fit.answer[1:], *fit.details]))


def _saved(result: Result, task: Task) -> dict[str, bytes]:
    """The draws alone, so that a later task need not wait for the report."""
    path = result.save(Path(FOLDERS[task.command], FILE_NAME))
    return {path.as_posix(): path.read_bytes()}


def _runs(task: Task) -> Analysis:
    result = salmon_bayes.abundance.fit(task.source, **task.arguments)
    return Analysis(Done(fit=_saved(result, task)), Shown(), result, result.section())


def _own_runs(task: Task) -> Analysis:
    return replace(_reported(own_part(salmon_bayes.load(task.source), task.arguments["stock"]), Done()), result=None)


def _season(task: Task) -> Analysis:
    result = salmon_bayes.inseason.fit(task.source, **task.arguments)
    update, *others = updates_of(result)
    if others or "not_estimated" in result.tables:
        raise _which_stock(distinct([*result.tables["today"], *result.tables.get("not_estimated", [])], "stock"))
    unit = (update.meaning and update.meaning.fish_per_unit) or 1
    return _reported(result, Done(coming=Coming(update.year, result.row("run")["q50"] * unit, str(update.date))))


def _which_stock(stocks: Iterable[str]) -> AmbiguousInput:
    return AmbiguousInput("That file has several stocks. Which is this river?", Choice("--stock", tuple(stocks)))


def _advice(task: Task) -> Analysis:
    result = salmon_bayes.spawning.advise(task.source, **task.arguments)
    river, *others = distinct(result.estimates, "river")
    if others:
        raise InputError(
            "The page advises on one river at a time. Take the table of rivers out of the further settings."
        )
    total, quota = result.row("returns", age=TOTAL), chosen_quota(result, river)
    risk = risk_of(result, river)
    done = Done(
        coming=Coming(total["year"], total["q50"], risk.date or ""),
        risk=risk,
        quota=None if quota is None else round(quota),
    )
    return _reported(result, done, _below_the_curve)


def _below_the_curve(sheet: Section) -> Section:
    """The page shows the headline and the curve itself, where they move."""
    rest = [block for block in sheet.answer[1:] if not (isinstance(block, Chart) and block.name == "risk")]
    cautions, terms = split(sheet.details, ["Assumptions"])
    return replace(sheet, answer=[], details=[*rest[:1], *cautions, Heading("Options"), *rest[1:], *terms])


def _compile(task: Task) -> Analysis:
    """A few draws for a simulated stock. Every stock of up to 96 broods uses the same code."""
    rng = np.random.default_rng(0)
    spawners = rng.uniform(500, 5000, 30)
    recruits = spawners * np.exp(1.5 - spawners / 2500 + rng.normal(0, 0.4, 30))
    broods = pd.DataFrame({"brood_year": range(1990, 2020), "spawners": spawners, "recruits": recruits})
    salmon_bayes.recruitment.fit(broods, draws=20)
    return Analysis(Done())


ANALYSES: dict[str, Callable[[Task], Analysis]] = {
    "inspect": lambda task: Analysis(*tables.inspected(task)),
    "sheet": lambda task: Analysis(Done(sheet=sheets.view_of(task))),
    "forecast": _forecast,
    "abundance": _runs,
    "inseason": _season,
    "own runs": _own_runs,
    "recruitment": _curve,
    "limit": lambda task: Analysis(Done(limit=limits.in_use(task))),
    "advise": _advice,
    "compile": _compile,
}
