"""One stock's forecasts, as other topics take them."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from salmon_bayes.errors import InputError, listing
from salmon_bayes.forecast.fitting import fit
from salmon_bayes.forecast.spec import ForecastSpec
from salmon_bayes.inference.draws import flat
from salmon_bayes.reading.cells.source import Reading
from salmon_bayes.results.result import Result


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


def forecast_runs(spec: ForecastSpec, reading: Reading, seed: int, year: int | None = None, backtest: int = 0) -> Runs:
    """The run of `year` (by default the next), and those of the `backtest` years before it that can be forecast."""

    def result_for(year: int | None) -> Result:
        arguments = spec.arguments() | vars(spec.reading(reading))
        if year:
            arguments["year"] = year
            arguments["leave_out"] = [entry for entry in spec.leave_out if entry[:4] < str(year)]
        return fit(spec.file, seed=seed, **arguments)

    result = result_for(year)
    stocks = result.posterior["stock"].values.tolist()
    if len(stocks) > 1:
        raise InputError(f"{spec.file.name} has several stocks: {listing(stocks)}. Set `stock` under [returns].")
    coming = _run(result)
    counts = pd.DataFrame(list(result.data)).pivot(index="year", columns="age", values="count").dropna(how="all")
    years = [int(past) for past in counts.index[5:] if past >= coming.year - backtest]
    notes = [note for note in result.notes if note not in coming.cautions]
    return Runs(result.details["model"], coming, [_run(result_for(past)) for past in years], counts, notes)


def _run(result: Result) -> Run:
    returns = result.posterior["returns"].isel(stock=0)
    (past,) = result.details["errors"].values()
    errors = pd.DataFrame({age: scores for age, scores in past.items() if age != "first_year"}, dtype=float)
    errors.index += past["first_year"]
    draws = {age: flat(returns.sel(age=age)) for age in returns["age"].values.tolist()}
    return Run(result.estimates[0]["year"], draws, errors, result.details["cautions"])
