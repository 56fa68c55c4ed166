"""The `fecundity` command."""

from typing import Annotated

from typer import Option

import salmon_bayes
from salmon_bayes.cli import options as o
from salmon_bayes.cli.output import run
from salmon_bayes.inference import DEFAULT_SEED


def fecundity(
    file: o.File,
    at: Annotated[list[float] | None, Option(metavar="LENGTH", help="Predict eggs at this length. Repeatable.")] = None,
    length_unit: Annotated[str | None, Option(metavar="mm|cm", help="The file's unit of length.")] = None,
    sampler: o.Sampler = "auto",
    out: o.Out = None,
    json: o.Json = False,
    seed: o.Seed = DEFAULT_SEED,
    prior: o.Priors = None,
    draws: o.Draws = None,
    column: o.Columns = None,
    sheet: o.Sheet = None,
    decimal: o.Decimal = None,
) -> None:
    """Fit eggs on length. Columns: length, eggs, and group if there are several."""
    shared = o.sampling(prior, seed, draws) | o.reading(column, sheet, decimal)
    run(
        lambda: salmon_bayes.fecundity.fit(file, at=at or (), length_unit=length_unit, sampler=sampler, **shared),
        out,
        json,
    )
