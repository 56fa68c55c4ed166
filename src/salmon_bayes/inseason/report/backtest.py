"""Past seasons estimated day by day, each from what was known at the time."""

import numpy as np

from salmon_bayes.forecast.model.student import MEDIAN, REPORTED
from salmon_bayes.inseason.input.seasons import Seasons
from salmon_bayes.inseason.report.today import Today
from salmon_bayes.results.estimates import QUANTILES, Row, quantile_row

TRACK_RECORD_YEARS = 10
OVER, MOSTLY_PAST = 0.99, 0.5  # usual shares of the run
COMPLETE = 0.95


def track_record(today: Today) -> list[Row]:
    """This same date in the last years, against their whole runs."""
    outlooks, rows = today.outlooks, []
    known = [own for own in range(today.seasons.present) if outlooks.has_curve[own] and outlooks.can_estimate(own)]
    for season in known[-TRACK_RECORD_YEARS:]:
        outlook, place = outlooks.of(season), today.place | {"year": today.seasons.years[season]}
        numbers = {"observed": outlooks.totals[season], "forecast": outlook.forecast[MEDIAN]}
        rows.append(place | numbers | quantile_row(outlook.run[today.day, REPORTED]))
    return rows


def backtest(today: Today, years: int, file_is_cut: bool) -> list[Row]:
    """`observed` is the sum of a year's rows, so the quantiles too leave out the fish that were missed by each day."""
    outlooks, seasons = today.outlooks, today.seasons
    ended = range(seasons.present + _may_have_ended(today, file_is_cut))
    testable = [own for own in ended if outlooks.can_estimate(own) and (not today.is_index or outlooks.totals[own] > 0)]
    is_in_range, rows = _from_earliest_to_latest(seasons), []
    for season in testable[-years:]:
        outlook = outlooks.of(season)
        if today.is_index:
            observed, quantiles, is_complete = outlooks.totals[season], outlook.run, True
        else:
            observed = np.nansum(seasons.counts[season]) + seasons.harvest[season].sum()
            quantiles = outlook.known[:, None] + outlook.to_come
            unseen = outlooks.history.unseen[season] + outlooks.history.after_the_end[season]
            is_complete = bool(1 - unseen > COMPLETE)
        place = today.place | {"year": int(seasons.years[season])}
        truth = {"observed": float(observed), "complete": is_complete}
        dates = seasons.dates(season)[is_in_range[season]].astype(str).tolist()
        rows += [
            {**place, "date": date, **truth, **dict(zip(QUANTILES, own, strict=True))}
            for date, own in zip(dates, quantiles[is_in_range[season]][:, REPORTED].tolist(), strict=True)
        ]
    return rows


def _may_have_ended(today: Today, file_is_cut: bool) -> bool:
    """Whether the present season is tested too. A file does not say whether its last row is the weir's last day."""
    if file_is_cut:
        return today.usually_passed > OVER and bool(np.isfinite(today.counts).any())
    others_went_on = np.isfinite(today.seasons.counts[:-1, today.day + 1 :]).any(axis=1)
    return today.usually_passed > MOSTLY_PAST or not others_went_on.all()


def _from_earliest_to_latest(seasons: Seasons) -> np.ndarray:
    """(season, day): whether its day of the year is within the range that any season counted."""
    dates = seasons.calendar.dates_of(seasons.years[:, None], seasons.days)
    months = dates.astype("M8[M]")
    order = 31 * (months.astype(int) - 12 * seasons.years[:, None]) + (dates - months).astype(int)
    is_own = seasons.calendar.season_of(dates) == seasons.years[:, None]
    counted = order[:, 1:-1][(np.isfinite(seasons.counts) & is_own)[:, 1:-1]]
    return is_own & (order >= counted.min()) & (order <= counted.max())
