"""What is asked of an update, and the files that it names."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from salmon_bayes.errors import InputError, unknown
from salmon_bayes.inseason.input.daily import Daily, daily_of
from salmon_bayes.inseason.input.seasons import COUNTS, Seasons, seasons_of
from salmon_bayes.inseason.input.yearly import Given, given_forecasts, matching, read_runs
from salmon_bayes.reading.cells.days import NO_YEAR, days_of
from salmon_bayes.reading.cells.source import Reading, Source
from salmon_bayes.reading.daily import read_daily
from salmon_bayes.reading.meaning import Meaning


@dataclass(frozen=True)
class Request:
    """The arguments of `inseason.fit`. Where the counter has only `seen` a share of the fish, so has the result."""

    data: Source
    reading: Reading = field(default_factory=Reading)
    on: Any = None
    stock: str | None = None
    forecast: Any = None
    runs: Source | None = None
    dates: str | None = None
    counts: str | None = None
    seen: float = 1


@dataclass(frozen=True)
class Inputs:
    """Everything read. `meaning` is that of the run: the counts', or with an index that of the `runs`."""

    daily: Daily
    on: np.datetime64 | None
    counts: str | None
    forecasts: Mapping[str, Given]
    runs: Mapping[str, Mapping[int, float]] | None
    meaning: Meaning
    notes: list[str]

    @property
    def are_several(self) -> bool:
        return len(self.daily.stocks) + len(self.daily.refused) > 1

    def seasons(self, stock: str) -> Seasons:
        return seasons_of(stock, self.daily.stocks[stock], self.on, self.counts)

    def forecast_of(self, stock: str) -> Given | None:
        name = matching(stock, list(self.forecasts), not self.are_several, "forecast") if self.forecasts else None
        return None if name is None else self.forecasts[name]

    def runs_of(self, stock: str) -> Mapping[int, float] | None:
        if self.runs is None:
            return None
        if (name := matching(stock, list(self.runs), not self.are_several, "file of runs")) is None:
            raise InputError("The file of runs has no stock of this name.")
        return self.runs[name]


def read_inputs(request: Request) -> Inputs:
    if request.counts not in (None, *COUNTS):
        raise unknown("kind of counts", request.counts, COUNTS)
    on = None if request.on is None else _date(request.on, request.dates)
    daily = daily_of(read_daily(request.data, request.reading, request.dates), request.stock, request.seen)
    forecasts = {} if request.forecast is None else given_forecasts(request.forecast)
    runs, meaning, notes = None, daily.meaning, list[str]()
    if request.runs is not None:
        runs, meaning, notes = read_runs(request.runs, request.reading.decimal)
    inputs = Inputs(daily, on, request.counts, forecasts, runs, meaning, [*daily.notes, *notes])
    if forecasts and daily.stocks and not any(map(inputs.forecast_of, daily.stocks)):
        raise InputError("The forecast is for none of these stocks. Name them alike, or choose one with --stock.")
    return inputs


def _date(given: Any, order: str | None) -> np.datetime64:
    days = days_of([str(given).strip()], order)
    if days.bad[0] or days.year[0] == NO_YEAR:
        raise InputError(f"--on takes a date such as 2024-06-25, not '{given}'.")
    return np.datetime64(f"{days.year[0]}-{days.month[0]:02}-{days.day[0]:02}")
