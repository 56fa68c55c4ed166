"""One function for each command. The library is imported on first use, so --help stays quick."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Exit, Option, Typer

import salmon_bayes
from salmon_bayes.cli import options as o
from salmon_bayes.cli.output import run, show
from salmon_bayes.inference import DEFAULT_SEED
from salmon_bayes.results.folder import FILES

app = Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)

STUDIES = "little-codroy, millbank, miramichi, western-arm-brook or matamek"
Studies = Annotated[list[str] | None, Argument(metavar="[STUDY]...", help=f"{STUDIES}; all by default.")]
File = Annotated[Path, Argument(metavar="FILE", help="A CSV, TSV, xlsx, xls or ods file.")]


def _version(asked: bool) -> None:
    if asked:
        print(f"salmon-bayes {salmon_bayes.__version__}")
        raise Exit


@app.callback()
def _program(
    version: Annotated[bool, Option("--version", callback=_version, help="Show the version.")] = False,
) -> None:
    """Forecasts, spawning targets and catch advice for salmon rivers, with their uncertainty."""


@app.command()
def reanalyse(studies: Studies = None, out: o.Out = None, json: o.Json = False, seed: o.Seed = DEFAULT_SEED) -> None:
    """Re-analyse the five papers. Writes to salmon-bayes-report unless --out is given."""
    from salmon_bayes.studies.bundled import chosen

    files = ["report.html", "report.md", *(f"{study}/{file}" for study in chosen(studies or ()) for file in FILES)]
    run(
        lambda: salmon_bayes.studies.reanalyse(studies or (), seed=seed),
        out or Path("salmon-bayes-report"),
        json,
        files,
    )


@app.command()
def replicate(studies: Studies = None, out: o.Out = None, json: o.Json = False, seed: o.Seed = DEFAULT_SEED) -> None:
    """Show the papers' point estimates beside the print. Nothing is sampled."""
    run(lambda: salmon_bayes.studies.replicate(studies or ()), out, json)


@app.command()
def example(
    name: Annotated[str, Argument(metavar="NAME", help=STUDIES)], folder: Annotated[Path, Argument(metavar="DIR")]
) -> None:
    """Copy a study's data and TOML file into DIR, to edit."""
    from salmon_bayes.studies.bundled import COMMANDS

    path = salmon_bayes.studies.example(name, folder)
    print(f'Copied. Try: salmon-bayes {COMMANDS[path.stem]} "{path}"')


@app.command()
def transitions(
    file: File,
    out: o.Out = None,
    json: o.Json = False,
    seed: o.Seed = DEFAULT_SEED,
    prior: o.Priors = None,
    draws: o.Draws = None,
    column: o.Columns = None,
    sheet: o.Sheet = None,
    decimal: o.Decimal = None,
) -> None:
    """Estimate parr survival, maturation and smolting. Columns: year, stage, age, class, count."""
    shared = o.sampling(prior, seed, draws) | o.reading(column, sheet, decimal)
    run(lambda: salmon_bayes.transitions.fit(file, **shared), out, json)


@app.command()
def fecundity(
    file: File,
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


@app.command()
def forecast(
    file: File,
    backtest: Annotated[int, Option(metavar="YEARS", help="Also forecast and score this many past years.")] = 0,
    model: Annotated[
        str | None, Option(metavar="NAME", help="One model, such as sibling, ratio, level or sibling-drift.")
    ] = None,
    covariate: Annotated[list[str] | None, Option(metavar="HEADER[:LAG]", help="Use this column. Repeatable.")] = None,
    covariate_file: Annotated[
        Path | None, Option(metavar="FILE", help="A second file, with covariates by return year.")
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
) -> None:
    """Forecast next year's returns. Columns: year, age, count; or year and a column for each age."""
    given = o.sampling(prior, seed, draws) | o.reading(column, sheet, decimal)
    given |= {"backtest": backtest, "model": model, "sampler": sampler, "stock": stock, "year": year, "ages": age or ()}
    given |= {"covariates": covariate or (), "covariate_file": covariate_file, "leave_out": leave_out or ()}
    run(lambda: salmon_bayes.forecast.fit(file, **given), out, json)


@app.command()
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
) -> None:
    """Find the spawners that give a river its eggs with a stated chance."""
    shared = o.sampling(prior, seed) | o.reading(column, sheet, decimal)
    run(lambda: salmon_bayes.spawning.targets(river, probabilities=probability or (), **shared), out, json)


@app.command()
def advise(
    rivers: Annotated[list[Path], Argument(metavar="RIVER.toml...")],
    probability: Annotated[float, Option(metavar="P", help="The chance of enough eggs that a catch must keep.")] = 0.75,
    year: o.Year = None,
    out: o.Out = None,
    json: o.Json = False,
    seed: o.Seed = DEFAULT_SEED,
    prior: o.Priors = None,
    column: o.Columns = None,
    sheet: o.Sheet = None,
    decimal: o.Decimal = None,
) -> None:
    """Say how many fish can be taken next year, and at what risk, from one river or several."""
    shared = o.sampling(prior, seed) | o.reading(column, sheet, decimal)
    run(lambda: salmon_bayes.spawning.advise(rivers, probability=probability, year=year, **shared), out, json)


@app.command()
def growth(
    spec: Annotated[Path, Argument(metavar="SPEC.toml")],
    out: o.Out = None,
    json: o.Json = False,
    seed: o.Seed = DEFAULT_SEED,
    column: o.Columns = None,
    sheet: o.Sheet = None,
    decimal: o.Decimal = None,
) -> None:
    """Work out smolt ages and yield from the growth of parr."""
    run(lambda: salmon_bayes.growth.fit(spec, seed=seed, **o.reading(column, sheet, decimal)), out, json)


@app.command()
def lifecycle(
    file: Annotated[Path, Argument(metavar="FILE", help='A TOML graph, or a matrix whose columns are "from".')],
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
            file, births_into=births_into or (), seed=seed, sheet=sheet, decimal=decimal
        ),
        out,
        json,
    )


@app.command()
def report(folder: Annotated[Path, Argument(metavar="DIR")], out: o.Out = None, json: o.Json = False) -> None:
    """Draw the report again from a saved result, without sampling."""
    from salmon_bayes.results.saving import save_folder

    result, home = salmon_bayes.load(folder), folder if folder.is_dir() else folder.parent
    save_folder(result, out or home, reports_only=out is None)
    show(result, json, out or home)
