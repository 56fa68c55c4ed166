"""A file of returns -> next year's forecast for each stock."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from salmon_bayes.errors import InputError, unknown
from salmon_bayes.forecast import nuts
from salmon_bayes.forecast.data import Stock, read_stocks
from salmon_bayes.forecast.hindcasts import BASELINES, DEFAULT, FEWEST_YEARS, MODELS, origin_of
from salmon_bayes.forecast.members import MEMBERS, log_counts
from salmon_bayes.forecast.priors import PRIORS
from salmon_bayes.forecast.report import describe
from salmon_bayes.forecast.tables import Collection
from salmon_bayes.inference import DEFAULT_SEED
from salmon_bayes.inference.draws import check_draws, check_sampler, check_whole
from salmon_bayes.inference.priors import records, resolve
from salmon_bayes.progress import log
from salmon_bayes.reading.ages import age_label
from salmon_bayes.reading.cells.source import Reading, Source, is_toml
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
    """Forecast the year after each stock's last count, or `year` from the counts before it.

    `data` is a table of returns, or a TOML file that names one. A covariate is a header, or
    "HEADER:LAG" for its value LAG years before the return. `ages` limits the forecast and its total
    to those ages. `leave_out` treats "YEAR" or "YEAR:AGE" as not counted. `draws` is for NUTS.
    """
    arguments: dict[str, Any] = {name: value for name, value in locals().items() if name != "data"}
    if is_toml(data):
        from salmon_bayes.forecast.spec import ForecastSpec
        from salmon_bayes.reading.toml import read_spec

        spec = read_spec(Path(data), ForecastSpec)
        saved = {name: value for name, value in spec.arguments().items() if _is_unset(arguments[name])}
        saved["priors"] = {**(spec.priors or {}), **(priors or {})}
        return fit(spec.file, **(arguments | saved))

    model, values = model or DEFAULT, resolve(PRIORS, priors)
    _check_choices(model, sampler)
    check_whole("number of years to backtest", backtest, 0, 300)
    check_draws(draws)
    covariates, ages, leave_out = (np.ravel(given).tolist() for given in (covariates, ages, leave_out))
    stocks, notes = read_stocks(
        data, Reading(columns, sheet, decimal, layout, age_notation), covariates, covariate_file, year, leave_out
    )
    stocks = _chosen(stocks, stock)
    run = Collection(model, seed, draws if sampler == "nuts" else None, notes)
    for number, one in enumerate(stocks, start=1):
        own = _ages(one, ages, stocks)
        run.add(origin_of(one, own, values), own, backtest, prefix=f"{one.name}: " if stocks[1:] else "")
        if number % STOCKS_BETWEEN_MESSAGES == 0:
            log.info("Forecast %d of %d stocks", number, len(stocks))
    if not run.estimates:
        source = Path(data).name if isinstance(data, str | Path) else "The table"
        raise InputError(
            f"{source} has too few years to fit. Enter at least {FEWEST_YEARS} years of counts for an age."
        )
    return Result(
        "forecast",
        describe,
        run.posterior(),
        run.estimates,
        tables=run.tables,
        notes=notes,
        seed=seed,
        priors=records(PRIORS, values),
        data=run.data,
        details={"model": model, "covariates": covariates, "errors": run.errors, "cautions": run.cautions},
        fits=run.fits,
    )


def build_model(
    data: Source, priors: Mapping[str, float] | None = None, *, model: str = "sibling", age: str | None = None
) -> "pm.Model":
    """One member as a plain `pm.Model`, for the first stock's oldest age unless `age` names another.

    A drifting member takes the drift variance that has the most weight.
    """
    if model not in MEMBERS:
        raise unknown("member", model, MEMBERS)
    values, (stocks, _) = resolve(PRIORS, priors), read_stocks(data, Reading())
    stock = stocks[0]
    age = _ages(stock, [] if age is None else [age], [stock])[-1]
    record = origin_of(stock, [age], values).records.get(age)
    weights = None if record is None else record.weights(stock.last, model)
    if record is None or weights is None:
        raise InputError(f"Age {age} has too few years to fit.")
    component = record.components[int(weights.argmax())]
    return nuts.blueprint_of(component, log_counts(stock.counts[age], values), padded=False).build()


def _is_unset(argument: Any) -> bool:
    return argument is None or (isinstance(argument, Sequence | Mapping) and not argument)


def _check_choices(model: str, sampler: str) -> None:
    if model not in MODELS:
        raise unknown("model", model, MODELS)
    check_sampler(sampler)
    if sampler == "nuts" and model in BASELINES:
        raise InputError(f"The baseline '{model}' has no PyMC definition. Leave out --sampler, or choose a member.")


def _chosen(stocks: list[Stock], name: str | None) -> list[Stock]:
    chosen = [stock for stock in stocks if name is None or stock.name.casefold() == str(name).strip().casefold()]
    if not chosen:
        raise unknown("stock", name, [stock.name for stock in stocks])
    return chosen


def _ages(stock: Stock, asked: Sequence[str | int], stocks: Sequence[Stock]) -> list[str]:
    labels = [age_label(str(age)) for age in asked]
    for label in labels:
        if not any(label in other.counts for other in stocks):
            raise unknown("age", label, stock.counts)
    return [age for age in stock.counts if not labels or age in labels]
