"""The figures of catch advice."""

from functools import partial
from typing import Any

from salmon_bayes.reporting import figures, words
from salmon_bayes.reporting.blocks import Chart
from salmon_bayes.results.appendix import WHISKERS
from salmon_bayes.results.estimates import Row, select
from salmon_bayes.results.result import Result
from salmon_bayes.spawning.advice.mixed import ALL_RIVERS
from salmon_bayes.spawning.advice.risk import chosen_quota, risk_of

RISK_CAPTION = "How the chance falls as the quota rises. The dashed line is the chance asked for."


def risk_chart(result: Result, river: str) -> Chart:
    return Chart("risk", RISK_CAPTION, partial(_draw_risk, result, river), 2.4)


def past_chart(result: Result, river: str, unit: str) -> Chart:
    caption = f"Each year's {unit}, as a share of today's limit. {WHISKERS}"
    return Chart("past-status", caption, partial(_draw_past, select(result.details["attained"], river=river), unit), 3)


def backtest_chart(rows: list[Row]) -> Chart:
    caption = (
        "Above: each year's forecast and quota, from the data before it, and the run that came. Below: what that run "
        "would have left after the quota"
        + (", in the river that fared worst." if rows[0]["river"] == ALL_RIVERS else ".")
    )
    return Chart("backtest", caption, partial(_draw_backtest, rows), 4.4)


def _draw_risk(result: Result, river: str, figure: Any) -> None:
    axes, curve = figure.subplots(), result.details["curves"][river]
    (largest,) = select(result.tables["largest_catch"], river=river)
    risk, asked = risk_of(result, river), largest["probability"]
    quotas = [row.get("quota", row["catch"] / (risk.lethality or 1)) for row in curve]
    by_river = curve[0].get("by_river", {})
    lines = {"All together" if by_river else "Limit": [row["probability"] for row in curve]}
    if curve[0].get("probability_upper") is not None:
        lines["Upper target"] = [row["probability_upper"] for row in curve]
    lines |= {name: [row["by_river"][name] for row in curve] for name in by_river}
    named = len(lines) <= len(figures.COLOURS)
    for index, (name, chances) in enumerate(lines.items()):
        colour = figures.colour(index) if named or not index else figures.GREY
        label = figures.short(name) if named or not index else None
        axes.plot(quotas, chances, color=colour, label=label, linewidth=1.2 if index else 2.2)
    axes.axhline(asked, color=figures.GREY, linestyle="--", linewidth=1)
    chosen = chosen_quota(result, river)
    if quota := risk.printed_quota(asked) if chosen is None else chosen:
        point = (quota, risk.chance(quota))
        axes.plot(*point, "o", color=figures.INK)
        label, clear = f"{words.whole(quota)} fish", {"color": "white", "alpha": 0.8, "pad": 1}
        axes.annotate(label, point, (7, 5), textcoords="offset points", bbox=clear)
    axes.set(xlabel="Quota (fish caught)", ylabel="Chance it is met", ylim=(0, 1.05), xlim=(0, None))
    if "Upper target" not in lines:
        axes.set_ylabel("Chance the limit is met")
    figures.whole_ticks(axes.xaxis)
    figures.plain_ticks(axes.xaxis)
    figures.percent_ticks(axes.yaxis)
    if len(lines) > 1:
        figure.legend(loc="outside right upper")


def _draw_past(rows: list[Row], unit: str, figure: Any) -> None:
    axes = figure.subplots()
    figures.whiskers(axes, [row["year"] for row in rows], rows)
    axes.axhline(1, color=figures.ORANGE, linewidth=1)
    axes.set(xlabel="Year", ylabel=f"{unit.capitalize()}, as a share of the limit", ylim=(0, None))
    figures.whole_ticks(axes.xaxis)
    figures.percent_ticks(axes.yaxis)


def _draw_backtest(rows: list[Row], figure: Any) -> None:
    fish, left = figure.subplots(2, sharex=True)
    years = [row["year"] for row in rows]
    fish.bar(years, [row["quota"] or 0 for row in rows], color=figures.GREEN, alpha=0.6, label="Quota")
    fish.plot(years, [row["forecast"] for row in rows], color=figures.GREY, marker="_", label="Forecast")
    fish.plot(years, [row["run"] for row in rows], "o", color=figures.INK, markersize=4, label="Run that came")
    fish.set(ylabel="Fish", ylim=(0, None))
    figures.plain_ticks(fish.yaxis)
    kinds = {
        "Met": (True, True, "o", figures.BLUE),
        "Missed": (False, True, "v", figures.ORANGE),
        "Met, no quota": (True, False, "o", figures.BLUE),
        "Missed, no quota": (False, False, "v", figures.ORANGE),
    }
    for label, (met, fished, marker, colour) in kinds.items():
        if own := [row for row in rows if (row["met"], bool(row["quota"])) == (met, fished)]:
            points = [row["year"] for row in own], [row["percent_attained"] / 100 for row in own]
            left.plot(*points, marker, color=colour, markerfacecolor=colour if fished else "white", label=label)
    left.axhline(1, color=figures.GREY, linestyle="--", linewidth=1)
    left.set(xlabel="Year", ylabel="Share of the limit", ylim=(0, None))
    figures.whole_ticks(left.xaxis)
    figures.percent_ticks(left.yaxis)
    for axes in (fish, left):
        axes.legend(loc="upper left", bbox_to_anchor=(1, 1))
