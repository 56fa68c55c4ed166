"""The `report` command."""

from pathlib import Path
from typing import Annotated

from typer import Argument

import salmon_bayes
from salmon_bayes.cli import options as o
from salmon_bayes.cli.output import show


def report(folder: Annotated[Path, Argument(metavar="DIR")], out: o.Out = None, json: o.Json = False) -> None:
    """Draw the report again from a saved result, without sampling."""
    from salmon_bayes.results.saving import save_folder

    result, home = salmon_bayes.load(folder), folder if folder.is_dir() else folder.parent
    save_folder(result, out or home, reports_only=out is None)
    show(result, json, out or home)
