"""One stock's forecasts of each year, by any model, each from the years before it alone."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from scipy.special import ndtr, ndtri

from salmon_bayes.forecast.input import history
from salmon_bayes.forecast.input.series import Stock
from salmon_bayes.forecast.model import classical, members, predictors
from salmon_bayes.forecast.model.members import BASELINES, DEFAULT
from salmon_bayes.forecast.model.scales import Scale, cushioned_scale, plain_scale
from salmon_bayes.forecast.model.student import NODES, StudentT
from salmon_bayes.forecast.model.total import Ages, adjusted, total_series
from salmon_bayes.forecast.model.weights import Record, records_of
from salmon_bayes.reading.returns import TOTAL

FEWEST_YEARS = 5
LEAST_OFFSET = 0.0005  # of the usual run
RARE = 0.001  # of the usual run


@dataclass(frozen=True)
class Hindcasts:
    """The total is of `ages`. `resample` may replace the last year's forecasts of a named record, as NUTS does."""

    stock: Stock
    ages: Sequence[str]
    priors: Mapping[str, float]
    resample: Callable[[str, Record], Record] = field(default=lambda name, record: record)

    def as_of(self, row: int) -> "Hindcasts":
        """What could be forecast before this row's year. Mostly these same forecasts, which never look ahead."""
        cut = self.stock.before(row)
        ages = with_enough_years(cut, self.ages)
        return self if ages == list(self.ages) and not cut.covariate_names else Hindcasts(cut, ages, self.priors)

    @cached_property
    def counts(self) -> np.ndarray:
        """(year, age)"""
        return np.column_stack([self.stock.counts[age] for age in self.ages])

    @cached_property
    def whole_fish(self) -> np.ndarray:
        return history.in_whole_fish(self.counts)

    @cached_property
    def _usual_run(self) -> np.ndarray:
        run = np.where(np.isfinite(self.counts).any(axis=1), np.nansum(self.counts, axis=1), np.nan)
        return history.known_before(history.usual(run))

    @cached_property
    def _recent(self) -> dict[str, np.ndarray]:
        """Each age's latest counts before each year."""
        return {age: history.recent_windows(history.earlier(self.stock.counts[age], 1)) for age in self.ages}

    @cached_property
    def _largest_recent(self) -> dict[str, np.ndarray]:
        return {age: np.fmax.reduce(recent, axis=1) for age, recent in self._recent.items()}

    def is_rare(self, age: str, is_classical: bool = False) -> np.ndarray:
        """The years in which the age is too rare for a regression, and is drawn from its recent counts.

        Its offset would swamp its counts. A classical model keeps its regression unless all of them are zero.
        """
        return self._largest_recent[age] <= (0 if is_classical else RARE * self._usual_run)

    @cached_property
    def _records(self) -> dict[str, Record]:
        least = LEAST_OFFSET * self._usual_run
        return self._records_on(
            lambda counts: cushioned_scale(counts, self.whole_fish, self.priors["age_cushion"], least), False
        )

    @cached_property
    def _classical_records(self) -> dict[str, Record]:
        return self._records_on(lambda counts: plain_scale(counts, self.whole_fish, self.priors), True)

    def _records_on(self, scale_of: Callable[[np.ndarray], Scale], is_classical: bool) -> dict[str, Record]:
        series = {}
        for age in self.ages:
            is_ever_common = (~self.is_rare(age, is_classical) & (self._largest_recent[age] > 0)).any()
            components = members.components if is_ever_common else members.level_alone  # which saves time
            series[age] = scale_of(self.stock.counts[age]), components(self.stock, age, self.priors, is_classical)
        records = records_of(series, self.priors)
        return {
            age: record if self.is_rare(age, is_classical)[-1] else self.resample(f"age {age}", record)
            for age, record in records.items()
        }

    def record(self, age: str, model: str) -> Record:
        return (self._classical_records if members.is_classical(model) else self._records)[age]

    def quantiles(self, age: str, model: str, rows: slice) -> np.ndarray:
        """(year, node), in counts; NaN in a year that this model cannot forecast."""
        rare = self.is_rare(age, members.is_classical(model))[rows]
        if rare.all():
            return self._recent_quantiles[age][rows]
        record = self.record(age, model)
        forecast = self._baseline(age, model).take(rows) if model in BASELINES else record.forecast(model, rows)
        quantiles = record.scale.quantiles(forecast, rows)
        return np.where(rare[:, None], self._recent_quantiles[age][rows], quantiles) if rare.any() else quantiles

    @cached_property
    def _recent_quantiles(self) -> dict[str, np.ndarray]:
        return {age: _quantiles_of_rows(recent) for age, recent in self._recent.items()}

    def _baseline(self, age: str, model: str) -> StudentT:
        logs = self.record(age, model).scale.logs
        if model == "recent-average":
            return classical.recent_averages(logs)
        sibling = predictors.siblings(self.stock, age, self.priors, cushioned=False)[:1]
        covariates = self.stock.covariates[age]
        known = covariates[:, np.isfinite(covariates[-1])]
        return classical.regression_forecasts(logs, np.column_stack([*sibling, known]))

    @cached_property
    def _defaults(self) -> dict[str, StudentT]:
        return {age: own.scale.with_counting_noise(own.forecast(DEFAULT)) for age, own in self._records.items()}

    @cached_property
    def _by_age(self) -> Ages:
        medians = [
            np.where(self.is_rare(age), 0, self._records[age].scale.counts(forecast.location[:, None])[:, 0])
            for age, forecast in self._defaults.items()
        ]
        errors = [forecast.scale for forecast in self._defaults.values()]
        return Ages(self.counts, np.column_stack(medians), np.column_stack(errors))

    @cached_property
    def total_record(self) -> Record:
        series = total_series(self._by_age, self.whole_fish, self.priors)
        return self.resample("whole run", records_of({TOTAL: series}, self.priors)[TOTAL])

    @cached_property
    def total_quantiles(self) -> np.ndarray:
        """(year, node): the default forecast of the whole run."""
        forecast = adjusted(self.total_record.forecast(DEFAULT), self._by_age, self.priors)
        no_fish = np.all([self.is_rare(age, is_classical=True) for age in self.ages], axis=0)
        return np.where(no_fish[:, None], 0, self.total_record.scale.quantiles(forecast, slice(None)))

    @cached_property
    def errors(self) -> np.ndarray:
        """(year, age): the default forecasts' errors, as normal scores. A rare age has none to speak of."""
        ranks = [forecast.cdf(self._records[age].scale.logs) for age, forecast in self._defaults.items()]
        rare = np.column_stack([self.is_rare(age) for age in self.ages]) & np.isfinite(self.counts)
        return np.where(rare, 0, np.clip(ndtri(np.column_stack(ranks)), -4, 4))


def with_enough_years(stock: Stock, ages: Sequence[str]) -> list[str]:
    return [age for age in ages if np.isfinite(stock.counts[age]).sum() >= FEWEST_YEARS]


def _quantiles_of_rows(values: np.ndarray) -> np.ndarray:
    """(row, node), over each row's values that are not NaN. `np.nanquantile` is far slower."""
    rising, last = np.sort(values, axis=1), np.maximum(np.isfinite(values).sum(axis=1, keepdims=True) - 1, 0)
    places = ndtr(NODES) * last
    below = places.astype(int)
    low, high = (np.take_along_axis(rising, place, axis=1) for place in (below, np.minimum(below + 1, last)))
    return low + (places - below) * (high - low)
