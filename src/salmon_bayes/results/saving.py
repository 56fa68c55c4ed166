"""Which files a result is saved as."""

from pathlib import Path

from salmon_bayes.progress import step
from salmon_bayes.reporting import documents
from salmon_bayes.reporting.blocks import Section
from salmon_bayes.results import netcdf
from salmon_bayes.results.estimates import summary_table
from salmon_bayes.results.folder import publish
from salmon_bayes.results.result import Result


def save(result: Result, path: Path) -> None:
    if path.suffix == ".nc":
        publish(path.parent, {path.name: netcdf.to_bytes(result)})
    else:
        save_folder(result, path)


def save_folder(result: Result, path: Path, reports_only: bool = False) -> None:
    with step(f"Writing {path}"):
        pictures, section = documents.Pictures(), result.section()
        files = _files(result, section, pictures, reports_only)
        if result.parts and not result.posterior:
            # A collection of studies: a Markdown report too, and a folder for each.
            files.pop(netcdf.FILE_NAME, None)
            files |= documents.markdown(section, pictures)
            for (name, part), subsection in zip(result.parts.items(), section.subsections, strict=True):
                own = _files(part, subsection, pictures, reports_only)
                files |= {f"{name}/{file}": content for file, content in own.items()}
        publish(path, files)


def _files(result: Result, section: Section, pictures: documents.Pictures, reports_only: bool) -> dict[str, bytes]:
    files = {"report.html": documents.html(section, pictures).encode()}
    if not reports_only:
        files[netcdf.FILE_NAME] = netcdf.to_bytes(result)
        if result.posterior:
            # A user's labels stand inside brackets after a name, so no cell can start a formula.
            table = summary_table(result.posterior)
            files["summary.csv"] = table.to_csv(index=False, float_format="%.6g").encode("utf-8-sig")
    return files
