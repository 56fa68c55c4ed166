"""The report of catch advice: one river's sheet, or an overview of several and then their sheets."""

from dataclasses import replace

from salmon_bayes.reading.returns import TOTAL
from salmon_bayes.reporting import words
from salmon_bayes.reporting.blocks import Block, Bullets, Grid, Heading, Section
from salmon_bayes.results.appendix import appendix
from salmon_bayes.results.estimates import distinct, select
from salmon_bayes.results.result import Result
from salmon_bayes.spawning.advice import charts, history
from salmon_bayes.spawning.advice.mixed import ALL_RIVERS
from salmon_bayes.spawning.advice.overview import overview, refusals
from salmon_bayes.spawning.advice.risk import risk_of
from salmon_bayes.spawning.advice.sheet import (
    asked,
    background,
    backtest_blocks,
    catch_cells,
    notes_not_shown,
    sheet,
    when,
)
from salmon_bayes.spawning.wording import chance_beside

MOST_RIVER_COLUMNS = 6


def describe(result: Result) -> Section:
    rivers = distinct(result.estimates, "river")
    closing = appendix(replace(result, notes=notes_not_shown(result, result.notes)))
    for_year = f", {year}" if (year := result.estimates[0]["year"]) else ""
    if "rivers" in result.tables and ALL_RIVERS not in result.details["risk"]:
        sheets = {river: _with_its_background(result, river) for river in rivers}
        return Section(
            f"Catch advice for {len(result.tables['rivers'])} rivers{for_year}",
            overview(result, {river: own.title for river, own in sheets.items()}),
            subsections=[*sheets.values(), Section("Behind the advice", [], closing)],
        )
    if len(rivers) == 1:
        behind = Section("Behind the advice", [], [*background(result, rivers[0]), *closing])
        return replace(sheet(result, rivers[0]), subsections=[behind])
    answer: list[Block] = [
        _rivers_grid(result, rivers),
        *refusals(result),
        Heading("A mixed-stock fishery, in place of those quotas"),
        risk_of(result, ALL_RIVERS).headline(asked(result)),
        charts.risk_chart(result, ALL_RIVERS),
        _mixed_grid(result, rivers),
        *history.track_record(result, ALL_RIVERS),
    ]
    terms = result.details.get("terms", {}).get(ALL_RIVERS)
    backgrounds = [Section(river, [], blocks) for river in rivers if (blocks := background(result, river))]
    if blocks := backtest_blocks(result, ALL_RIVERS):
        backgrounds.append(Section("The mixed-stock fishery", [], blocks))
    behind = Section("Behind the advice", [], [], [*backgrounds, Section("All rivers", [], closing)])
    return Section(
        f"Catch advice for {len(rivers)} rivers{for_year}",
        answer,
        [Heading("Assumptions"), Bullets(terms)] if terms else [],
        [
            *(replace(sheet(result, river), title=f"{river}: catch advice{when(result, river)}") for river in rivers),
            behind,
        ],
    )


def _with_its_background(result: Result, river: str) -> Section:
    own = sheet(result, river)
    return replace(own, details=[*own.details, *background(result, river)])


def _rivers_grid(result: Result, rivers: list[str]) -> Grid:
    chance, rows = asked(result), []
    for river in rivers:
        risk, quota = risk_of(result, river), "no surplus"
        if risk.quota(chance):
            quota = f"{words.whole(risk.printed_quota(chance))} fish"
            if (fished := sum(map(bool, risk.makeup.values()))) == 1:
                quota = risk.printed_groups(chance)
            elif fished:
                quota += f": {'' if risk.fixed_shares else 'about '}{risk.printed_groups(chance)}"
        quota += f", on top of {risk.on_top_of}" * bool(risk.on_top_of)
        forecast = words.interval(result.row("returns", river=river, age=TOTAL), words.fish)
        rows.append(
            [river, forecast, chance_beside(risk.unfished, [chance]), quota, history.status_cell(result, river)]
        )
    with_no_quota = "with no quota" if any(risk_of(result, river).on_top_of for river in rivers) else "unfished"
    headers = ["River", "Forecast (fish)", f"Chance {with_no_quota}", f"Quota at {words.level(chance)}", "Status"]
    caption = (
        "Each river fished alone. Forecasts are medians, with 90% intervals. Chances are those of meeting the river's "
        "limit, and the status is their mean over its last years of spawners, if those are given."
    )
    if result.tables.get("backtest"):
        headers.append("Past quotas met")
        for row, river in zip(rows, rivers, strict=True):
            fished_years = history.rows_of(result, "track_record", river)[:1]
            row.append(next((f"{own['met']} of {own['years']} years" for own in fished_years), words.BLANK))
    return Grid(headers, rows, caption, len(headers))


def _mixed_grid(result: Result, rivers: list[str]) -> Grid:
    options = select(result.tables["advice"], river=ALL_RIVERS)
    shown, caption = rivers, "The chance of meeting the limit: in all the rivers together, and in each."
    if len(rivers) > MOST_RIVER_COLUMNS:
        shown = sorted(rivers, key=options[-1]["by_river"].get)[:MOST_RIVER_COLUMNS]
        caption = "The chance of meeting the limit: in all the rivers together, and in those most at risk."
    rows = [
        (
            row["option"],
            *catch_cells(result, row, with_releases=False),
            chance_beside(row["probability"], [asked(result)]),
            *(words.chance(row["by_river"][river]) for river in shown),
        )
        for row in options
    ]
    return Grid(("Option", "Fish caught", "All together", *shown), rows, caption)
