"""What a reader must be told about this season, and what was done with the past ones."""

from collections.abc import Iterator
from datetime import date

import numpy as np

from salmon_bayes.errors import listing
from salmon_bayes.forecast.model.student import MEDIAN, NODES
from salmon_bayes.inseason.input.history import stretches
from salmon_bayes.inseason.report.today import Today
from salmon_bayes.reporting import words

NOTABLE, LARGE = 0.02, 0.1  # shares of a run
FEW_SEASONS = 10
DAYS_OF_ZEROS, FISH_A_DAY = 3, 10
UNLIKE = 1.2
WEEK = 7


def day_name(iso: str) -> str:
    day = date.fromisoformat(iso)
    return f"{day.day} {day:%B}"


def _span(dates: list[str]) -> str:
    return " to ".join(dict.fromkeys(map(day_name, (dates[0], dates[-1]))))


def cautions(today: Today) -> Iterator[str]:
    yield from _of_gaps(today)
    yield from _of_a_poor_start(today)
    yield from _of_forecast(today)
    outlooks, seasons = today.outlooks, today.seasons
    if (used := outlooks.has_curve[:-1].sum()) < FEW_SEASONS:
        yield f"Only {used} past seasons show the run's timing."
    has_harvest = seasons.harvest[-FEW_SEASONS:].sum(axis=1) > 0
    if has_harvest[-1] and not has_harvest[:-1].any() and not today.is_index:
        yield "Only this season has a harvest. If fish were also taken in past years, their runs are too small."
    last_week = np.nansum(today.counts[-WEEK:]) / max(np.nansum(today.counts), 1e-12)
    if today.usually_passed > 0.995 and last_week > LARGE / 2:
        yield (
            f"Past seasons were hardly counted after this date, but the last week brought {words.percent(last_week)} "
            "of this one's fish. More are likely to come than is estimated."
        )


def _of_gaps(today: Today) -> Iterator[str]:
    usual = today.usual[: today.day + 1]
    gaps = [gap for gap in stretches(np.isnan(today.counts)) if usual[gap].sum() > NOTABLE / 10]
    if (share := usual @ np.isnan(today.counts)) > NOTABLE:
        spans = [
            _span(today.dates[own]) if own.start else f"the days up to {day_name(today.dates[own][-1])}" for own in gaps
        ]
        missed = f" About {words.fish(today.missed)} missed fish are in the total." if today.missed else ""
        yield (
            f"There is no count for {listing(spans, 5)}, when {words.percent(share)} of the run usually "
            f"passes. That is not taken to mean no fish.{missed}"
        )
    for zeros in _odd_zeros(today, today.counts):
        yield (
            f"The count is 0 for {_span(today.dates[zeros])}, when {words.percent(usual[zeros].sum())} of the run "
            "usually passes. That is taken to mean no fish. If nobody counted, or those days are yet to come, leave "
            "them blank."
        )


def _odd_zeros(today: Today, counts: np.ndarray) -> list[slice]:
    """Low water can stop a run for days, but so can a flood stop a weir."""
    least_share = FISH_A_DAY / max(np.median(today.outlooks.history.totals[:-1]), 1)
    long = [own for own in stretches(counts == 0) if own.stop - own.start >= DAYS_OF_ZEROS]
    return [own for own in long if today.usual[own].sum() > LARGE and today.usual[own].mean() > least_share]


def _of_a_poor_start(today: Today) -> Iterator[str]:
    """Early in the season a collapse looks like a late run, which is far more common."""
    is_counted, outlooks = np.isfinite(today.counts), today.outlooks
    so_far = outlooks.history.fish[:, : today.day + 1] @ is_counted
    share = today.usual[: today.day + 1] @ is_counted
    if today.is_index or share < LARGE or so_far[-1] >= so_far[:-1][outlooks.has_curve[:-1]].min():
        return
    if (if_on_time := max(so_far[-1], 0) / share) < today.run[MEDIAN] / UNLIKE:
        yield (
            "No past season had so few fish by this date. The estimate counts on a late run; with the usual "
            f"timing, the run would be only {words.fish(if_on_time)}."
        )


def _of_forecast(today: Today) -> Iterator[str]:
    low, high = np.interp([-1.96, 1.96], NODES, today.outlook.forecast)
    if not low <= today.run[MEDIAN] <= high:
        yield (
            f"The counts point {'below' if today.run[MEDIAN] < low else 'above'} the 95% interval of the forecast "
            "before the season. The estimate may go on moving that way; check too that the counting has not changed."
        )
    if today.given is None:
        return
    own = dict(zip(today.seasons.years[:-1].tolist(), today.outlooks.totals.tolist(), strict=False))
    ratios = [total / own[year] for year, total in today.given.totals.items() if own.get(year, 0) > 0]
    ratio = float(np.median(ratios[-FEW_SEASONS:])) * today.given.times(today.unit) if ratios else 1
    if not 1 / UNLIKE < ratio < UNLIKE:
        yield (
            f"The forecast was made from past runs {words.number(ratio, 2)} times the size of these seasons' totals, "
            "so it is not of the same fish, and biases the estimate. Forecast the fish that are counted here; or "
            "give those runs with --runs, to take the days as an index of them."
        )


def notes(today: Today) -> Iterator[str]:
    seasons, history = today.seasons, today.outlooks.history
    years, is_used = seasons.years[:-1], today.outlooks.has_curve[:-1]
    added = history.added[:-1] / np.where(is_used, history.totals[:-1], np.inf)

    def with_shares(shares: np.ndarray, least: float) -> str:
        return listing(f"{year} ({own:.0%})" for year, own in zip(years, shares, strict=True) if own >= least)

    yield from seasons.notes
    if filled := with_shares(added, NOTABLE):
        yield f"Days with no count were filled in from the usual curve. They make up this much of a run: {filled}."
    if len(broken := years[history.quality[:-1] == 0]):
        yield f"Left out {listing(broken)}: the days that usually bring most of the run were not counted."
    if len(empty := years[(history.quality[:-1] > 0) & ~is_used]):
        yield f"The timing leaves out {listing(empty)}, with no fish{' or no known run' * today.is_index}."
    if short := with_shares(history.after_the_end[:-1] * is_used, LARGE):
        yield (
            "The last day of counting varies widely, so the run is taken to be the part that is usually counted. "
            f"These seasons stand as they are, though they ended with this much usually still to come: {short}."
        )
    if zeros := [years[season] for season in np.flatnonzero(is_used) if _odd_zeros(today, seasons.counts[season])]:
        yield (
            f"In {listing(zeros)} the count is 0 for days on end when fish usually pass. That is taken to mean no "
            "fish. If nobody counted, leave those days blank."
        )
    if negative := int((seasons.counts < 0).sum()):
        yield f"Negative counts ({negative:,}) are taken as fish that went back down."
