"""The report of an update: the sheet, and the evidence behind it."""

from functools import partial

from salmon_bayes.inseason.report import answer, charts
from salmon_bayes.reporting.blocks import Block, Chart, Heading, Section
from salmon_bayes.results.appendix import WHISKERS, appendix
from salmon_bayes.results.estimates import Row, select
from salmon_bayes.results.result import Result

BANDS = "The dark band holds 50% of the probability, and the pale one 90%."
METHOD = (
    "The forecast before the season is the prior for the run's size. Past seasons, the recent ones most, show what "
    "share of a run is usually counted by this date, in the last week and in the last days, and how these go with "
    "the share still to come. So few fish so far but many of late mean a late run, and few of both a small one. "
    "Counts are taken as exact: a change in the counter, or in a fishery below it that is not entered, looks like "
    "a change in the run."
)


def describe(result: Result) -> Section:
    todays, closing = result.tables["today"], [Heading("Method"), METHOD, *appendix(result)]
    if len(todays) == 1 and "not_estimated" not in result.tables:
        (today,) = todays
        return Section(answer.title(today), answer.of_one_stock(result, today), [*_evidence(result, today), *closing])
    parts = [
        Section(answer.title(today), answer.of_one_stock(result, today), _evidence(result, today))
        for today in todays[: len(result.details["curves"])]
    ]
    more = [f"The first {len(parts)} stocks are shown in full; --stock picks another."] if todays[len(parts) :] else []
    return Section("The runs during the season", answer.of_many_stocks(result), [*more, *closing], parts)


def _evidence(result: Result, today: Row) -> list[Block]:
    (curves,) = select(result.details["curves"], stock=today["stock"])
    days, trials = (answer.rows_of(result, table, today["stock"]) for table in ("day_by_day", "track_record"))
    blocks: list[Block] = [
        Chart(
            "season",
            "This season among the past ones, with any harvest and missed fish. The fan spreads the fish still to "
            f"come at the usual pace, so single days may leave it. {BANDS}",
            partial(charts.among_past_seasons, curves, today),
            4.2,
        ),
        Chart("day-by-day", f"How the estimate has moved. {BANDS}", partial(charts.day_by_day, days, curves, today)),
    ]
    if trials:
        caption = f"Past years on this date, each estimated from what was known then. {WHISKERS}"
        blocks += [Heading("Track record"), Chart("track-record", caption, partial(charts.track_record, trials), 3)]
    return blocks
