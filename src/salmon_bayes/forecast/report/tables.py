"""The rows and draws of a result, gathered stock by stock."""

from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np
import xarray as xr

from salmon_bayes.forecast.model.backtest import backtest, past_totals
from salmon_bayes.forecast.model.classical import forecastr_point
from salmon_bayes.forecast.model.hindcasts import FEWEST_YEARS
from salmon_bayes.forecast.model.joint import DRAWS
from salmon_bayes.forecast.model.student import REPORTED
from salmon_bayes.forecast.report.next_run import Coming
from salmon_bayes.inference.draws import dataset, stream
from salmon_bayes.reading.ages import in_order
from salmon_bayes.reading.returns import TOTAL
from salmon_bayes.results.estimates import Row, quantile_row

TRACK_RECORD_YEARS = 10  # where no backtest is asked for


@dataclass
class Tables:
    """`named` are the JSON's further tables. `details` serve the report."""

    model: str
    seed: int
    backtest_years: int
    estimates: list[Row] = field(default_factory=list)
    named: dict[str, list[Row]] = field(default_factory=lambda: defaultdict(list))
    details: dict[str, list] = field(default_factory=lambda: defaultdict(list))
    data: list[Row] = field(default_factory=list)
    _draws: dict[str, dict[str, np.ndarray]] = field(default_factory=dict)
    _years: list[int] = field(default_factory=list)

    def add(self, coming: Coming) -> list[str]:
        """Returns any notes on the stock's backtest."""
        hindcasts, stock = coming.hindcasts, coming.hindcasts.stock
        place = {"stock": stock.name, "year": stock.year}
        self.estimates += [
            {"name": "returns", **place, "age": age, "mean": None, "sd": None, **quantile_row(own[REPORTED])}
            for age, own in coming.joint.quantiles.items()
        ]
        # Every stock starts from the same random numbers; shuffling makes their draws independent.
        order = stream(self.seed, "stock", stock.name).permutation(DRAWS)
        self._draws[stock.name] = {age: values[order] for age, values in coming.joint.draws.items()}
        self._years.append(stock.year)
        self.data += stock.count_rows()
        self.named["weights"] += [
            {"stock": stock.name, "age": age, "model": member, "covariates": covariates, "weight": weight}
            for age, own in coming.weights.items()
            for (member, covariates), weight in own.items()
        ]
        self.named["forecastr"] += [
            {**place, "age": age, "sib_reg_log_power": point}
            for age in hindcasts.ages
            if (point := forecastr_point(stock, age)) is not None
        ]
        self.details["brood_counts"] += stock.brood_rows()
        self.details["stock_cautions"] += [{"stock": stock.name, "text": text} for text in coming.cautions]
        self.details["in_unknown_unit"] += [] if hindcasts.whole_fish[-1] else [stock.name]
        if not self.backtest_years:
            self.details["past_totals"] += past_totals(hindcasts, TRACK_RECORD_YEARS, self.model, self.seed)
            return []
        rows, scores = backtest(hindcasts, self.backtest_years, self.model, self.seed)
        self.named["backtest"] += rows
        self.named["scores"] += scores
        tested = len({row["year"] for row in rows})
        shortfall = f"{tested} of the {self.backtest_years} years: each needs a count, and {FEWEST_YEARS} before it"
        return [f"The backtest has {shortfall}."] if tested < self.backtest_years else []

    def posterior(self) -> xr.Dataset:
        ages = [*in_order(age for draws in self._draws.values() for age in draws if age != TOTAL), TOTAL]
        returns = np.full((DRAWS, len(self._draws), len(ages)), np.nan)
        for index, draws in enumerate(self._draws.values()):
            for age, values in draws.items():
                returns[:, index, ages.index(age)] = values
        posterior = dataset({"returns": (("stock", "age"), returns)}, {"stock": list(self._draws), "age": ages})
        posterior["returns"].attrs["has_mean"] = "no"  # the exponential of a Student t has none
        return posterior.assign_coords(year=("stock", self._years))
