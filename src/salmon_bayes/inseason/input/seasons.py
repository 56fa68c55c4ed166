"""One stock's daily rows -> its seasons side by side, up to the day of the estimate."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from salmon_bayes.errors import AmbiguousInput, Choice, InputError, listing
from salmon_bayes.inseason.input.calendar import Calendar, calendar_of

DAILY, CUMULATIVE = COUNTS = "daily", "cumulative"
FEWEST_SEASONS = 5
FEWEST_STEPS = 7  # in fewer, daily counts may well rise throughout
FEW_FISH = 5
CODES = {-99, -999}  # where no other count is negative


@dataclass(frozen=True)
class Seasons:
    """The arrays are (season, day), and the last season is the present one. `today` is a column.

    `counts` is NaN on a day that was not counted. `awaited` marks blank days in a cumulative count: their fish
    are known only from the next count on.
    """

    stock: str
    calendar: Calendar
    years: np.ndarray
    days: np.ndarray
    today: int
    counts: np.ndarray
    harvest: np.ndarray
    awaited: np.ndarray
    notes: tuple[str, ...] = ()

    @property
    def present(self) -> int:
        return len(self.years) - 1

    def dates(self, season: int) -> np.ndarray:
        return self.calendar.dates_of(self.years[season], self.days)

    def noting(self, note: str, **changes: np.ndarray) -> "Seasons":
        return replace(self, notes=(*self.notes, note), **changes)  # type: ignore[arg-type]


def judged_by(season: int, most: int) -> slice:
    """The seasons that say what is usual for this one: those before it. The first five are judged together."""
    end = max(season, FEWEST_SEASONS)
    return slice(max(end - most, 0), end)


def seasons_of(stock: str, rows: pd.DataFrame, on: np.datetime64 | None, kind: str | None) -> Seasons:
    """`rows` has date, count and harvest. Nothing after `on` is looked at. `kind` is one of `COUNTS`, if it is said."""
    dates = rows["date"].to_numpy("M8[D]")
    is_counted = rows["count"].notna().to_numpy() & (True if on is None else dates <= on)
    if not is_counted.any():
        raise InputError("There are no counts" + ("." if on is None else f" up to {on}."))
    on = dates[is_counted].max() if on is None else on
    calendar = calendar_of(dates[is_counted], rows["count"].to_numpy()[is_counted])
    season, day = calendar.season_of(dates), calendar.day_of(dates)
    years = np.union1d(season[is_counted], calendar.season_of(on))
    today = int(calendar.day_of(on))
    # A day to spare at each end, since dates before March have other numbers in a leap year.
    days = np.arange(min(day[is_counted].min(), today) - 1, max(day[is_counted].max(), today) + 2)
    is_used = (dates <= on) & np.isin(season, years) & (day >= days[0]) & (day <= days[-1])
    places = np.searchsorted(years, season[is_used]), day[is_used] - days[0]

    counts, harvest = np.full((2, len(years), len(days)), np.nan)
    has_row = np.zeros(counts.shape, dtype=bool)
    counts[places], harvest[places], has_row[places] = rows["count"][is_used], rows["harvest"][is_used], True
    none_awaited = np.zeros_like(has_row)
    seasons = Seasons(stock, calendar, years, days, today - days[0], counts, np.nan_to_num(harvest), none_awaited)
    if (negative := set(counts[counts < 0].tolist())) and negative <= CODES:
        raise InputError(f"The count {max(negative):g} looks like a code for a day with no count. Leave it blank.")
    if calendar.first_month > 1:
        start = pd.Timestamp(2001, calendar.first_month, 1).month_name()
        seasons = seasons.noting(f"The run crosses New Year, so a season starts on 1 {start}, and bears that year.")
    if (kind or _kind_of(seasons)) == CUMULATIVE:
        return _from_cumulative(seasons, harvest)
    _refuse_regular_gaps(counts)
    return _with_unwritten_zeros(seasons, has_row)


def _only_rises(counts: np.ndarray) -> bool | None:
    """Whether a season's counts look cumulative; None if they are too few to tell."""
    steps = np.diff(counts[np.isfinite(counts)])
    if np.count_nonzero(steps) < FEWEST_STEPS:
        return None
    return bool(-steps[steps < 0].sum() < 0.15 * steps[steps > 0].sum())


def _kind_of(seasons: Seasons) -> str:
    """The present season has no say, since daily counts too may only rise until the peak."""
    verdicts = dict(zip(seasons.years.tolist(), map(_only_rises, seasons.counts[:-1]), strict=False))
    rising = [year for year, rises in verdicts.items() if rises]
    falling = [year for year, rises in verdicts.items() if rises is False]
    if len(rising) <= len(falling) / 3:  # a few seasons may have ended at the peak
        return DAILY
    if not falling:
        return CUMULATIVE
    raise AmbiguousInput(
        f"The counts only rise in {listing(rising, 6)}, as cumulative counts do, but not in {listing(falling, 6)}. "
        "Write every year alike, or say which they are with --counts daily or --counts cumulative.",
        Choice("--counts", COUNTS),
    )


def _from_cumulative(seasons: Seasons, harvest: np.ndarray) -> Seasons:
    """The rise over blank days is spread evenly among them."""
    totals = pd.DataFrame(seasons.counts).interpolate(axis="columns", limit_area="inside")
    daily = (totals - totals.shift(axis="columns").fillna(0)).to_numpy()
    if len(falls := np.argwhere((seasons.counts == 0) & (daily < -FEW_FISH))):
        season, day = falls[0]
        raise InputError(f"The cumulative count falls to 0 on {seasons.dates(season)[day]}. Leave such days blank.")
    note = "The counts are cumulative, so each day's fish are the rise since the day before. --counts changes this."
    seasons = seasons.noting(note, counts=daily, awaited=np.isfinite(daily) & np.isnan(seasons.counts))
    if {_only_rises(own) for own in harvest[:-1]} - {None} != {True}:
        return seasons
    taken = pd.DataFrame(harvest).ffill(axis="columns").fillna(0).to_numpy()
    return seasons.noting("The harvest is cumulative too.", harvest=np.diff(taken, prepend=0))


def _steps(counts: np.ndarray) -> np.ndarray:
    """The days from each count to the next of its season."""
    season, day = np.nonzero(np.isfinite(counts))
    return np.diff(day)[np.diff(season) == 0]


def _refuse_regular_gaps(counts: np.ndarray) -> None:
    """A week's sum, taken for one day's count, would make the run seven times too large."""
    steps = _steps(counts)
    if not len(steps) or (np.median(steps) > 1 and (steps == np.median(steps)).mean() > 0.5):
        apart = f"{np.median(steps):g} days" if len(steps) else "a year"
        raise InputError(
            f"The counts are {apart} apart. Give one for each day. If each is the sum of the days since the last, "
            "write the running total of the season in their place."
        )


def _leaves_out_zeros(counts: np.ndarray, has_row: np.ndarray) -> bool:
    """No zero is ever written, and rows are often absent between days of few fish."""
    before_a_gap = np.isfinite(counts[:, :-1]) & ~has_row[:, 1:]
    are_many = before_a_gap.sum() >= 3 * len(counts)
    return bool(are_many and not (counts == 0).any() and np.median(counts[:, :-1][before_a_gap]) <= FEW_FISH)


def _with_unwritten_zeros(seasons: Seasons, has_row: np.ndarray) -> Seasons:
    past, past_rows = seasons.counts[:-1], has_row[:-1]
    windows = [judged_by(season, FEWEST_SEASONS) for season in range(len(seasons.years))]
    leaves_out = np.array([len(past) > 0 and _leaves_out_zeros(past[own], past_rows[own]) for own in windows])
    if not leaves_out.any():
        return seasons
    is_zero = ~has_row & leaves_out[:, None]
    is_zero[-1, seasons.today + 1 :] = False
    return seasons.noting(
        "No count is 0, and days of few fish often have no row after them. So a day with no row is taken to have "
        "had no fish. Give a day that was not counted a row with a blank count.",
        counts=np.where(is_zero, 0, seasons.counts),
    )
