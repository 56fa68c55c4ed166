"""The `report` command."""

from pathlib import Path
from typing import Annotated

from typer import Argument

import salmon_bayes
from salmon_bayes.cli import options as o
from salmon_bayes.cli.output import show
from salmon_bayes.errors import InputError


def report(folder: Annotated[Path, Argument(metavar="DIR")], out: o.Out = None, json: o.Json = False) -> None:
    """Draw the report again from a saved result, without sampling."""
    from salmon_bayes.results.file_format import FILE_NAME
    from salmon_bayes.results.saving import save_folder

    result, home = salmon_bayes.load(folder), folder if folder.is_dir() else folder.parent
    if out is None and folder.is_file() and folder.name != FILE_NAME and (home / FILE_NAME).exists():
        raise InputError(f"{home} holds another result, whose report this would replace. Choose a folder with --out.")
    save_folder(result, out or home, reports_only=out is None)
    show(result, json, out or home)
