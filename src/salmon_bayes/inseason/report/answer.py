"""The morning's sheet."""

import math
from datetime import date, timedelta
from statistics import median

from salmon_bayes.forecast.input.series import ONE_STOCK
from salmon_bayes.inseason.report.cautions import WEEK, day_name
from salmon_bayes.reading.meaning import Meaning
from salmon_bayes.reporting import words
from salmon_bayes.reporting.blocks import Block, Bullets, Grid
from salmon_bayes.results.appendix import INTERVALS
from salmon_bayes.results.checks import covered
from salmon_bayes.results.estimates import Row, select
from salmon_bayes.results.result import Result

FEWEST_TRIALS = 3


def rows_of(result: Result, table: str, stock: str) -> list[Row]:
    return select(result.tables.get(table, []), stock=stock)


def title(today: Row) -> str:
    name = "" if today["stock"] == ONE_STOCK else f": {today['stock']}"
    return f"The run on {day_name(today['date'])} {today['date'][:4]}{name}"


def number_format(result: Result, stock: str) -> words.Format:
    """Counts in thousands need their decimals."""
    runs = [row["run"] for row in rows_of(result, "seasons", stock) if row["run"]]
    return words.fish if all(run % 1 == 0 for run in runs) else words.number


def of_one_stock(result: Result, today: Row) -> list[Block]:
    stock = today["stock"]
    form, run = number_format(result, stock), result.row("run", stock=stock)
    estimates = {"The season's run": run, "Still to come": result.row("still_to_come", stock=stock)}
    if week_ago := _week_ago(result, today):
        estimates["The run, as estimated a week ago"] = week_ago
    estimates["The run, as forecast before the season"] = rows_of(result, "preseason", stock)[0]
    rows = [(label, *(form(own[key]) for key in ("q50", "q5", "q95"))) for label, own in estimates.items()]
    moved = f" That is {_moved(run, week_ago)} a week ago." if week_ago else ""
    points = [_so_far(today, form), *_goal(today), _timing(result, today), _trust(result, today)]
    low, high = form(run["q5"]), form(run["q95"])
    interval = "and hardly any more fish are expected" if low == high else f"with a 90% chance of {low} to {high}"
    return [
        f"The run of {today['year']} is estimated at {form(run['q50'])}{_unit(result)}, {interval}.{moved}",
        Grid(("", "Median", "5%", "95%"), rows),
        Bullets([*points, *(f"Caution: {row['text']}" for row in rows_of(result, "cautions", stock))]),
    ]


def of_many_stocks(result: Result) -> list[Block]:
    rows = []
    for today in result.tables["today"]:
        stock = today["stock"]
        form, run, week_ago = number_format(result, stock), result.row("run", stock=stock), _week_ago(result, today)
        moved = words.change(run["q50"] / week_ago["q50"] - 1) if week_ago and week_ago["q50"] else words.BLANK
        late = [words.fixed(row["q50"], 0) for row in rows_of(result, "days_late", stock)] or [words.BLANK]
        chance = [words.chance(today["chance"])] if "chance" in today else []
        label = stock + " *" * bool(rows_of(result, "cautions", stock))
        rows.append((label, today["date"], form(today["counted"]), words.interval(run, form), moved, *late, *chance))
    headers = ("Stock", "Date", "Counted", "Run", "In a week", "Days late", "Goal met")[: len(rows[0])]
    caption = f"{INTERVALS} --stock gives one stock's whole sheet, with the cautions that a * stands for."
    refused = [f"{row['stock']} is not estimated. {row['reason']}" for row in result.tables.get("not_estimated", [])]
    return [Grid(headers, rows, caption, 2), *([Bullets(refused)] if refused else [])]


def _unit(result: Result) -> str:
    meaning = Meaning.from_json(result.details.get("meaning"))
    size = meaning and meaning.fish_per_unit
    return f" (in units of {size:,.0f} fish)" if size and size != 1 else ""


def _week_ago(result: Result, today: Row) -> Row | None:
    then = str(date.fromisoformat(today["date"]) - timedelta(WEEK))
    return next(iter(select(rows_of(result, "day_by_day", today["stock"]), date=then)), None)


def _moved(now: Row, then: Row) -> str:
    change = now["q50"] / then["q50"] - 1 if then["q50"] else math.inf
    if abs(change) < 0.005 or now["q50"] == then["q50"]:
        return "the same as"
    return f"{words.percent(abs(change))} {'more' if change > 0 else 'less'} than"


def _so_far(today: Row, form: words.Format) -> str:
    exact = words.whole if form is words.fish else form
    counted = f"The index adds up to {words.number(today['counted'])}"
    counted = counted if today["is_index"] else f"{exact(today['counted'])} have been counted"
    taken = f", and {exact(today['harvested'])} taken below the counter" if today["harvested"] else ""
    return f"{counted}{taken}. By this date {words.percent(today['usually_passed'])} of the run has usually passed."


def _goal(today: Row) -> list[str]:
    if "goal" not in today:
        return []
    goal, chance = f"{today['goal']:,.10g}", words.chance(today["chance"])
    if today["is_index"]:
        return [f"The chance that the run, before any fishing, reaches the goal of {goal} is {chance}."]
    if today["counted"] >= today["goal"]:
        return [f"The count has reached the goal of {goal}."]
    condition = ", if no more are taken below it" * bool(today["harvested"])
    return [f"The chance that the goal of {goal} is reached at the counter is {chance}{condition}."]


def _days(late: float) -> str:
    days = abs(round(late))
    return f"{days} day{'s' * (days > 1)} {'late' if late > 0 else 'early'}" if days else "on time"


def _timing(result: Result, today: Row) -> str:
    usual = f"Half of it has usually passed by {day_name(today['usual_middle'])}."
    for late in rows_of(result, "days_late", today["stock"]):
        low, middle, high = (_days(late[key]) for key in ("q5", "q50", "q95"))
        return f"The run {f'is {middle}' if low == high else f'looks {middle} ({low} to {high})'}. {usual}"
    return f"Too little has been counted to tell whether the run is early or late. {usual}"


def _trust(result: Result, today: Row) -> str:
    trials = rows_of(result, "track_record", today["stock"])
    if len(trials) < FEWEST_TRIALS:
        return "There are too few past seasons to test this date's estimate on."
    now, before = ([abs(row[key] / row["observed"] - 1) for row in trials] for key in ("q50", "forecast"))
    return (
        f"On this date in {len(trials)} past years, the estimate typically missed by {words.percent(median(now))}, "
        f"and at worst by {words.percent(max(now))}; the forecast before the season typically missed by "
        f"{words.percent(median(before))}. The 90% interval held the run in {covered(trials)} of them."
    )
