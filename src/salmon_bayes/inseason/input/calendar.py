"""Which season a date belongs to, and its place in that season."""

from dataclasses import dataclass

import numpy as np

MARCH = 3
SLIGHT = 0.005  # of all fish
BUSIER = 3


@dataclass(frozen=True)
class Calendar:
    """A season is the twelve months from `first_month`, and bears the year in which it starts.

    Its days are numbered from its 1 March, so that a date after February has one number in leap years and others.
    """

    first_month: int = 1

    def season_of(self, dates: np.ndarray | np.datetime64) -> np.ndarray:
        return (dates.astype("M8[M]").astype(int) - (self.first_month - 1)) // 12 + 1970

    def day_of(self, dates: np.ndarray | np.datetime64) -> np.ndarray:
        return (dates - self._first_of_march(self.season_of(dates))).astype(int)

    def dates_of(self, season: np.ndarray | int, days: np.ndarray | int) -> np.ndarray:
        return self._first_of_march(season) + np.asarray(days).astype("m8[D]")

    def _first_of_march(self, season: np.ndarray | int) -> np.ndarray:
        year = np.asarray(season) + (self.first_month > MARCH)
        return ((year - 1970) * 12 + MARCH - 1).astype("M8[M]").astype("M8[D]")


def calendar_of(dates: np.ndarray, counts: np.ndarray) -> Calendar:
    """The calendar year, unless New Year cuts through the run. Then a season starts where fish are fewest."""
    months = dates.astype("M8[M]").astype(int) % 12
    fish = np.bincount(months, np.abs(np.nan_to_num(counts)), minlength=12)
    around_the_first = fish + np.roll(fish, 1)
    is_cut = fish[0] and fish[-1] and around_the_first[0] > BUSIER * around_the_first.min() + SLIGHT * fish.sum()
    if not is_cut:
        return Calendar()
    further_out = np.roll(around_the_first, 1) + np.roll(around_the_first, -1)
    return Calendar(int(np.lexsort((further_out, around_the_first))[0]) + 1)
