"""A river's `[abundance]` -> its estimated runs and spawners, and the forecast from them."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from salmon_bayes import abundance
from salmon_bayes.abundance.history import History, histories
from salmon_bayes.abundance.report.sections import describe
from salmon_bayes.abundance.report.stocks import Stock, stocks_of
from salmon_bayes.errors import InputError, listing
from salmon_bayes.forecast.input.request import Request
from salmon_bayes.forecast.model.hindcasts import FEWEST_YEARS
from salmon_bayes.forecast.runs import Runs, runs_for
from salmon_bayes.reading.cells.ages import TOTAL
from salmon_bayes.reading.cells.source import Reading
from salmon_bayes.results import netcdf
from salmon_bayes.results.result import Result
from salmon_bayes.spawning.river.data import group_of_ages, own_stock, require_every_group
from salmon_bayes.spawning.river.files import Abundance
from salmon_bayes.spawning.river.spec import River, standard_ages

RECENT_YEARS, LONG_UNCOUNTED = 5, 10
FRESH_YEARS = 2  # which weigh most in a forecast
TROUBLES = {
    "cut_short": "The small catch of {years} is put down mostly to less fishing. If the fishing was as usual, the run "
    "has collapsed and this advice is far too generous: add a column `effort`.",
    "washed_out": "The few fish trapped in {years} are put down to a trap out of action. If it worked as usual, the "
    "run has collapsed and this advice is far too generous.",
}


class _Fit(NamedTuple):
    """`reported` has what the fit's own report knows of each stock."""

    result: Result
    histories: dict[str, History]
    reported: dict[str, Stock]


@dataclass
class Estimates:
    """Rivers that name the same file share one fit, in which they inform each other."""

    seed: int
    reading: Reading = field(default_factory=Reading)
    notes: list[str] = field(default_factory=list)
    _fitted: dict[str, _Fit | InputError] = field(default_factory=dict)

    def history(self, river: River, spec: Abundance, before: int | None = None) -> History:
        fit = self._fit(spec, before)
        refused = {row["stock"]: row["reason"] for row in fit.result.tables["not_estimated"]}
        stock = own_stock([*fit.histories, *refused], spec.stock, river.name, spec.source.name)
        if stock in refused:
            raise InputError(f"{spec.source.name}: {refused[stock]}")
        return replace(fit.histories[stock], ages=standard_ages(fit.histories[stock].ages))

    def doubts(self, history: History, spec: Abundance, before: int | None) -> list[str]:
        """Why the estimates that a forecast starts from may be too high."""
        stock, doubts = self._fit(spec, before).reported[history.stock], []
        for trouble, doubt in TROUBLES.items():
            if years := [year for year in stock.years_that_were(trouble) if year in history.years[-FRESH_YEARS:]]:
                doubts.append(doubt.format(years=listing(years)))
        if not history.counted[-LONG_UNCOUNTED:].any():
            counted = np.array(history.years)[history.counted]
            since = f" since {counted[-1]}" if len(counted) else ""
            doubts.append(
                f"The river has had no count{since}, so its runs rest on the catch and an uncertain share caught. "
                "Runs from a borrowed share tend to be too high: a count would help most."
            )
        elif history.closed[history.counted].all() and (history.killed > 0).any():
            doubts.append(
                "The river was counted only while its fishery was closed. In years of fishing, its runs and its "
                "status rest on an uncertain share caught, and may be too high."
            )
        return doubts

    def next_year(self, spec: Abundance) -> int:
        """The year after the file's last, whichever stock has it."""
        return 1 + max(history.years[-1] for history in self._fit(spec, None).histories.values())

    def _fit(self, spec: Abundance, before: int | None) -> _Fit:
        key = spec.model_dump_json(exclude={"stock", "model"}) + str(before)
        if key not in self._fitted:
            try:
                result = self._estimated(spec, before)
                self._fitted[key] = _Fit(result, histories(result), {own.name: own for own in stocks_of(result)})
                self.notes += result.notes
            except InputError as error:
                self._fitted[key] = error
        if isinstance(fitted := self._fitted[key], InputError):
            raise fitted
        return fitted

    def _estimated(self, spec: Abundance, before: int | None) -> Result:
        if before:
            whole, by_stock, _ = self._fit(spec, None)
            if all(history.years[-1] < before for history in by_stock.values()):
                return whole
            earlier = pd.DataFrame([row for row in whole.data if row["year"] < before])
            if earlier.empty:
                raise InputError(f"{spec.source.name} has no year before {before}.")
            return abundance.fit(earlier, counted=whole.details["counted"], priors=whole.prior_values(), seed=self.seed)
        if spec.file is None:
            return netcdf.read(spec.source, lambda _: describe)
        reading = spec.reading(self.reading)
        options: dict[str, Any] = {"columns": reading.columns, "sheet": reading.sheet, "decimal": reading.decimal}
        return abundance.fit(spec.file, counted=spec.counted, priors=spec.priors, seed=self.seed, **options)


def membership(river: River, history: History, notes: list[str]) -> np.ndarray:
    """(age, group): whether each age is in each group."""
    source = river.abundance.source.name if river.abundance else ""
    groups = group_of_ages(river, history.ages, source, notes)
    require_every_group(river, groups, source, history.ages)
    return np.array([[groups.get(age) == name for name in river.names] for age in history.ages], dtype=float)


def forecast_from(history: History, spec: Abundance, year: int, seed: int) -> Runs:
    """From each past year's median run. `level_errors` adds the doubt about those."""
    medians = history.medians("run")[history.ages].dropna().round()
    if medians.empty or medians.index[-1] < year - RECENT_YEARS:
        since = f"since {medians.index[-1]}" if len(medians) else "at all"
        raise InputError(f"There has been no catch or count {since}, so the run of {year} cannot be forecast.")
    if len(medians) < FEWEST_YEARS:
        raise InputError(f"A forecast needs {FEWEST_YEARS} years with a catch or count, and there are {len(medians)}.")
    table = pd.melt(medians.reset_index(), "year", value_name="count")
    runs = runs_for(Request(table, model=spec.model, year=year), seed)
    return replace(runs, notes=[], meaning=None)


def level_errors(run: np.ndarray, history: History, places: np.ndarray, years: np.ndarray) -> np.ndarray:
    """(group, draw): the true run over its median, in one of the last years.

    That has the doubt which all years share, and as much of a single year's as next year's estimate is likely to have.
    `run` is (draw, year, group). `places` choose its draws, and `years` which of the last years.
    """
    recent = run[:, np.flatnonzero(history.informed)[-RECENT_YEARS:]] + 1  # the one fish keeps an empty group finite
    errors = recent / np.median(recent, axis=0)
    return errors[(places * len(errors)).astype(int), (years * errors.shape[1]).astype(int)].T


def shared_level(history: History) -> np.ndarray:
    """Draws of the true spawners over their medians, in all years together."""
    spawners = history.spawners[:, history.informed].sum(axis=2) + 1
    return np.exp(np.log(spawners / np.median(spawners, axis=0)).mean(axis=1))


def run_table(history: History, ages: Sequence[str]) -> pd.DataFrame:
    """The fish of these ages, for a recruitment fit. The CVs are what each year's doubt adds to `shared_level`."""
    columns, level = [history.ages.index(age) for age in ages], shared_level(history)[:, None]
    run, spawners = (draws[:, :, columns] for draws in (history.run, history.spawners))
    table = pd.DataFrame({"year": history.years})
    for name, fish in (("spawners", spawners.sum(axis=2) / level), ("harvest", (run - spawners).sum(axis=2))):
        table[name] = np.median(fish, axis=0)
        table[f"{name}_cv"] = np.sqrt(np.expm1(np.log(fish + 1).var(axis=0)))
    if list(ages) != [TOTAL]:
        table[list(ages)] = np.median(run, axis=0)
    return table[history.informed]
