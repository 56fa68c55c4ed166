"""A file of daily counts -> each stock's run, as it looks on one day of the season."""

import datetime
import math
from collections.abc import Mapping
from numbers import Real
from typing import TYPE_CHECKING, Any

from salmon_bayes.errors import AmbiguousInput, InputError, raise_problems
from salmon_bayes.inference import DEFAULT_SEED
from salmon_bayes.inference.draws import check_seed, check_whole
from salmon_bayes.inference.priors import records, resolve
from salmon_bayes.inseason.input.request import Inputs, Request, read_inputs
from salmon_bayes.inseason.model.one_day import blueprint_of, data_of
from salmon_bayes.inseason.model.priors import PRIORS
from salmon_bayes.inseason.report import backtest as past
from salmon_bayes.inseason.report import cautions
from salmon_bayes.inseason.report.observations import observe
from salmon_bayes.inseason.report.sections import describe
from salmon_bayes.inseason.report.tables import Tables
from salmon_bayes.inseason.report.today import Today, today_of
from salmon_bayes.reading.cells.source import Reading, Source
from salmon_bayes.results.result import Result

if TYPE_CHECKING:
    import pymc as pm


def fit(
    data: Source,
    *,
    on: str | datetime.date | None = None,
    forecast: Any = None,
    runs: Source | None = None,
    goal: float | None = None,
    backtest: int = 0,
    stock: str | None = None,
    priors: Mapping[str, float] | None = None,
    seed: int = DEFAULT_SEED,
    columns: Mapping[str, str] | None = None,
    sheet: str | int | None = None,
    decimal: str | None = None,
    dates: str | None = None,
    counts: str | None = None,
) -> Result:
    """Estimate each stock's run, and the fish still to come, from the daily counts so far.

    Parameters
    ----------
    data : path, DataFrame or description
        This year's and past years' days: `date` and `count`, with optional `stock` and `harvest` (taken below the
        counter that day). Or days down and years across.
    on : str or date, optional
        Estimate at the end of this day, from nothing later. By default, each stock's last count.
    forecast : path, Result or array, optional
        The forecast before the season: a result of `forecast.fit`, its folder, or draws of the total. By default,
        `forecast` is run on the past seasons' totals.
    runs : path or DataFrame, optional
        Past runs by year. The days are then only an index of the run, as in a test fishery.
    goal : float, optional
        Also give the chance that this many fish pass the counter.
    backtest : int
        Also estimate this many past seasons on each of their days.
    stock : str, optional
        Only this stock.
    priors : dict, optional
        New values for named priors. The report lists them all.
    seed : int
        The same seed gives the same draws. The quantiles are exact.
    columns, sheet, decimal
        Settle an ambiguous file, as the command's options do.
    dates : {"day-first", "month-first"}, optional
        How 1/6 is meant, if no other date tells.
    counts : {"daily", "cumulative"}, optional
        Whether a row holds that day's fish or the season's so far, if the numbers leave that open.

    Returns
    -------
    Result
        Its posterior holds `run` and `still_to_come`, by stock. Its tables are `today`, `preseason`, `days_late`,
        `day_by_day`, `track_record`, `seasons`, `cautions` and `backtest`.

    Examples
    --------
    >>> result = salmon_bayes.inseason.fit("weir.csv", on="2024-07-01", goal=12_000)
    >>> result.table("today")["chance"]
    """
    request = Request(data, Reading(columns, sheet, decimal), on, stock, forecast, runs, dates, counts)
    return fit_request(request, priors, seed, goal, backtest)


def fit_request(
    request: Request, priors: Mapping[str, float] | None, seed: int, goal: float | None = None, backtest: int = 0
) -> Result:
    values = resolve(PRIORS, priors)
    check_seed(seed)
    check_whole("number of years to backtest", backtest, 0, 300)
    if goal is not None and not (isinstance(goal, Real) and 0 < float(goal) < math.inf):
        raise InputError(f"The goal must be a number of fish above 0, not {goal}.")
    inputs = read_inputs(request)
    todays, refused = _todays(inputs, values)

    tables, notes = Tables(seed, goal), [f"{name} is not estimated. {reason}" for name, reason in refused.items()]
    notes += inputs.notes
    for today in todays:
        tables.add(today)
        own = list(cautions.notes(today))
        if inputs.forecasts and today.given is None:
            own.append("The forecast has no stock of this name, so the past totals were forecast in its place.")
        if backtest:
            rows = past.backtest(today, backtest, file_is_cut=request.on is not None)
            tables.named["backtest"] += rows
            if (tested := len({row["year"] for row in rows})) < backtest:
                own.append(f"The backtest has {tested} of the {backtest} years: each needs five seasons before it.")
        notes += [f"{today.seasons.stock}: " * inputs.are_several + note for note in own]
    if refused:
        tables.named["not_estimated"] = [{"stock": name, "reason": reason} for name, reason in refused.items()]
    return Result(
        "inseason",
        describe,
        tables.posterior(),
        tables.estimates,
        tables={"days_late": [], **tables.named},
        notes=notes,
        seed=seed,
        priors=records(PRIORS, values),
        data=tables.named["seasons"],
        details={"meaning": inputs.meaning.to_json(), **tables.details},
        observe=observe,
    )


def _todays(inputs: Inputs, priors: Mapping[str, float]) -> tuple[list[Today], dict[str, str]]:
    """The stocks that can be estimated, and the reason for each that cannot."""
    todays, refused, source = [], dict(inputs.daily.refused), inputs.daily.source
    for stock in inputs.daily.stocks:
        try:
            todays.append(today_of(inputs, stock, priors))
        except InputError as error:
            if inputs.are_several:
                refused[stock] = str(error)
            elif isinstance(error, AmbiguousInput):
                raise AmbiguousInput(f"{source}: {error}", *error.choices) from None
            else:
                raise InputError(f"{source}: {error}") from None
    if not todays:
        raise_problems(source, [f"stock {name}: {reason}" for name, reason in refused.items()])
        raise InputError(f"{source} has no counts.")
    return todays, refused


def build_model(
    data: Source,
    priors: Mapping[str, float] | None = None,
    *,
    on: str | datetime.date | None = None,
    forecast: Any = None,
    runs: Source | None = None,
    stock: str | None = None,
) -> "pm.Model":
    """One day's model as plain PyMC, to extend and sample yourself.

    Parameters
    ----------
    data : path, DataFrame or description
        Daily counts. Unless `stock` says otherwise, its first stock is used.
    priors, on, forecast, runs, stock
        As in `fit`. The past seasons' shape enters as data.

    Returns
    -------
    pymc.Model
        Its `run` is the season's total. `fit` differs in three ways: it leaves the forecast gradually,
        it lets the fish to come near zero smoothly, and it has none after the last day that ever had any.

    Examples
    --------
    >>> with salmon_bayes.inseason.build_model("weir.csv", on="2024-07-01"):
    ...     draws = pm.sample()
    """
    import pymc as pm

    inputs = read_inputs(Request(data, Reading(), on, stock, forecast, runs))
    today = _todays(inputs, resolve(PRIORS, priors))[0][0]
    fitted, evidence, day = today.outlook.fit, today.outlook.fit.evidence, today.day
    with blueprint_of(data_of(evidence, day)).build() as model:
        rest = pm.math.maximum(pm.math.exp(model["log_rest"]) - evidence.rest_cushion[day], 0) + evidence.floor[day]
        pm.Deterministic("run", fitted.seen[day] + fitted.size * rest)
    return model
