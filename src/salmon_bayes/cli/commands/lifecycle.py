"""The `lifecycle` command."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import salmon_bayes
from salmon_bayes.cli import options as o
from salmon_bayes.cli.output import run
from salmon_bayes.inference import DEFAULT_SEED


def lifecycle(
    file: Annotated[Path, Argument(metavar="FILE", help='A TOML graph, or a matrix whose columns are "from".')],
    births: Annotated[
        Path | None,
        Option("--births", metavar="FILE", help="The matrix of births (matF). FILE is then that of survival (matU)."),
    ] = None,
    births_into: Annotated[
        list[str] | None, Option(metavar="STAGE", help="A matrix's newborn stages. Repeatable.")
    ] = None,
    out: o.Out = None,
    json: o.Json = False,
    seed: o.Seed = DEFAULT_SEED,
    sheet: o.Sheet = None,
    decimal: o.Decimal = None,
) -> None:
    """Find a life cycle's growth rate, sensitivities and elasticities."""
    run(
        lambda: salmon_bayes.lifecycle.fit(
            file, births=births, births_into=births_into or (), seed=seed, sheet=sheet, decimal=decimal
        ),
        out,
        json,
    )
