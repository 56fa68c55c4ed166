"""The rows and draws of a result, gathered stock by stock."""

from collections import defaultdict
from dataclasses import dataclass, field

import numpy as np
import xarray as xr
from scipy.special import ndtr

from salmon_bayes.forecast.model.joint import DRAWS
from salmon_bayes.forecast.model.student import MEDIAN, NODES, REPORTED
from salmon_bayes.inference.draws import dataset, even_normals, stream
from salmon_bayes.inseason.model.one_day import data_of
from salmon_bayes.inseason.model.timing import day_of_share
from salmon_bayes.inseason.report.backtest import track_record
from salmon_bayes.inseason.report.cautions import cautions
from salmon_bayes.inseason.report.today import Today
from salmon_bayes.results.estimates import Row, quantile_row

MOST_STOCKS_IN_FULL = 8


@dataclass
class Tables:
    """`named` are the JSON's further tables. `details` serve the report."""

    seed: int
    goal: float | None
    estimates: list[Row] = field(default_factory=list)
    named: dict[str, list[Row]] = field(default_factory=lambda: defaultdict(list))
    details: dict[str, list[Row]] = field(default_factory=lambda: defaultdict(list))
    _draws: dict[str, list[np.ndarray]] = field(default_factory=lambda: defaultdict(list))

    def add(self, today: Today) -> None:
        place, outlook = today.place, today.outlook
        scores = even_normals(stream(self.seed, "inseason", place["stock"]), DRAWS)
        for name, quantiles in {"run": today.run, "still_to_come": today.to_come}.items():
            self.estimates.append({"name": name, **place, "mean": None, "sd": None} | quantile_row(quantiles[REPORTED]))
            self._draws[name].append(np.interp(scores, NODES, quantiles))
        self.named["today"].append(self._today(today))
        self.named["preseason"].append(place | quantile_row(outlook.forecast[REPORTED]))
        if (late := today.days_late()) is not None:
            self.named["days_late"].append(place | quantile_row(late[REPORTED]))
        counted = np.nancumsum(today.counts).tolist()
        self.named["day_by_day"] += [
            place | {"date": today.dates[day], "counted": counted[day]} | quantile_row(outlook.run[day, REPORTED])
            for day in range(1, today.day + 1)
        ]
        self.named["track_record"] += track_record(today)
        self.named["seasons"] += _seasons(today)
        self.named["cautions"] += [{"stock": place["stock"], "text": text} for text in cautions(today)]
        if np.isfinite(today.counts).any():
            self.details["models"].append(place | data_of(outlook.fit.evidence, today.day))
        if len(self.named["today"]) <= MOST_STOCKS_IN_FULL:
            self.details["curves"].append(place | _curves(today))

    def _today(self, today: Today) -> Row:
        row = today.place | {
            "date": today.dates[today.day],
            "counted": np.nansum(today.counts),
            "harvested": today.harvested,
            "missed": today.missed,
            "is_index": today.is_index,
            "usually_passed": today.usually_passed,
            "usual_middle": today.dates[int(np.ceil(day_of_share(today.usual, 0.5)))],
            "own_forecast": today.given is None,
        }
        if self.goal is None:
            return row
        # A goal is for the fish past the counter. An index says nothing of where they are taken.
        past_the_counter = today.run - today.harvested * (not today.is_index)
        is_certain = self.goal <= past_the_counter[0]
        chance = 1 if is_certain else ndtr(-np.interp(self.goal, past_the_counter, NODES, right=np.inf))
        return row | {"goal": self.goal, "chance": chance}

    def posterior(self) -> xr.Dataset:
        variables = {name: (("stock",), np.column_stack(draws)) for name, draws in self._draws.items()}
        posterior = dataset(variables, {"stock": [row["stock"] for row in self.named["today"]]})
        for name in variables:
            posterior[name].attrs["has_mean"] = "no"  # the exponential of a Student t has none
        return posterior.assign_coords(year=("stock", [row["year"] for row in self.named["today"]]))


def _seasons(today: Today) -> list[Row]:
    """What was counted in each past season, and what was made of it."""
    seasons, outlooks, rows = today.seasons, today.outlooks, []
    for season, counts in enumerate(seasons.counts[:-1]):
        has_fish = np.flatnonzero(np.nan_to_num(counts) if np.isfinite(counts[0]) else np.isfinite(counts))
        first, last = seasons.dates(season)[has_fish[[0, -1]]].astype(str).tolist() if len(has_fish) else (None, None)
        rows.append(
            {"stock": seasons.stock, "year": seasons.years[season], "first_day": first, "last_day": last}
            | {"counted": np.nansum(counts), "harvested": seasons.harvest[season].sum()}
            | {"filled_in": round(outlooks.history.added[season]), "run": outlooks.totals[season]}
        )
    return rows


def _curves(today: Today) -> Row:
    """The fish so far on each day: of past seasons, of this one, and its fan to the end at the usual pace."""
    outlooks, fish = today.outlooks, today.outlooks.history.fish[-1, : today.day + 1].cumsum()
    passed = today.run - today.to_come
    if today.is_index:  # the fan is of the index
        so_far, to_come = fish, fish[-1] * today.to_come / np.maximum(passed, 1e-3 * today.run + 1e-12)
    else:
        missed = today.usual[: today.day + 1] * np.isnan(today.counts)
        so_far = today.outlook.known[: today.day + 1] + today.missed * missed.cumsum() / max(missed.sum(), 1e-12)
        to_come = today.run - passed[MEDIAN]
    ahead = np.append(0, today.usual[today.day + 1 :].cumsum())
    fan = so_far[-1] + np.outer(ahead / max(ahead[-1], 1e-12), to_come[REPORTED])
    return {
        "dates": today.dates,
        "past": outlooks.history.fish[:-1][outlooks.has_curve[:-1]].cumsum(axis=1).round(2),
        "so_far": so_far,
        "fan": [quantile_row(own) for own in fan],
        "usual": today.usual,
    }
