"""A file of returns -> next year's forecast for each stock."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import xarray as xr

from salmon_bayes.errors import InputError, listing, unknown
from salmon_bayes.forecast import nuts
from salmon_bayes.forecast.backtest import backtest as run_backtest
from salmon_bayes.forecast.backtest import total_nodes
from salmon_bayes.forecast.cautions import cautions
from salmon_bayes.forecast.classical import forecastr_point
from salmon_bayes.forecast.data import Stock, read_stocks
from salmon_bayes.forecast.engine import BASELINES, DEFAULT, DRAWS, FEWEST_YEARS, MODELS, Origin, draws_of, origin_of
from salmon_bayes.forecast.members import MEMBERS, log_counts
from salmon_bayes.forecast.mixture import REPORTED
from salmon_bayes.forecast.priors import PRIORS
from salmon_bayes.forecast.report import describe
from salmon_bayes.inference import DEFAULT_SEED
from salmon_bayes.inference.diagnostics import Diagnostics
from salmon_bayes.inference.draws import check_draws, check_whole, dataset, stream
from salmon_bayes.inference.priors import records, resolve
from salmon_bayes.progress import log
from salmon_bayes.reading.ages import age_label, in_order
from salmon_bayes.reading.returns import TOTAL
from salmon_bayes.reading.source import Reading, Source, is_toml
from salmon_bayes.results.estimates import Row, quantile_row
from salmon_bayes.results.result import Result

if TYPE_CHECKING:
    import pymc as pm

SAMPLERS = ("auto", "exact", "nuts")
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
    stocks, notes = read_stocks(data, Reading(columns, sheet, decimal), covariates, covariate_file, year, leave_out)
    stocks = _chosen(stocks, stock)
    run = _Run(model, seed, draws if sampler == "nuts" else None, notes)
    for number, one in enumerate(stocks, start=1):
        origin = origin_of(one, _ages(one, ages, stocks), values)
        run.add(origin, _ages(one, ages, stocks), backtest, prefix=f"{one.name}: " if stocks[1:] else "")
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
    return nuts.blueprint_of(
        record.components[int(weights.argmax())], log_counts(stock.counts[age], values), padded=False
    ).build()


def _is_unset(argument: Any) -> bool:
    return argument is None or (isinstance(argument, Sequence | Mapping) and not argument)


def _check_choices(model: str, sampler: str) -> None:
    if model not in MODELS:
        raise unknown("model", model, MODELS)
    if sampler not in SAMPLERS:
        raise unknown("sampler", sampler, SAMPLERS)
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


@dataclass
class _Run:
    """What the stocks' forecasts add up to."""

    model: str
    seed: int
    nuts_draws: int | None
    notes: list[str]
    cautions: list[str] = field(default_factory=list)
    estimates: list[Row] = field(default_factory=list)
    tables: dict[str, list[Row]] = field(default_factory=lambda: defaultdict(list))
    data: list[Row] = field(default_factory=list)
    draws: dict[str, dict[str, np.ndarray]] = field(default_factory=dict)
    years: list[int] = field(default_factory=list)
    errors: dict[str, Any] = field(default_factory=dict)
    fits: dict[str, Diagnostics] = field(default_factory=dict)

    def add(self, origin: Origin, ages: list[str], backtest: int, prefix: str) -> None:
        stock = origin.stock
        if short := [age for age in ages if age not in origin.records]:
            self.notes.append(
                f"{prefix}Left out age {listing(short)}, also from the total: fewer than {FEWEST_YEARS} years."
            )
        if not origin.records:
            return
        found = list(cautions(origin, prefix))
        self.notes += found
        self.cautions += found
        nodes = {age: self._nodes(origin, age, prefix) for age in origin.records}
        draws = {age: draws_of(nodes[age], scores) for age, scores in origin.scores(self.seed).items()}
        if TOTAL not in draws:
            draws[TOTAL] = np.sum(list(draws.values()), axis=0)
            nodes[TOTAL] = total_nodes(draws[TOTAL])
        place = {"name": "returns", "stock": stock.name, "year": stock.year}
        self.estimates += [
            {**place, "age": age, "mean": None, "sd": None, **quantile_row(np.exp(own[REPORTED]))}
            for age, own in nodes.items()
        ]
        # Every stock starts from the same random numbers; shuffling makes their draws independent.
        order = stream(self.seed, "stock", stock.name).permutation(DRAWS)
        self.draws[stock.name] = {age: values[order] for age, values in draws.items()}
        self.years.append(stock.year)
        self.errors[stock.name] = {
            "first_year": stock.first_year,
            **dict(zip(origin.records, origin.errors().T, strict=True)),
        }
        self.data += [
            {"stock": stock.name, "year": stock.first_year + row, "age": age, "count": count}
            | {f"covariate_{n}": value for n, value in enumerate(stock.covariates[age][row].tolist(), start=1)}
            for age, counts in stock.counts.items()
            for row, count in enumerate(counts.tolist())
            if count == count or (row == stock.last and stock.covariate_names)
        ]
        self.tables["forecastr"] += [
            {"stock": stock.name, "year": stock.year, "age": age, "sib_reg_log_power": point}
            for age in origin.records
            if (point := forecastr_point(stock, age)) is not None
        ]
        if backtest:
            rows, scores = run_backtest(origin, backtest, self.model, self.seed)
            self.tables["backtest"] += rows
            self.tables["scores"] += scores
            if (tested := len({row["year"] for row in rows})) < backtest:
                self.notes.append(
                    f"{prefix}The backtest has {tested} of the {backtest} years: each needs a count, and "
                    f"{FEWEST_YEARS} before it."
                )

    def _nodes(self, origin: Origin, age: str, prefix: str) -> np.ndarray:
        nodes = origin.nodes(age, self.model)
        if nodes is None:
            raise InputError(
                f"{prefix}The model '{self.model}' cannot forecast age {age} in {origin.stock.year}: it has too few "
                "complete years, or lacks a predictor. Leave out --model."
            )
        record = origin.records[age]
        weights = None if self.model in BASELINES else record.weights(origin.stock.last, self.model)
        shares: dict[tuple[str, bool], float] = defaultdict(float)
        for component, weight in zip(record.components, [] if weights is None else weights, strict=False):
            shares[component.member, component.uses_covariates] += weight
        self.tables["weights"] += [
            {"stock": origin.stock.name, "age": age, "model": member, "covariates": covariates, "weight": weight}
            for (member, covariates), weight in shares.items()
            if weight > 0
        ]
        if self.model in MEMBERS and (used := max(shares, key=shares.__getitem__)[0]) != self.model:
            self.notes.append(f"{prefix}Age {age} lacks the siblings that '{self.model}' needs, so it uses '{used}'.")
        if self.nuts_draws:
            nodes, fits = nuts.sampled_nodes(origin, age, self.model, self.seed, self.nuts_draws)
            self.fits |= fits
        return nodes

    def posterior(self) -> xr.Dataset:
        ages = [*in_order(age for draws in self.draws.values() for age in draws if age != TOTAL), TOTAL]
        returns = np.full((DRAWS, len(self.draws), len(ages)), np.nan)
        for index, draws in enumerate(self.draws.values()):
            for age, values in draws.items():
                returns[:, index, ages.index(age)] = values
        posterior = dataset({"returns": (("stock", "age"), returns)}, {"stock": list(self.draws), "age": ages})
        posterior["returns"].attrs["has_mean"] = "no"  # the exponential of a Student t has none
        return posterior.assign_coords(year=("stock", self.years))
