"""What was dropped on the page -> a project: a table, a zip, or a river's TOML file with its tables."""

import tomllib
import unicodedata
from collections.abc import Mapping
from dataclasses import replace
from pathlib import PurePosixPath
from typing import Any

from salmon_bayes.app.project import archive
from salmon_bayes.app.project.described import as_text, file_name, key_of, tables_in
from salmon_bayes.app.project.keeping import PAGE_FILE, PAGE_FORMAT, README, fingerprint
from salmon_bayes.app.project.keys import FISH_PER_COUNT, FIT_UNIT
from salmon_bayes.app.project.paths import inside, plain_name
from salmon_bayes.app.project.state import Project
from salmon_bayes.app.project.tasks import FOLDERS, FORECAST_FILE, RIVER_FILE
from salmon_bayes.app.project.toml_import import choices_from
from salmon_bayes.errors import InputError, listing
from salmon_bayes.reading.cells import limits, text
from salmon_bayes.reading.toml import Spec, read_spec
from salmon_bayes.results.folder import FILES, TABLE_FILES

# Nothing else is taken in: a NetCDF file can link to any other on the computer, and a module could be imported.
TABLES = (".csv", ".tsv", ".tab", ".txt", ".dat", ".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
RESULT_FILES = (*FILES, *(name for names in TABLE_FILES.values() for name in names))


class _Page(Spec):
    format: int
    river_fingerprint: str = ""
    choices: dict[str, str]
    set_aside: dict[str, dict[str, str]]


def is_table(name: str) -> bool:
    path = PurePosixPath(name.lower())
    is_result = str(path.parent) in FOLDERS.values() and path.name in RESULT_FILES
    return path.suffix in TABLES and not is_result and str(path) != README.lower()


def one_table(uploads: Mapping[str, bytes]) -> tuple[str, bytes]:
    tables = [(name, content) for name, content in uploads.items() if is_table(plain_name(name))]
    if not tables:
        raise InputError("That is not a table. Give a CSV, TSV, xlsx, xls or ods file.")
    if tables[1:]:
        raise InputError("Give one table here. Spawners, smolts and covariates are added in the next step.")
    return plain_name(tables[0][0]), tables[0][1]


def opened(uploads: Mapping[str, bytes]) -> Project:
    zips = [name for name in uploads if name.lower().endswith(".zip")]
    if zips and len(uploads) > 1:
        raise InputError("Drop one zip on its own.")
    files = archive.unpacked(zips[0], uploads[zips[0]]) if zips else {plain_name(n): c for n, c in uploads.items()}
    if not (described := _description(files)):
        return Project().with_table("returns", *one_table(files))
    folder = described.removesuffix(PurePosixPath(described).name)
    files = {name.removeprefix(folder): content for name, content in files.items() if name.startswith(folder)}
    described = described.removeprefix(folder)
    files = _spelled_as_named(files)
    project = _restored(files, described)
    project = replace(project, choices=_with_descriptions(project.choices, files))
    for choices in (project.choices, *project.set_aside.values()):
        for key, name in choices.items():
            if key.endswith("/file") and name not in project.files:
                raise InputError(
                    f"'{inside(name)}' is named, but is not among the uploaded tables. Drop the TOML file and its "
                    "tables together, or as one zip."
                )
    if not project["returns/file"]:
        raise InputError(f"{described} names no file of returns, which the page starts from.")
    return project


def _toml_files(files: Mapping[str, bytes]) -> list[str]:
    return [name for name in files if name.lower().endswith(".toml")]


def _description(files: Mapping[str, bytes]) -> str | None:
    """The TOML file that says most."""
    found = _toml_files(files)
    found = [name for name in found if not tables_in(_toml(name, files[name]))] or found
    for wanted in (PAGE_FILE, RIVER_FILE):
        found = [name for name in found if PurePosixPath(name).name == wanted] or found
    if found[1:]:
        raise InputError(f"The page opens one river at a time, but there are several TOML files: {listing(found)}.")
    return next(iter(found), None)


def _restored(files: Mapping[str, bytes], described: str) -> Project:
    tables = {name: content for name, content in files.items() if is_table(name)}
    if described != PAGE_FILE:
        table = _toml(described, files[described])
        if tables_in(table):
            return Project(tables, {"returns/file": described})
        is_forecast = described == FORECAST_FILE or "file" in table
        return Project(tables, choices_from({"returns": table} if is_forecast else table, {}))
    table = _toml(PAGE_FILE, files[PAGE_FILE])
    if table.get("format") not in range(1, PAGE_FORMAT + 1):
        raise InputError("This zip was made by a later version of salmon-bayes. Upgrade to open it.")
    page = read_spec(table, _Page)
    choices = page.choices
    if RIVER_FILE in files and fingerprint(files[RIVER_FILE]) != page.river_fingerprint:  # it was edited by hand
        choices = choices_from(_toml(RIVER_FILE, files[RIVER_FILE]), choices)
    if page.format == 1:  # in which no unit meant single fish, whatever the counts looked like
        set_aside = {stock: _from_format_1(own) for stock, own in page.set_aside.items()}
        return Project(tables, {FISH_PER_COUNT: "1"} | _from_format_1(choices), set_aside)
    return Project(tables, choices, page.set_aside)


def _from_format_1(choices: Mapping[str, str]) -> dict[str, str]:
    """The unit of a second file was then a key of its own, and counted only beside that file."""
    kept = {key: text for key, text in choices.items() if key != "limit/fish_per_count"}
    unit = choices.get("limit/fish_per_count")
    return kept | ({FIT_UNIT: unit} if unit and "limit/file" in choices else {})


def _with_descriptions(choices: Mapping[str, str], files: Mapping[str, bytes]) -> dict[str, str]:
    """A slot that names a description gets that one's table. One that was edited in the zip prevails."""
    choices = dict(choices)
    for slot in [key.removesuffix("/file") for key in choices if key.endswith("/file")]:
        name = file_name(slot) if key_of(slot) in choices else choices[f"{slot}/file"]
        if name not in _toml_files(files) or not (tables := tables_in(_toml(name, files[name]))):
            continue
        folder = name.removesuffix(PurePosixPath(name).name)
        named = {folder + inside(str(table.get("file", ""))) for table in tables}
        if len(named) > 1:
            raise InputError(f"The page takes a description of one file, but {name} names {listing(sorted(named))}.")
        choices |= {f"{slot}/file": named.pop(), key_of(slot): as_text(tables)}
    return choices


def _spelled_as_named(files: Mapping[str, bytes]) -> dict[str, bytes]:
    """A Mac writes the é of a file's name as e and an accent, so a project zipped there no longer matches its TOML."""
    written = str([_toml(name, files[name]) for name in _toml_files(files)])

    def spelled(name: str) -> str:
        spellings = (name, unicodedata.normalize("NFC", name), unicodedata.normalize("NFD", name))
        return next((spelling for spelling in spellings if spelling in written), name)

    return {spelled(name): content for name, content in files.items()}


def _toml(name: str, content: bytes) -> dict[str, Any]:
    if len(content) > limits.MOST_TOML_BYTES:
        raise InputError(f"{name} is too large: the limit is {limits.MOST_TOML_BYTES // 1_000_000} MB.")
    try:
        return tomllib.loads(text.decode(content, name, []).replace("\xa0", " "))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(f"{name} is not valid TOML: {error}.") from None
