"""A file of returns -> next year's forecast for each stock."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import xarray as xr

from salmon_bayes.errors import InputError, raise_problems, unknown
from salmon_bayes.forecast.input.request import Request
from salmon_bayes.forecast.input.stocks import read_stocks
from salmon_bayes.forecast.model import nuts
from salmon_bayes.forecast.model.hindcasts import Hindcasts, with_enough_years
from salmon_bayes.forecast.model.members import BASELINES, MEMBERS
from salmon_bayes.forecast.model.priors import PRIORS
from salmon_bayes.forecast.report.next_run import checked_ages, checked_model, coming_run
from salmon_bayes.forecast.report.observations import observe
from salmon_bayes.forecast.report.sections import describe
from salmon_bayes.forecast.report.tables import Tables
from salmon_bayes.inference import DEFAULT_SEED
from salmon_bayes.inference.draws import check_draws, check_sampler, check_whole
from salmon_bayes.inference.priors import records, resolve
from salmon_bayes.progress import log
from salmon_bayes.reading.cells.source import Reading, Source, is_toml
from salmon_bayes.reading.description import descriptions_in
from salmon_bayes.results.result import Result

if TYPE_CHECKING:
    import pymc as pm

STOCKS_BETWEEN_MESSAGES = 50


def fit(
    data: Source,
    *,
    backtest: int = 0,
    model: str | None = None,
    covariates: Sequence[str] | str = (),
    covariate_file: Source | None = None,
    spawners: Source | None = None,
    smolts: Source | None = None,
    stock: str | None = None,
    ages: Sequence[str | int] = (),
    year: int | None = None,
    leave_out: Sequence[str | int] = (),
    sampler: str = "auto",
    priors: Mapping[str, float] | None = None,
    seed: int = DEFAULT_SEED,
    draws: int = 1500,
    columns: Mapping[str, str] | None = None,
    sheet: str | int | None = None,
    decimal: str | None = None,
    layout: str | None = None,
    age_notation: str | None = None,
) -> Result:
    """Forecast each stock's next run, by age and in total.

    Parameters
    ----------
    data : path or DataFrame
        A table of returns; its description, as a TOML file or a mapping; or a TOML file that names either.
    backtest : int
        Also forecast this many past years from the years before them, and score every model.
    model : str, optional
        One member or baseline, such as "sibling", in place of the weighted default.
    covariates : list of str
        Headers of further predictors. "HEADER:LAG" takes the value of LAG years before the return.
    covariate_file : path or DataFrame, optional
        A second table that holds them, by return year.
    spawners, smolts : path or DataFrame, optional
        Counts by year of spawning, or of going to sea. By default, a column of `data` that holds them.
    stock : str, optional
        Only this stock.
    ages : list of str
        Forecast and add up only these.
    year : int, optional
        Forecast this year, from the counts before it.
    leave_out : list of str
        Treat each "YEAR" or "YEAR:AGE" as not counted.
    sampler : {"auto", "exact", "nuts"}
        With "nuts", PyMC samples the regressions that have most weight, with `draws` from each chain.
    priors : dict, optional
        New values for named priors. The report lists them all.
    seed : int
        The same seed gives the same numbers.
    columns, sheet, decimal, layout, age_notation
        Settle an ambiguous file, as the command's options do.

    Returns
    -------
    Result
        Its posterior holds `returns`, by stock and age. In each draw the ages add up to the total.

    Examples
    --------
    >>> result = salmon_bayes.forecast.fit("returns.csv", spawners="spawners.csv", backtest=12)
    >>> result.summary()
    """
    request = Request(
        data,
        Reading(columns, sheet, decimal, layout, age_notation),
        model=model,
        stock=stock,
        ages=_as_list(ages),
        year=year,
        leave_out=_as_list(leave_out),
        covariates=_as_list(covariates),
        covariate_file=covariate_file,
        spawners=spawners,
        smolts=smolts,
        priors=priors,
    )
    if is_toml(data) and not descriptions_in(data):
        # Imported here, since pydantic is slow to load.
        from salmon_bayes.forecast.input.spec import ForecastSpec
        from salmon_bayes.reading.toml import read_spec

        request = read_spec(Path(data), ForecastSpec).request(request)
    model = checked_model(request.model)
    check_sampler(sampler)
    if sampler == "nuts" and model in BASELINES:
        raise InputError(f"The baseline '{model}' has no PyMC definition. Leave out --sampler, or choose a member.")
    check_whole("number of years to backtest", backtest, 0, 300)
    check_draws(draws)
    by_nuts = nuts.Sampler(model, seed, draws) if sampler == "nuts" else None
    return _result(request, Tables(model, seed, backtest), by_nuts)


def _as_list(one_or_several: Any) -> list[Any]:
    return np.ravel(one_or_several).tolist()


def _result(request: Request, tables: Tables, sampler: nuts.Sampler | None) -> Result:
    priors = resolve(PRIORS, request.priors)
    stocks = read_stocks(request)
    ages, refused, notes = checked_ages(request.ages, stocks.readable), dict(stocks.refused), []
    for number, stock in enumerate(stocks.readable, start=1):
        try:
            coming = coming_run(stock, ages, tables.model, priors, tables.seed, sampler)
        except InputError as error:
            if not stocks.are_several:
                raise InputError(f"{stocks.source}: {error}") from None
            refused[stock.name] = str(error)
            continue
        if stocks.are_several:
            notes += [f"{stock.name}: {note}" for note in (*coming.cautions, *tables.add(coming))]
        else:
            notes += [*coming.notes, *coming.cautions, *tables.add(coming)]
        if number % STOCKS_BETWEEN_MESSAGES == 0:
            log.info("Forecast %d of %d stocks", number, len(stocks.readable))
    if not tables.estimates:
        raise_problems(stocks.source, [f"stock {name}: {reason}" for name, reason in refused.items()])
        raise InputError(f"{stocks.source} has no counts left to forecast from.")
    if refused:
        tables.named["not_forecast"] = [{"stock": name, "reason": reason} for name, reason in refused.items()]
    fits = sampler.fits if sampler else {}
    return Result(
        "forecast",
        describe,
        tables.posterior(),
        tables.estimates,
        tables=tables.named,
        notes=[*(f"{name} is not forecast. {reason}" for name, reason in refused.items()), *stocks.notes, *notes],
        seed=tables.seed,
        priors=records(PRIORS, priors),
        data=tables.data,
        details={
            "model": tables.model,
            "covariates": request.covariates,
            "fish_per_count": request.fish_per_count,
            "meaning": stocks.meaning.to_json(),
            **tables.details,
        },
        fits={label: fitted.diagnostics for label, fitted in fits.items()},
        sample_stats=next((fitted.stats for fitted in fits.values()), xr.Dataset()),
        observe=observe,
    )


def build_model(
    data: Source, priors: Mapping[str, float] | None = None, *, model: str = "sibling", age: str | None = None
) -> "pm.Model":
    """One member as a plain PyMC model, to extend and sample yourself.

    Parameters
    ----------
    data : path or DataFrame
        A table of returns. Its first stock is used.
    priors : dict, optional
        New values for named priors.
    model : str
        The member. Where it is a grid of regressions, the one with most weight is built.
    age : str, optional
        By default the oldest.

    Returns
    -------
    pymc.Model
        Next year's log count is normal, with `forecast_location` and `forecast_scale`. For a member that drifts
        or trends it is the log of the count plus an offset, which the model holds as the data `count_offset`.

    Examples
    --------
    >>> with salmon_bayes.forecast.build_model("returns.csv", age="MSW"):
    ...     draws = pm.sample(target_accept=0.95)
    """
    import pymc as pm

    if model not in MEMBERS:
        raise unknown("member", model, MEMBERS)
    stocks = read_stocks(Request(data))
    if not stocks.readable:
        raise InputError(next(iter(stocks.refused.values())))
    stock = stocks.readable[0]
    age = checked_ages([list(stock.counts)[-1] if age is None else age], [stock])[0]
    hindcasts = Hindcasts(stock, with_enough_years(stock, list(stock.counts)), resolve(PRIORS, priors))
    if age not in hindcasts.ages or not hindcasts.record(age, model).weights(model)[-1].any():
        raise InputError(f"Age {age} has too few years to fit.")
    record = hindcasts.record(age, model)
    component = record.components[int(record.weights(model)[-1].argmax())]
    with nuts.blueprint_of(component, record.scale.logs, padded=False).build() as built:
        pm.Data("count_offset", record.scale.offset[-1])
    return built
