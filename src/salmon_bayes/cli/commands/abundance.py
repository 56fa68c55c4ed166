"""The `abundance` command."""

from typing import Annotated

from typer import Option

import salmon_bayes
from salmon_bayes.cli import options as o
from salmon_bayes.cli.output import run
from salmon_bayes.inference import DEFAULT_SEED
from salmon_bayes.results.folder import FILES, TABLE_FILES

Counted = Annotated[
    str | None, Option("--counted", metavar="before|after", help="Whether the count is before or after the fishery.")
]


def abundance(
    file: o.File,
    counted: Counted = None,
    out: o.Out = None,
    json: o.Json = False,
    seed: o.Seed = DEFAULT_SEED,
    prior: o.Priors = None,
    draws: o.Draws = None,
    column: o.Columns = None,
    sheet: o.Sheet = None,
    decimal: o.Decimal = None,
) -> None:
    """Estimate runs and spawners from catches, counts and marked fish, for one river or many."""
    shared = o.sampling(prior, seed, draws) | o.reading(column, sheet, decimal)
    files = (*FILES, *TABLE_FILES["abundance"])
    run(lambda: salmon_bayes.abundance.fit(file, counted=counted, **shared), out, json, files)
