"""The `forecast` command."""

from pathlib import Path
from typing import Annotated

from typer import Option

import salmon_bayes
from salmon_bayes.cli import options as o
from salmon_bayes.cli.output import run
from salmon_bayes.inference import DEFAULT_SEED


def forecast(
    file: o.File,
    backtest: Annotated[int, Option(metavar="YEARS", help="Also forecast and score this many past years.")] = 0,
    model: Annotated[
        str | None, Option(metavar="NAME", help="One model, such as sibling, sibling-drift, trend or spawners.")
    ] = None,
    covariate: Annotated[list[str] | None, Option(metavar="HEADER[:LAG]", help="Use this column. Repeatable.")] = None,
    covariate_file: Annotated[
        Path | None, Option(metavar="FILE", help="A second file, with covariates by return year.")
    ] = None,
    spawners: Annotated[
        Path | None, Option(metavar="FILE", help="Spawners by year of spawning. Columns: year, spawners, stock.")
    ] = None,
    smolts: Annotated[
        Path | None, Option(metavar="FILE", help="Smolts by year of going to sea. Columns: year, smolts, stock.")
    ] = None,
    stock: Annotated[str | None, Option(metavar="NAME", help="Only this stock.")] = None,
    age: Annotated[
        list[str] | None, Option("--age", metavar="AGE", help="Forecast and add up only these. Repeatable.")
    ] = None,
    year: o.Year = None,
    leave_out: Annotated[
        list[str] | None, Option(metavar="YEAR[:AGE]", help="Treat as not counted. Repeatable.")
    ] = None,
    sampler: o.Sampler = "auto",
    out: o.Out = None,
    json: o.Json = False,
    seed: o.Seed = DEFAULT_SEED,
    prior: o.Priors = None,
    draws: o.Draws = None,
    column: o.Columns = None,
    sheet: o.Sheet = None,
    decimal: o.Decimal = None,
    layout: o.Layout = None,
    age_notation: o.AgeNotation = None,
) -> None:
    """Forecast next year's returns. Columns: year, age, count; or year and a column for each age."""
    given = o.sampling(prior, seed, draws) | o.reading(column, sheet, decimal)
    given |= {"backtest": backtest, "model": model, "sampler": sampler, "stock": stock, "year": year, "ages": age or ()}
    given |= {"covariates": covariate or (), "covariate_file": covariate_file, "leave_out": leave_out or ()}
    given |= {"layout": layout, "age_notation": age_notation, "spawners": spawners, "smolts": smolts}
    run(lambda: salmon_bayes.forecast.fit(file, **given), out, json)
