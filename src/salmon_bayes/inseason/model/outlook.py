"""One stock's estimates on every day of any season, each from the days and seasons before it alone."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from salmon_bayes.forecast.model.scales import Scale
from salmon_bayes.forecast.model.student import MEDIAN, StudentT
from salmon_bayes.inseason.input.history import History, history_of
from salmon_bayes.inseason.input.seasons import FEWEST_SEASONS, Seasons
from salmon_bayes.inseason.model.exact import Evidence, evidence_of, posterior_of
from salmon_bayes.inseason.model.preseason import log_sd, own_forecasts
from salmon_bayes.inseason.model.shape import REST, SO_FAR, Past, Shape, shape_of

FEWEST_CURVES = 3
LARGEST_CARRIED_ERROR = 2
KNEE = 0.25  # of the cushion: below so many fish, the rest nears zero smoothly
# The estimate leaves the forecast as the first hundredth of the run is counted, or as the usual first fish fail.
FIRST_FISH, OVERDUE = (0, 0.01), (0.02, 0.05)


@dataclass(frozen=True)
class Outlook:
    """`run` and `to_come` are (day, node), and `known` is each day's count and harvest so far.

    With an index, `known` is the harvest alone. `seen` is the part of it that came on counted days.
    """

    forecast: np.ndarray
    run: np.ndarray
    to_come: np.ndarray
    known: np.ndarray
    seen: np.ndarray
    past: Past
    evidence: Evidence

    @property
    def size(self) -> float:
        """The fish in one unit of the evidence."""
        return float(self.forecast[MEDIAN])


@dataclass(frozen=True)
class _Fit:
    """`seen` is each day's part of the run that the signs have counted, in units of the forecast's median."""

    past: Past
    evidence: Evidence
    seen: np.ndarray
    log_rest: StudentT

    def rest(self) -> np.ndarray:
        """(day, node)"""
        cushion, days = self.evidence.rest_cushion, np.ones(len(self.seen))
        logs = self.log_rest._replace(df=self.log_rest.df * days).nodes()
        rest = Scale(logs, cushion, KNEE * cushion, 0 * days).counts(logs)
        return rest * (self.evidence.shape.usual[:, REST, None] > 0) + self.evidence.floor[:, None]

    def errors(self, total: float) -> np.ndarray:
        rest = np.maximum(total - self.seen - self.evidence.floor, 0) + self.evidence.rest_cushion
        errors = (np.log(rest) - self.log_rest.location) / self.log_rest.scale
        return np.clip(errors, -LARGEST_CARRIED_ERROR, LARGEST_CARRIED_ERROR)


@dataclass(frozen=True)
class Outlooks:
    """`given` holds forecasts by year that replace our own. With `runs` by year, the days are only an index."""

    seasons: Seasons
    priors: Mapping[str, float]
    given: Mapping[int, np.ndarray] = field(default_factory=dict)
    runs: Mapping[int, float] | None = None

    @cached_property
    def history(self) -> History:
        return history_of(self.seasons)

    @cached_property
    def totals(self) -> np.ndarray:
        """Each season's run; NaN where it is not known."""
        if self.runs is not None:
            return np.array([self.runs.get(year, np.nan) for year in self.seasons.years.tolist()])
        is_whole = np.all(np.nan_to_num(self.seasons.counts) % 1 == 0, axis=1) | self.seasons.awaited.any(axis=1)
        totals = np.where(is_whole, self.history.totals.round(), self.history.totals)
        return np.where(self.history.quality > 0, np.maximum(totals, 0), np.nan)

    @cached_property
    def forecasts(self) -> dict[int, np.ndarray]:
        years = self.seasons.years.tolist()
        totals = dict(zip(years, self.totals.tolist(), strict=True)) if self.runs is None else self.runs
        return own_forecasts(totals, years[-1]) | dict(self.given)

    @cached_property
    def has_curve(self) -> np.ndarray:
        return (self.history.quality > 0) & (self.history.totals > 0) & (self.totals > 0)

    def can_estimate(self, season: int) -> bool:
        """The first five seasons were filled in from one another, so none of them is a fair test."""
        is_fair = season >= min(FEWEST_SEASONS, self.seasons.present)
        has_forecast = int(self.seasons.years[season]) in self.forecasts
        return is_fair and has_forecast and self.has_curve[:season].sum() >= FEWEST_CURVES

    def of(self, season: int) -> Outlook:
        counts, harvest = self.seasons.counts[season], self.seasons.harvest[season]
        forecast, is_index = self._forecast(season), self.runs is not None
        fit = self._fit(season, is_index, self._last_errors(season))
        known = (harvest if is_index else np.nan_to_num(counts) + harvest).cumsum()
        lowest = np.maximum(known + fit.evidence.floor * forecast[MEDIAN], 0)[:, None]
        from_counts = np.maximum((fit.seen[:, None] + fit.rest()) * forecast[MEDIAN], lowest)
        begun = self._begun(season)[:, None]
        run = begun * from_counts + (1 - begun) * np.maximum(forecast, lowest)

        if is_index:
            own = self._fit(season, False, 0 * known)
            rest = np.maximum(own.rest(), 0)
            uncounted = run * (begun * rest / np.maximum(rest + own.seen[:, None], 1e-12) + 1 - begun)
        else:
            uncounted = run - known[:, None]
        to_come = uncounted * _part_to_come(fit.past.usual, np.isfinite(counts))[:, None]
        latest = np.maximum.accumulate(np.where(self.seasons.awaited[season], 0, np.arange(len(counts))))
        seen = fit.seen * forecast[MEDIAN]
        return Outlook(forecast, run[latest], to_come[latest], known[latest], seen, fit.past, fit.evidence)

    def _forecast(self, season: int) -> np.ndarray:
        return self.forecasts[int(self.seasons.years[season])]

    def _last_errors(self, season: int) -> np.ndarray:
        none, last = np.zeros(len(self.seasons.days)), season - 1
        if not (self.can_estimate(last) and self.has_curve[last]):
            return none
        return self._fit(last, self.runs is not None, none).errors(self.totals[last] / self._forecast(last)[MEDIAN])

    def _fit(self, season: int, is_index: bool, last_errors: np.ndarray) -> _Fit:
        """An index that is not fitted as one is taken for a count, to tell how much of itself is still to come."""
        past, shape, signs = self._seen(season, is_index)
        evidence = evidence_of(shape, signs, log_sd(self._forecast(season)), last_errors, self.priors)
        return _Fit(past, evidence, signs[:, SO_FAR] * (not is_index), posterior_of(evidence).log_rest)

    @cached_property
    def _known(self) -> dict[tuple[int, bool], tuple[Past, Shape, np.ndarray]]:
        return {}

    def _seen(self, season: int, is_index: bool) -> tuple[Past, Shape, np.ndarray]:
        """Kept, since each season serves again for the errors that the next one carries."""
        if (season, is_index) not in self._known:
            used, history = np.flatnonzero(self.has_curve[:season]), self.history
            weights = history.quality[used] * self.priors["season_memory"] ** np.arange(len(used))[::-1]
            per_fish = history.totals[used] / self.totals[used]
            usual_per_fish = np.exp(np.average(np.log(per_fish), weights=weights))
            wholes = self.totals[used] * usual_per_fish if is_index else history.totals[used]
            past = Past(history.fish[used] / wholes[:, None], weights)

            daily, size = self.seasons.counts[season] + self.seasons.harvest[season], self._forecast(season)[MEDIAN]
            are_fish = self.runs is None and not (self.totals[used] % 1).any()
            shape = shape_of(past, np.isfinite(daily), are_fish / size, is_index, self.priors)
            self._known[season, is_index] = past, shape, past.signs(np.nan_to_num(daily)) / (size * usual_per_fish)
        return self._known[season, is_index]

    def _begun(self, season: int) -> np.ndarray:
        """From 0 before the first fish, to 1."""
        _, shape, signs = self._seen(season, self.runs is not None)
        counted, due = (
            np.interp(signs[:, SO_FAR], FIRST_FISH, (0, 1)),
            np.interp(shape.usual[:, SO_FAR], OVERDUE, (0, 1)),
        )
        return np.maximum(counted, due)


def _part_to_come(usual: np.ndarray, is_counted: np.ndarray) -> np.ndarray:
    """Of the fish that were not counted by each day, the part that is still to come and was not missed."""
    ahead, missed = (usual.sum() - usual.cumsum()).round(12), (usual * ~is_counted).cumsum()
    return np.divide(ahead, ahead + missed, out=np.ones(len(usual)), where=missed > 0)
