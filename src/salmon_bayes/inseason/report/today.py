"""One stock on the day of the estimate."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from salmon_bayes.errors import InputError
from salmon_bayes.forecast.model.student import MEDIAN
from salmon_bayes.inseason.input.request import Inputs
from salmon_bayes.inseason.input.seasons import FEWEST_SEASONS, Seasons
from salmon_bayes.inseason.input.yearly import Given
from salmon_bayes.inseason.model.outlook import FEWEST_CURVES, Outlook, Outlooks
from salmon_bayes.inseason.model.timing import days_late

TOO_EARLY_TO_TELL = 0.03  # of the run
ANOTHER_UNIT = 100


@dataclass(frozen=True)
class Today:
    """`given` is the forecast that took the place of our own, and `unit` the fish that one of our numbers is."""

    outlooks: Outlooks
    outlook: Outlook
    given: Given | None
    unit: float | None

    @property
    def seasons(self) -> Seasons:
        return self.outlooks.seasons

    @property
    def day(self) -> int:
        return self.seasons.today

    @property
    def is_index(self) -> bool:
        return self.outlooks.runs is not None

    @property
    def place(self) -> dict[str, object]:
        return {"stock": self.seasons.stock, "year": int(self.seasons.years[-1])}

    @cached_property
    def dates(self) -> list[str]:
        return self.seasons.dates(-1).astype(str).tolist()

    @property
    def counts(self) -> np.ndarray:
        """This season's, up to today."""
        return self.seasons.counts[-1, : self.day + 1]

    @property
    def harvested(self) -> float:
        return float(self.seasons.harvest[-1].sum())

    @property
    def run(self) -> np.ndarray:
        return self.outlook.run[self.day]

    @property
    def to_come(self) -> np.ndarray:
        return self.outlook.to_come[self.day]

    @property
    def missed(self) -> float:
        """The median of the fish that passed on days with no count."""
        left_over = self.run[MEDIAN] - self.to_come[MEDIAN] - self.outlook.known[self.day]
        return 0 if self.is_index or left_over < 1e-9 * self.run[MEDIAN] else float(left_over)

    @cached_property
    def usual(self) -> np.ndarray:
        """Each day's share of the run."""
        return self.outlook.fit.past.usual / self.outlook.fit.past.usual.sum()

    @property
    def usually_passed(self) -> float:
        return float(self.usual[: self.day + 1].sum())

    def days_late(self) -> np.ndarray | None:
        """By node, rising. None until there is something to tell it by."""
        passed = 1 - self.to_come / np.maximum(self.run, 1e-12)
        usually_seen = self.usual[: self.day + 1] @ np.isfinite(self.counts)
        if max(usually_seen, passed[MEDIAN] - self.usually_passed + usually_seen) < TOO_EARLY_TO_TELL:
            return None
        return np.sort(days_late(self.outlooks.history.fish[-1, : self.day + 1], passed, self.usual))


def today_of(inputs: Inputs, stock: str, priors: Mapping[str, float]) -> Today:
    seasons, given, unit = inputs.seasons(stock), inputs.forecast_of(stock), inputs.meaning.fish_per_unit
    year = int(seasons.years[-1])
    outlooks = Outlooks(seasons, priors, given.by_year(year, unit) if given else {}, inputs.runs_of(stock))
    if not outlooks.can_estimate(seasons.present):
        what = "daily counts" if outlooks.runs is None else "both the daily index and the run"
        raise InputError(
            f"There are too few seasons before {year}: {outlooks.has_curve[:-1].sum()} can be used. Enter at least "
            f"{FEWEST_SEASONS} with {what}, or {FEWEST_CURVES} and a --forecast."
        )
    median, past = outlooks.forecasts[year][MEDIAN], outlooks.totals[:-1][outlooks.has_curve[:-1]]
    if given and not past.min() / ANOTHER_UNIT < median < past.max() * ANOTHER_UNIT:
        raise InputError(
            f"The forecast is about {median:,.0f}, but past seasons brought {past.min():,.0f} to {past.max():,.0f}. "
            "It is of another stock, or in another unit."
        )
    return Today(outlooks, outlooks.of(seasons.present), given, unit)
