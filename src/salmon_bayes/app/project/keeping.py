"""A project -> the files of its zip."""

import hashlib
from collections.abc import Mapping, Sequence
from contextlib import suppress

import tomli_w

from salmon_bayes.app.project import commands, described
from salmon_bayes.app.project.state import Project
from salmon_bayes.app.project.tasks import RIVER_FILE, Task
from salmon_bayes.errors import InputError
from salmon_bayes.version import __version__

PAGE_FILE, README = "page.toml", "README.txt"
PAGE_FORMAT = 2


def fingerprint(content: bytes) -> str:
    return hashlib.sha256(content.replace(b"\r\n", b"\n")).hexdigest()


def files_of(project: Project, tasks: Sequence[Task], results: Mapping[str, bytes]) -> dict[str, bytes]:
    """The tables, the TOML files of the `tasks`, their `results`, and every field as it was typed."""
    files = {**project.files, **{name: content for task in tasks for name, content in task.files.items()}, **results}
    for name, slot in described.readable(project).items():
        with suppress(InputError):  # an unfinished description is kept among the choices alone
            files |= described.files_named(project, [name] if slot else [])
    page = {
        "format": PAGE_FORMAT,
        "river_fingerprint": fingerprint(files.get(RIVER_FILE, b"")),
        "choices": dict(project.choices),
        "set_aside": {stock: dict(choices) for stock, choices in project.set_aside.items()},
    }
    readme = [
        f"Made by the page of salmon-bayes {__version__}.",
        "To go on, run `salmon-bayes app` and drop this zip on the first step.",
        "These commands, run in this folder, give the same numbers as the page:",
        commands.listed([task.words() for task in tasks]),
    ]
    return files | {PAGE_FILE: tomli_w.dumps(page).encode(), README: ("\n\n".join(readme) + "\n").encode()}
