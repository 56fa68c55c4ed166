"""What a task reads for a slot: its table, or the description that the user has made of that table."""

import tomllib
from collections.abc import Iterable, Mapping
from typing import Any

import tomli_w

from salmon_bayes.app.project.state import FormError, Project
from salmon_bayes.errors import InputError
from salmon_bayes.reading.description import OPEN

NOTHING_CHOSEN = "Say what the table holds: use the menus over its columns."
# The reading options that a question can set, and their keys in a description.
OPTIONS = {"decimal": "decimal", "age_notation": "age_notation", "layout": "year_of", "dates": "dates"}


def key_of(slot: str) -> str:
    """Of the choice that holds the description, as TOML that names no file."""
    return f"{slot}/described"


def file_name(slot: str) -> str:
    return f"{slot}-table.toml"


def source(project: Project, slot: str) -> str:
    return file_name(slot) if project[key_of(slot)] and project[f"{slot}/file"] else project[f"{slot}/file"]


def tables_in(content: Mapping[str, Any]) -> list[dict[str, Any]]:
    """Empty for TOML that is no description."""
    tables = content.get("table")
    tables = tables if isinstance(tables, list) else [tables]
    return tables if all(isinstance(table, dict) for table in tables) else []


def as_text(tables: Iterable[Mapping[str, Any]]) -> str:
    return _written([{key: value for key, value in table.items() if key != "file"} for table in tables])


def _written(tables: list[dict[str, Any]]) -> str:
    return tomli_w.dumps({"table": tables if tables[1:] else tables[0]})


def tables_of(project: Project, slot: str) -> list[dict[str, Any]]:
    """Each names the slot's file, whatever was typed, so that a description reads nothing else."""
    try:
        tables = tables_in(tomllib.loads(project[key_of(slot)]))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise FormError({key_of(slot): f"The description cannot be read: {error}."}) from None
    if not tables:
        raise FormError({key_of(slot): "The description must start with [table]."})
    answers = {key: answer for option, key in OPTIONS.items() if (answer := project[f"{slot}/{option}"])}
    file = {"file": project[f"{slot}/file"]}
    return [file | answers | table | file for table in tables]


def files_of(project: Project, slot: str) -> dict[str, bytes]:
    name = project[f"{slot}/file"]
    files = {name: project.files[name]}
    if project[key_of(slot)]:
        tables = tables_of(project, slot)
        if not all(table.get("column") for table in tables):
            raise InputError(NOTHING_CHOSEN)
        if any(table.get("year_of") == OPEN for table in tables):
            raise InputError("Say what the years are, in the menu below the table.")
        files[file_name(slot)] = _written(tables).encode()
    return files


def readable(project: Project) -> dict[str, str]:
    """Each name that a TOML file may use. A description's has its slot, and a table's is blank."""
    slots = [key.removesuffix("/described") for key in project.choices if key.endswith("/described")]
    return dict.fromkeys(project.files, "") | {file_name(slot): slot for slot in slots if project[f"{slot}/file"]}


def files_named(project: Project, names: Iterable[str]) -> dict[str, bytes]:
    files, slots = dict[str, bytes](), readable(project)
    for name in filter(slots.__contains__, names):
        files |= files_of(project, slots[name]) if slots[name] else {name: project.files[name]}
    return files
