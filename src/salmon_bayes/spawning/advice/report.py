"""The advice sheet: the answer, the risk curve, the table and the assumptions."""

from functools import partial
from typing import Any

from salmon_bayes.reporting import figures, words
from salmon_bayes.reporting.blocks import Block, Bullets, Chart, Grid, Heading, Section
from salmon_bayes.results.appendix import WHISKERS, appendix
from salmon_bayes.results.estimates import Row, distinct, select
from salmon_bayes.results.result import Result
from salmon_bayes.spawning.advice.decisions import ALL_RIVERS


def describe(result: Result) -> Section:
    rivers = distinct(result.estimates, "river")
    if len(rivers) == 1:
        own = sheet(result, rivers[0])
        return Section(
            own.title,
            own.answer,
            own.details,
            [Section("Behind the advice", [], [*background(result, rivers[0]), *appendix(result)])],
        )
    rows = [
        (row["option"], words.whole(row["catch"]), *map(words.chance, (row["probability"], *row["by_river"].values())))
        for row in select(result.tables["advice"], river=ALL_RIVERS)
    ]
    answer: list[Block] = [
        sentence(result, ALL_RIVERS),
        _risk_chart(result, ALL_RIVERS),
        Grid(
            ("Mixed-stock option", "Fish killed", "All together", *rivers),
            rows,
            "The chance of meeting the requirement.",
        ),
        Bullets([f"{river}, fished alone. {sentence(result, river)}" for river in rivers]),
    ]
    sheets = [sheet(result, river) for river in rivers]
    parts = [
        Section(s.title, s.answer, [*s.details, *background(result, river)])
        for s, river in zip(sheets, rivers, strict=True)
    ]
    return Section(f"Catch advice for {len(rivers)} rivers", answer, appendix(result), parts)


def sentence(result: Result, river: str) -> str:
    (largest,) = select(result.tables["largest_catch"], river=river)
    unfished = words.chance(select(result.tables["advice"], river=river)[0]["probability"])
    goal = f"a {words.level(largest['probability'])} chance that " + (
        "every river gets" if river == ALL_RIVERS else "the river gets"
    )
    if largest["caught"] == 0 and largest["limited_by_run"]:
        return f"The fished groups are too few for any catch. The chance of enough eggs is {unfished}."
    if not largest["caught"]:
        return f"There is no surplus: no catch keeps {goal} its eggs. Without fishing the chance is {unfished}."
    caught = f" (of {words.whole(largest['caught'])} caught)" if largest["caught"] != largest["catch"] else ""
    limit = " The size of the fished run, not the eggs, sets this limit." if largest["limited_by_run"] else ""
    return (
        f"Up to {words.whole(largest['catch'])} fish{caught} can be killed while keeping {goal} its eggs. "
        f"Without fishing the chance is {unfished}.{limit}"
    )


def sheet(result: Result, river: str) -> Section:
    options, eggs = select(result.tables["advice"], river=river), result.row("eggs", river=river)
    required = words.millions(float(result.posterior["required_eggs"].sel(river=river).median()))
    returns = ", ".join(
        f"{words.interval(row, words.fish)} {row['age']}" for row in result.rows("returns", river=river)[:-1]
    )
    rows = [(row["option"], words.whole(row["catch"]), *_status(row)) for row in options]
    caption = "The shortfall is the median number of eggs lacking, when there are too few."
    return Section(
        f"Catch advice: {river}" + (f", {eggs['year']}" if eggs["year"] else ""),
        [
            sentence(result, river),
            f"Expected returns, with 90% intervals: {returns}. Unfished, they would lay about "
            f"{words.millions(eggs['q50'])} eggs, against a limit of {required}.",
            _risk_chart(result, river),
            Grid(("Option", "Fish killed", *_status_headers(options[0])), rows, caption),
        ],
        [Heading("Assumptions and cautions"), Bullets(result.details["assumptions"][river])],
    )


def _status_headers(row: Row) -> list[str]:
    upper = ["Chance upper target is met"] * (row["probability_upper"] is not None)
    return ["Chance limit is met", *upper, "Median % of limit", "Likely shortfall"]


def _status(row: Row) -> list[str]:
    chances = [words.chance(row[key]) for key in ("probability", "probability_upper") if row[key] is not None]
    return [*chances, words.percent(row["percent_attained"] / 100), words.millions(row["shortfall"])]


def background(result: Result, river: str) -> list[Block]:
    blocks: list[Block] = []
    if sources := sorted(select(result.tables["uncertainty"], river=river), key=lambda row: -row["share"]):
        blocks += [
            Heading("What to measure next"),
            f"The largest source of doubt about the eggs is the {sources[0]['source']}.",
            Grid(
                ("Source", "Share of the variance"), [(row["source"], words.percent(row["share"])) for row in sources]
            ),
        ]
    if past := select(result.tables["status"], river=river):
        rows = [(row["year"], words.millions(row["eggs"]), *_status(row)) for row in past]
        blocks += [
            Heading("Past years"),
            f"The limit was more likely met than not in {sum(row['probability'] > 0.5 for row in past)} of "
            f"{len(past)} years.",
            Chart(
                "past-status",
                f"Eggs laid, as a share of today's limit. {WHISKERS}",
                partial(_draw_past, result, river),
                3,
            ),
            Grid(("Year", "Eggs", *_status_headers(past[0])), rows, "Each year's eggs and chances", folded=True),
        ]
    return blocks


def _risk_chart(result: Result, river: str) -> Chart:
    caption = "How the chance falls as more fish are killed. The dashed line is the chance asked for."
    return Chart("risk", caption, partial(_draw_risk, result, river), 2.8)


def _draw_risk(result: Result, river: str, figure: Any) -> None:
    axes, curve = figure.subplots(), result.details["curves"][river]
    (largest,) = select(result.tables["largest_catch"], river=river)
    lines = {"All together" if river == ALL_RIVERS else "Limit": [row["probability"] for row in curve]}
    if curve[0].get("probability_upper") is not None:
        lines["Upper target"] = [row["probability_upper"] for row in curve]
    lines |= {name: [row["by_river"][name] for row in curve] for name in curve[0].get("by_river", ())}
    for index, (name, chances) in enumerate(lines.items()):
        axes.plot(
            [row["catch"] for row in curve],
            chances,
            color=figures.colour(index),
            label=figures.short(name),
            linewidth=1.2 if index else 2.2,
        )
    axes.axhline(largest["probability"], color=figures.GREY, linestyle="--", linewidth=1)
    if largest["catch"]:
        axes.plot(largest["catch"], largest["probability"], "o", color=figures.INK)
        axes.annotate(
            f"{words.whole(largest['catch'])} fish",
            (largest["catch"], largest["probability"]),
            (6, 6),
            textcoords="offset points",
        )
    axes.set(xlabel="Fish killed", ylabel="Chance of enough eggs", ylim=(0, 1.02), xlim=(0, None))
    figures.plain_ticks(axes.xaxis)
    figures.percent_ticks(axes.yaxis)
    if 1 < len(lines) <= len(figures.COLOURS):
        axes.legend()


def _draw_past(result: Result, river: str, figure: Any) -> None:
    axes, rows = figure.subplots(), select(result.details["attained"], river=river)
    figures.whiskers(axes, [row["year"] for row in rows], rows)
    axes.axhline(1, color=figures.ORANGE, linewidth=1)
    axes.set(xlabel="Year", ylabel="Eggs, as a share of the limit", ylim=(0, None))
    figures.whole_ticks(axes.xaxis)
    figures.percent_ticks(axes.yaxis)
