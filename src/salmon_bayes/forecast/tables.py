"""Gathering each stock's forecast into the rows, tables and draws of a result."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import xarray as xr

from salmon_bayes.errors import InputError, listing
from salmon_bayes.forecast import nuts
from salmon_bayes.forecast.backtest import backtest as run_backtest
from salmon_bayes.forecast.backtest import total_nodes
from salmon_bayes.forecast.cautions import cautions
from salmon_bayes.forecast.classical import forecastr_point
from salmon_bayes.forecast.hindcasts import BASELINES, DRAWS, FEWEST_YEARS, Origin, draws_of
from salmon_bayes.forecast.members import MEMBERS
from salmon_bayes.forecast.student import REPORTED
from salmon_bayes.inference.diagnostics import Diagnostics
from salmon_bayes.inference.draws import dataset, stream
from salmon_bayes.reading.ages import in_order
from salmon_bayes.reading.returns import TOTAL
from salmon_bayes.results.estimates import Row, quantile_row


@dataclass
class Collection:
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
            if np.isfinite(count) or (row == stock.last and stock.covariate_names)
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
