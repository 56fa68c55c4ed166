"""The `inspect` command."""

from pathlib import Path
from typing import Annotated

from typer import Option

import salmon_bayes
from salmon_bayes.cli import options as o
from salmon_bayes.cli.output import show


def inspect(
    file: o.File,
    kind: Annotated[
        str | None, Option("--kind", metavar="KIND", help="What the table holds, such as returns, if that is open.")
    ] = None,
    describe: Annotated[
        Path | None, Option(metavar="OUT.toml", help="Save the guessed description, to correct and keep.")
    ] = None,
    json: o.Json = False,
    column: o.Columns = None,
    sheet: o.Sheet = None,
    decimal: o.Decimal = None,
    layout: o.Layout = None,
    age_notation: o.AgeNotation = None,
) -> None:
    """Show a table as it was understood: its layout, its columns, its first and last rows, and its checks."""
    options = o.reading(column, sheet, decimal)
    options |= {"describe": describe}
    show(salmon_bayes.inspect(file, kind=kind, layout=layout, age_notation=age_notation, **options), json, None)
