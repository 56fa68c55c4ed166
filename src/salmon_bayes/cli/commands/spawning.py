"""The commands on a river's TOML file."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

import salmon_bayes
from salmon_bayes.cli import options as o
from salmon_bayes.cli.output import run
from salmon_bayes.inference import DEFAULT_SEED


def targets(
    river: Annotated[Path, Argument(metavar="RIVER.toml")],
    probability: Annotated[
        list[float] | None, Option(metavar="P", help="Repeatable; 0.5, 0.75 and 0.9 by default.")
    ] = None,
    out: o.Out = None,
    json: o.Json = False,
    seed: o.Seed = DEFAULT_SEED,
    prior: o.Priors = None,
    column: o.Columns = None,
    sheet: o.Sheet = None,
    decimal: o.Decimal = None,
    layout: o.Layout = None,
    age_notation: o.AgeNotation = None,
) -> None:
    """Find the spawners that give a river its eggs with a stated chance."""
    shared = o.sampling(prior, seed) | o.reading(column, sheet, decimal)
    shared |= {"layout": layout, "age_notation": age_notation}
    run(lambda: salmon_bayes.spawning.targets(river, probabilities=probability or (), **shared), out, json)


def advise(
    rivers: Annotated[list[Path], Argument(metavar="RIVER.toml...")],
    probability: Annotated[
        float, Option(metavar="P", help="The chance of meeting the limit that a catch keeps.")
    ] = 0.75,
    year: o.Year = None,
    on: Annotated[str | None, Option(metavar="DATE", help="With daily counts: advise at the end of this day.")] = None,
    backtest: Annotated[
        int, Option(metavar="YEARS", help="Also advise on this many past years, and see if the limit was met.")
    ] = 0,
    out: o.Out = None,
    json: o.Json = False,
    seed: o.Seed = DEFAULT_SEED,
    prior: o.Priors = None,
    column: o.Columns = None,
    sheet: o.Sheet = None,
    decimal: o.Decimal = None,
    layout: o.Layout = None,
    age_notation: o.AgeNotation = None,
) -> None:
    """Say how many fish can be taken next year, and at what risk, from one river or several."""
    shared = o.sampling(prior, seed) | o.reading(column, sheet, decimal)
    shared |= {"layout": layout, "age_notation": age_notation}
    shared |= {"probability": probability, "year": year, "on": on, "backtest": backtest}
    run(lambda: salmon_bayes.spawning.advise(rivers, **shared), out, json)
