"""The table of many rivers: its rows, which are also written as CSV, and how a report shows them."""

from collections.abc import Mapping, Sequence

from salmon_bayes.errors import listing
from salmon_bayes.reading.cells.ages import TOTAL
from salmon_bayes.reporting import words
from salmon_bayes.reporting.blocks import Block, Grid
from salmon_bayes.results.estimates import Row, distinct
from salmon_bayes.results.result import Result
from salmon_bayes.spawning.advice import history
from salmon_bayes.spawning.advice.counted import UNIT_SLIP
from salmon_bayes.spawning.advice.risk import risk_of
from salmon_bayes.spawning.advice.sheet import asked, unit_of
from salmon_bayes.spawning.wording import chance_beside, joined

COLUMNS = (
    *("river", "year", "status", "grade", "last_status_year", "forecast", "forecast_q5", "forecast_q95"),
    *("limit", "limit_unit", "chance_unfished", "quota", "counted_years", "cautions", "problem"),
)


def river_rows(result: Result, names: Sequence[str], problems: Mapping[str, str]) -> list[Row]:
    """The quota is in fish caught, rounded down as on the sheet. It is 0 where there is no surplus."""
    rows = [{"river": name, "problem": problems[name]} if name in problems else _row(result, name) for name in names]
    return [dict.fromkeys(COLUMNS) | row for row in rows]


def _row(result: Result, river: str) -> Row:
    risk, unit, run = risk_of(result, river), unit_of(result, river), result.row("returns", river=river, age=TOTAL)
    status = next(iter(history.rows_of(result, "recent_status", river)), {})
    return {
        "river": river,
        "year": run["year"],
        "status": status.get("probability"),
        "grade": status.get("grade"),
        "last_status_year": status.get("last_year"),
        **{f"forecast_{key}".removesuffix("_q50"): round(run[key]) for key in ("q50", "q5", "q95")},
        "limit": round(float(result.posterior[f"required_{unit}"].sel(river=river).median())),
        "limit_unit": unit,
        "chance_unfished": risk.unfished,
        "quota": risk.printed_quota(asked(result)),
        "counted_years": result.details["counted_years"].get(river),
        "cautions": len(result.details["cautions"][river]),
    }


def overview(result: Result, sheets: Mapping[str, str]) -> list[Block]:
    """`sheets` has the title of each river's own sheet."""
    chance, rows = asked(result), [row for row in result.tables["rivers"] if not row["problem"]]
    status = {row["river"]: row for row in result.tables["recent_status"]}
    columns = {
        "River": ("river", lambda row: row["river"]),
        "Status": ("status", lambda row: _status_cell(status.get(row["river"]), row["year"])),
        "Grade": ("grade", lambda row: row["grade"] or words.BLANK),
        "Years counted": ("counted_years", lambda row: words.whole(row["counted_years"])),
        "Forecast (fish)": ("forecast", lambda row: _forecast_cell(result, row["river"])),
        "Chance unfished": ("chance_unfished", lambda row: chance_beside(row["chance_unfished"], [chance])),
        f"Quota at {words.level(chance)}": ("quota", lambda row: _quota_cell(result, row)),
    }
    shown = {header: own for header, own in columns.items() if any(row[own[0]] is not None for row in rows)}
    caption = (
        "Each river is fished alone. Its status is the mean chance that it met its limit in its last years. Forecasts "
        "are medians, with 90% intervals. Quotas are fish caught."
    )
    grid = Grid(
        list(shown),
        [[cell(row) for _, cell in shown.values()] for row in rows],
        caption,
        sort_keys=[[row[key] for key, _ in shown.values()] for row in rows],
        links=[sheets[row["river"]] for row in rows],
    )
    summary = _summary(rows, len(result.tables["rivers"]) - len(rows), chance)
    warnings = filter(None, [result.details.get("no_mixed_advice"), _unit_slips(result)])
    return [summary, *warnings, grid, *refusals(result)]


def _unit_slips(result: Result) -> str:
    """A reader of the table may never open these rivers' sheets."""
    options = result.tables["advice"]
    rivers = distinct([row for row in options if row["percent_attained"] > 100 * UNIT_SLIP], "river")
    if not rivers:
        return ""
    return f"Check the unit of the limit of {listing(rivers, 8)}: the run would give over {UNIT_SLIP} times as much."


def refusals(result: Result) -> list[Block]:
    refused = [(row["river"], row["problem"]) for row in result.tables.get("rivers", ()) if row["problem"]]
    return [Grid(("No advice for", "Why"), refused, labels=2)] if refused else []


def _summary(rows: Sequence[Row], refused: int, chance: float) -> str:
    fished = [row["quota"] for row in rows if row["quota"]]
    sentences = [
        f"Of {len(rows)} rivers, {len(fished)} can be fished while keeping a {words.level(chance)} chance of meeting "
        f"their own limit: {words.whole(sum(fished))} fish in all."
    ]
    if grades := sorted(row["grade"] for row in rows if row["grade"]):
        sentences.append(f"By status, {joined(f'{grades.count(n)} have grade {n}' for n in dict.fromkeys(grades))}.")
    if uncounted := sum(row["counted_years"] == 0 for row in rows):
        sentences.append(f"{uncounted} were never counted, so their runs are in most doubt, and may be too high.")
    if refused:
        sentences.append(f"Another {refused} have no advice, for the reasons below the table.")
    return " ".join(sentences)


def _status_cell(status: Row | None, year: int | None) -> str:
    if status is None:
        return words.BLANK
    is_old = year is not None and status["last_year"] < year - 1
    return chance_beside(status["probability"], status["thresholds"]) + f" (to {status['last_year']})" * is_old


def _forecast_cell(result: Result, river: str) -> str:
    return words.interval(result.row("returns", river=river, age=TOTAL), words.fish)


def _quota_cell(result: Result, row: Row) -> str:
    if not row["quota"]:
        return "no surplus"
    return words.whole(row["quota"]) + " more" * bool(risk_of(result, row["river"]).on_top_of)
