"""One stock's estimates on every day of any season, each from the days and seasons before it alone."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from salmon_bayes.forecast.model.scales import Scale
from salmon_bayes.forecast.model.student import MEDIAN
from salmon_bayes.inseason.input.history import USUAL_SEASONS, History, history_of
from salmon_bayes.inseason.input.seasons import FEWEST_SEASONS, Seasons, judged_by
from salmon_bayes.inseason.model.exact import Evidence, evidence_of, posterior_of
from salmon_bayes.inseason.model.preseason import log_sd, own_forecasts, size_prior
from salmon_bayes.inseason.model.shape import REST, SO_FAR, Past, shape_of

FEWEST_CURVES = 3
# The estimate leaves the forecast as the first fiftieth of the run is counted, or as the usual first fish fail.
FIRST_FISH, OVERDUE = (0, 0.02), (0.02, 0.05)


@dataclass(frozen=True)
class Fit:
    """One season's model. `size` is the fish in one unit of the evidence. `so_far` is in fish, even for an index."""

    past: Past
    evidence: Evidence
    size: float
    so_far: np.ndarray

    @property
    def seen(self) -> np.ndarray:
        """The fish of the run that came on counted days."""
        return self.so_far * (not self.evidence.shape.is_index)

    def rest(self) -> np.ndarray:
        """(day, node), in fish."""
        cushion, days = self.evidence.rest_cushion, np.ones(len(self.so_far))
        log_rest = posterior_of(self.evidence).log_rest
        logs = log_rest._replace(df=log_rest.df * days).nodes()
        rest = Scale(logs, cushion, cushion, 0 * days).counts(logs)  # which nears zero smoothly
        return self.size * (rest * (self.evidence.shape.usual[:, REST, None] > 0) + self.evidence.floor[:, None])

    def begun(self) -> np.ndarray:
        """From 0 before the first fish, to 1."""
        due = np.interp(self.evidence.shape.usual[:, SO_FAR], OVERDUE, (0, 1))
        return np.maximum(np.interp(self.so_far / self.size, FIRST_FISH, (0, 1)), due)


@dataclass(frozen=True)
class Outlook:
    """`run` and `to_come` are (day, node). `known` is the count and harvest so far; with an index, the harvest."""

    forecast: np.ndarray
    run: np.ndarray
    to_come: np.ndarray
    known: np.ndarray
    fit: Fit


@dataclass(frozen=True)
class Outlooks:
    """`given` holds forecasts by year that replace our own. With `runs` by year, the days are only an index."""

    seasons: Seasons
    priors: Mapping[str, float]
    given: Mapping[int, np.ndarray] = field(default_factory=dict)
    runs: Mapping[int, float] | None = None

    @cached_property
    def history(self) -> History:
        return history_of(replace(self.seasons, harvest=self._harvest_as_counted))

    @cached_property
    def _harvest_as_counted(self) -> np.ndarray:
        """An index sees only a part of the fish. It would have seen that part of those that were taken below it."""
        counts, harvest = self.seasons.counts, self.seasons.harvest
        if self.runs is None or not harvest.any():
            return harvest
        passed = self.totals - harvest.sum(axis=1)
        parts = (np.nansum(counts, axis=1) / np.where(passed > 0, passed, np.nan))[:-1]
        earlier = (parts[judged_by(season, USUAL_SEASONS)] for season in range(len(counts)))
        usual_parts = [np.nanmedian(own) if np.isfinite(own).any() else 0 for own in earlier]
        return harvest * np.array(usual_parts)[:, None]

    @cached_property
    def totals(self) -> np.ndarray:
        """Each season's run; NaN where it is not known."""
        if self.runs is not None:
            return np.array([self.runs.get(year, np.nan) for year in self.seasons.years.tolist()])
        is_whole = np.all(np.nan_to_num(self.seasons.counts) % 1 == 0, axis=1) | self.seasons.awaited.any(axis=1)
        totals = np.where(is_whole, self.history.totals.round(), self.history.totals)
        return np.where(self.history.quality > 0, np.maximum(totals, 0), np.nan)

    @cached_property
    def _totals_by_year(self) -> Mapping[int, float]:
        own = zip(self.seasons.years.tolist(), self.totals.tolist(), strict=True)
        return {year: total for year, total in own if np.isfinite(total)} if self.runs is None else self.runs

    @cached_property
    def _own_forecasts(self) -> dict[int, np.ndarray]:
        return own_forecasts(self._totals_by_year, int(self.seasons.years[-1]))

    @cached_property
    def forecasts(self) -> dict[int, np.ndarray]:
        return self._own_forecasts | dict(self.given)

    @cached_property
    def has_curve(self) -> np.ndarray:
        return (self.history.quality > 0) & (self.history.totals > 0) & (self.totals > 0)

    def can_estimate(self, season: int) -> bool:
        """The first five seasons were filled in from one another, so none of them is a fair test."""
        is_fair = season >= min(FEWEST_SEASONS, self.seasons.present)
        has_forecast = int(self.seasons.years[season]) in self.forecasts
        return is_fair and has_forecast and self.has_curve[:season].sum() >= FEWEST_CURVES

    def of(self, season: int) -> Outlook:
        if season not in self._known:
            self._known[season] = self._outlook(season)
        return self._known[season]

    @cached_property
    def _known(self) -> dict[int, Outlook]:
        return {}

    def _outlook(self, season: int) -> Outlook:
        counts, harvest = self.seasons.counts[season], self.seasons.harvest[season]
        forecast, is_index = self.forecasts[int(self.seasons.years[season])], self.runs is not None
        fit = self._fit(season, is_index)
        known = (harvest if is_index else np.nan_to_num(counts) + harvest).cumsum()
        lowest = np.maximum(known + fit.evidence.floor * fit.size, 0)[:, None]
        begun = fit.begun()[:, None]
        run = begun * np.maximum(fit.seen[:, None] + fit.rest(), lowest) + (1 - begun) * np.maximum(forecast, lowest)

        uncounted = run - known[:, None]
        if is_index:  # fitted again as if it were a count, to tell how much of itself is still to come
            as_count = self._fit(season, is_index=False)
            rest = np.maximum(as_count.rest(), 0)
            uncounted = run * (begun * rest / np.maximum(rest + as_count.seen[:, None], 1e-12) + 1 - begun)
        to_come = uncounted * _part_to_come(fit.past.usual, np.isfinite(counts))[:, None]
        latest = np.maximum.accumulate(np.where(self.seasons.awaited[season], 0, np.arange(len(counts))))
        return Outlook(forecast, run[latest], to_come[latest], known[latest], fit)

    def _fit(self, season: int, is_index: bool) -> Fit:
        year = int(self.seasons.years[season])
        if year in self.given:
            size, size_sd = self.given[year][MEDIAN], log_sd(self.given[year])
        else:
            size, size_sd = size_prior(self._own_forecasts, self._totals_by_year, year, self.priors["carried_error"])

        used, history = np.flatnonzero(self.has_curve[:season]), self.history
        weights = history.quality[used] * self.priors["season_memory"] ** np.arange(len(used))[::-1]
        # An index is put in fish by its usual ratio to the run. A count's is 1.
        ratios = history.totals[used] / self.totals[used] if self.runs else np.ones(len(used))
        ratio = np.exp(np.average(np.log(ratios), weights=weights))
        wholes = self.totals[used] * ratio if is_index else history.totals[used]
        past = Past(history.fish[used] / wholes[:, None], weights)

        daily = self.seasons.counts[season] + self._harvest_as_counted[season]
        are_fish = self.runs is None and not (self.totals[used] % 1).any()
        shape = shape_of(past, np.isfinite(daily), are_fish / size, is_index, self.priors)
        signs = past.signs(np.nan_to_num(daily)) / ratio
        return Fit(past, evidence_of(shape, signs / size, size_sd, self.priors), size, signs[:, SO_FAR])


def _part_to_come(usual: np.ndarray, is_counted: np.ndarray) -> np.ndarray:
    """Of the fish that were not counted by each day, the part that is still to come and was not missed."""
    ahead, missed = (usual.sum() - usual.cumsum()).round(12), (usual * ~is_counted).cumsum()
    return np.divide(ahead, ahead + missed, out=np.ones(len(usual)), where=missed > 0)
