"""The `growth` command."""

from pathlib import Path
from typing import Annotated

from typer import Argument

import salmon_bayes
from salmon_bayes.cli import options as o
from salmon_bayes.cli.output import run
from salmon_bayes.inference import DEFAULT_SEED


def growth(
    spec: Annotated[Path, Argument(metavar="SPEC.toml")],
    out: o.Out = None,
    json: o.Json = False,
    seed: o.Seed = DEFAULT_SEED,
    column: o.Columns = None,
    sheet: o.Sheet = None,
    decimal: o.Decimal = None,
    layout: o.Layout = None,
    age_notation: o.AgeNotation = None,
) -> None:
    """Work out smolt ages and yield from the growth of parr."""
    reading = o.reading(column, sheet, decimal)
    reading |= {"layout": layout, "age_notation": age_notation}
    run(lambda: salmon_bayes.growth.fit(spec, seed=seed, **reading), out, json)
