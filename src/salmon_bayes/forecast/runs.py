"""One stock's forecasts, as other topics take them."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from salmon_bayes.errors import InputError, listing
from salmon_bayes.forecast.input.request import Request
from salmon_bayes.forecast.input.spec import ForecastSpec
from salmon_bayes.forecast.input.stocks import read_stocks
from salmon_bayes.forecast.model.backtest import past_joints
from salmon_bayes.forecast.model.hindcasts import Hindcasts
from salmon_bayes.forecast.model.joint import Joint
from salmon_bayes.forecast.model.priors import PRIORS
from salmon_bayes.forecast.report.next_run import checked_ages, checked_model, coming_run
from salmon_bayes.inference.priors import resolve
from salmon_bayes.reading.cells.source import Reading
from salmon_bayes.reading.meaning import Meaning


@dataclass(frozen=True)
class Run:
    """One year's run, forecast from the years before it alone.

    `draws` has each age and `total`; draw by draw, the ages add up to the total. `errors` is (year, age):
    the errors of earlier forecasts, as normal scores.
    """

    year: int
    draws: dict[str, np.ndarray]
    errors: pd.DataFrame
    cautions: list[str]


@dataclass(frozen=True)
class Runs:
    """`counts` is (year, age): what came before the `coming` run. `notes` tell how the files were read."""

    model: str
    coming: Run
    past: list[Run]
    counts: pd.DataFrame
    notes: list[str]
    meaning: Meaning | None = None


def forecast_runs(spec: ForecastSpec, reading: Reading, seed: int, year: int | None = None, backtest: int = 0) -> Runs:
    """The run of `year` (by default the next), and those of the `backtest` years before it that can be forecast."""
    request = spec.request(Request(spec.file, reading, year=year))
    if year:
        request = replace(request, leave_out=[entry for entry in spec.leave_out if entry[:4] < str(year)])
    return runs_for(request, seed, backtest)


def runs_for(request: Request, seed: int, backtest: int = 0) -> Runs:
    model, priors = checked_model(request.model), resolve(PRIORS, request.priors)
    stocks = read_stocks(request)
    if stocks.are_several:
        names = [*(stock.name for stock in stocks.readable), *stocks.refused]
        raise InputError(f"{stocks.source} has several stocks: {listing(names)}. Set `stock` under [returns].")
    (stock,) = stocks.readable
    try:
        coming = coming_run(stock, checked_ages(request.ages, [stock]), model, priors, seed)
    except InputError as error:
        raise InputError(f"{stocks.source}: {error}") from None
    latest = coming.hindcasts
    past = [_run(hindcasts, row, joint, []) for hindcasts, row, joint in past_joints(latest, backtest, model, seed)]
    counts = pd.DataFrame(stock.counts, index=range(stock.first_year, stock.year + 1)).dropna(how="all")
    run = _run(latest, stock.last, coming.joint, coming.cautions)
    counts = counts.rename_axis(index="year", columns="age")
    return Runs(model, run, past, counts, [*stocks.notes, *coming.notes], stocks.meaning)


def _run(hindcasts: Hindcasts, row: int, joint: Joint, cautions: list[str]) -> Run:
    first = hindcasts.stock.first_year
    errors = pd.DataFrame(hindcasts.errors[:row], index=range(first, first + row), columns=hindcasts.ages)
    return Run(first + row, joint.draws, errors, cautions)
