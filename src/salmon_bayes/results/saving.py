"""Which files a result is saved as."""

from collections.abc import Sequence
from pathlib import Path

import pandas as pd

from salmon_bayes.progress import step
from salmon_bayes.reporting import documents
from salmon_bayes.reporting.blocks import Section
from salmon_bayes.results import file_format
from salmon_bayes.results.contents import Contents
from salmon_bayes.results.estimates import Row, summary_table
from salmon_bayes.results.folder import TABLE_FILES, publish
from salmon_bayes.results.stale import earlier_files


def save(result: Contents, path: Path) -> None:
    if path.suffix == ".nc":
        # Under that one name it becomes the folder's result, and the earlier report must not stay beside it.
        stale = earlier_files if path.name == file_format.FILE_NAME else None
        publish(path.parent, {path.name: file_format.to_bytes(result)}, stale)
    else:
        save_folder(result, path)


def save_folder(result: Contents, path: Path, reports_only: bool = False) -> None:
    with step(f"Writing {path}") as report:
        pictures, section = documents.Pictures(), result.section()
        charts = section.charts()
        for done, chart in enumerate(charts, start=1):  # drawing takes most of the time
            pictures(chart)
            report(done / (len(charts) + 1))
        if result.parts and not result.posterior:
            # A collection of studies: a Markdown report too, and a folder for each.
            files = _files(result, section, pictures, reports_only=True) | documents.markdown(section, pictures)
            for (name, part), subsection in zip(result.parts.items(), section.subsections, strict=True):
                own = _files(part, subsection, pictures, reports_only)
                files |= {f"{name}/{file}": content for file, content in own.items()}
        else:
            files = _files(result, section, pictures, reports_only)
        publish(path, files, _earlier_figures if reports_only else earlier_files)


def _earlier_figures(folder: Path) -> list[str]:
    return [name for name in earlier_files(folder) if name.endswith(".png")]


def _files(result: Contents, section: Section, pictures: documents.Pictures, reports_only: bool) -> dict[str, bytes]:
    files = {"report.html": documents.html(section, pictures).encode()}
    if not reports_only:
        files[file_format.FILE_NAME] = file_format.to_bytes(result)
        if result.posterior:
            # A user's labels stand inside brackets after a name, so no cell can start a formula.
            summary = summary_table(result.posterior)
            files["summary.csv"] = summary.to_csv(index=False, float_format="%.6g").encode("utf-8-sig")
        for name, table in TABLE_FILES.get(result.topic, {}).items():
            if result.tables.get(table):
                files[name] = _csv(result.tables[table])
    return files


def _csv(rows: Sequence[Row]) -> bytes:
    """A label that a spreadsheet would run as a formula gets a space before it."""
    table = pd.DataFrame(list(rows)).rename(columns=_no_formula).map(_no_formula)
    return table.to_csv(index=False, float_format="%.10g").encode("utf-8-sig")


def _no_formula(cell: object) -> object:
    return f" {cell}" if isinstance(cell, str) and cell.startswith(("=", "+", "-", "@")) else cell
