"""The `inseason` command."""

from pathlib import Path
from typing import Annotated

from typer import Option

import salmon_bayes
from salmon_bayes.cli import options as o
from salmon_bayes.cli.output import run
from salmon_bayes.inference import DEFAULT_SEED


def inseason(
    file: o.File,
    on: Annotated[str | None, Option(metavar="DATE", help="Estimate on this day. By default, the last count.")] = None,
    forecast: Annotated[
        Path | None, Option(metavar="DIR", help="A saved forecast. By default, the past totals are forecast.")
    ] = None,
    runs: Annotated[
        Path | None, Option(metavar="FILE", help="Past runs by year, if the days are only an index of the run.")
    ] = None,
    goal: Annotated[float | None, Option(metavar="N", help="Give the chance that N fish pass the counter.")] = None,
    backtest: Annotated[int, Option(metavar="YEARS", help="Also estimate this many past seasons, day by day.")] = 0,
    stock: Annotated[str | None, Option(metavar="NAME", help="Only this stock.")] = None,
    out: o.Out = None,
    json: o.Json = False,
    seed: o.Seed = DEFAULT_SEED,
    prior: o.Priors = None,
    column: o.Columns = None,
    sheet: o.Sheet = None,
    decimal: o.Decimal = None,
    dates: Annotated[
        str | None, Option(metavar="day-first|month-first", help="How 1/6 is meant, if that is open.")
    ] = None,
    counts: Annotated[
        str | None, Option(metavar="daily|cumulative", help="Whether counts are running totals, if that is open.")
    ] = None,
) -> None:
    """Update the run during the season. Columns: date, count; or days down and years across."""
    given = o.sampling(prior, seed) | o.reading(column, sheet, decimal)
    given |= {"dates": dates, "counts": counts}
    given |= {"on": on, "forecast": forecast, "runs": runs, "goal": goal, "backtest": backtest, "stock": stock}
    run(lambda: salmon_bayes.inseason.fit(file, **given), out, json)
