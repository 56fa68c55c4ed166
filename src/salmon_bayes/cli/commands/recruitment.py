"""The `recruitment` command."""

from pathlib import Path
from typing import Annotated, Any

from typer import Option

import salmon_bayes
from salmon_bayes.cli import options as o
from salmon_bayes.cli.output import run
from salmon_bayes.errors import InputError, listing
from salmon_bayes.inference import DEFAULT_SEED


def recruitment(
    file: o.File,
    curve: Annotated[
        str | None,
        Option(metavar="ricker|beverton-holt|hockey-stick", help="Ricker for adults and Beverton-Holt for smolts."),
    ] = None,
    productivity: Annotated[
        str | None, Option(metavar="constant|autocorrelated|drifting", help="Autocorrelated where there are years.")
    ] = None,
    mean_correction: Annotated[
        bool, Option("--mean-correction", help="Reference points for the average year, not the median one.")
    ] = False,
    pool: Annotated[bool, Option("--pool", help="Fit the stocks of each species together.")] = False,
    rivers: Annotated[
        Path | None, Option(metavar="FILE", help="Pool, with this file's stock, area and covariates.")
    ] = None,
    covariate: Annotated[list[str] | None, Option(metavar="NAME", help="A column of --rivers. Repeatable.")] = None,
    stock: Annotated[str | None, Option(metavar="NAME", help="Report only this stock.")] = None,
    plain: Annotated[bool, Option("--plain", help="Take a run table's counts and ages as exact.")] = False,
    per_recruit: Annotated[
        float | None, Option(metavar="N", help="The spawners or eggs that one smolt or recruit brings back.")
    ] = None,
    capacity: Annotated[
        float | None, Option(metavar="N", help="The spawners or eggs that fill the habitat, in the file's unit.")
    ] = None,
    capacity_cv: Annotated[float | None, Option(metavar="CV", help="The doubt about that; 0.5 by default.")] = None,
    return_age: Annotated[
        int | None, Option(metavar="AGE", help="The total age of all fish, in a run table with no ages.")
    ] = None,
    smolt_age: Annotated[
        int | None, Option(metavar="YEARS", help="The years in the river, for a run table by sea age.")
    ] = None,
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
    """Learn the spawning limit. Columns: year, spawners, recruits; or a brood or run table; or a river's TOML file."""
    model: dict[str, Any] = {"curve": curve, "productivity": productivity, "mean_correction": mean_correction}
    model |= {"per_recruit": per_recruit, "capacity": capacity, "capacity_cv": capacity_cv}
    model |= {"return_age": return_age, "smolt_age": smolt_age} | o.sampling(prior, seed, draws)
    table: dict[str, Any] = {
        "pool": pool,
        "rivers": rivers,
        "covariates": covariate or (),
        "stock": stock,
        "plain": plain,
    }
    table |= {"layout": layout, "age_notation": age_notation}
    table |= o.reading(column, sheet, decimal)
    from salmon_bayes.reading.description import descriptions_in  # here, so that --help need not load pandas

    if file.suffix.lower() != ".toml" or descriptions_in(file):
        run(lambda: salmon_bayes.recruitment.fit(file, **model, **table), out, json)
    elif given := [name for name, value in table.items() if value]:
        raise InputError(
            f"A river's TOML file says how its tables are read, and is one stock. Leave out: {listing(given)}."
        )
    else:
        run(lambda: salmon_bayes.spawning.fit_recruitment(file, **model), out, json)
