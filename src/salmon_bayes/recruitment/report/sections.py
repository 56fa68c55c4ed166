"""The recruitment report: the limit first, and then the evidence for it."""

from collections.abc import Sequence
from functools import partial

from salmon_bayes.reading.meaning import Meaning
from salmon_bayes.recruitment.input.data import ONE_STOCK
from salmon_bayes.recruitment.model import curves
from salmon_bayes.recruitment.model.reference_points import WANTED_CHANCE
from salmon_bayes.recruitment.report import charts, model_checks
from salmon_bayes.recruitment.report.cautions import NOTABLE_CHANCE, cautions
from salmon_bayes.recruitment.report.wording import CURVE_NAMES, MEANINGS, amount
from salmon_bayes.reporting import figures, words
from salmon_bayes.reporting.blocks import Block, Bullets, Chart, Grid, Heading, Section
from salmon_bayes.results.appendix import INTERVALS, WHISKERS, appendix
from salmon_bayes.results.estimates import Row, distinct, select
from salmon_bayes.results.result import Result

RECENT_YEARS = 10


def describe(result: Result) -> Section:
    details = [*_figures(result), *_parameters(result), *model_checks.blocks(result), *appendix(result)]
    return Section("Spawning limit from stock and recruitment", _answer(result), details)


def _answer(result: Result) -> list[Block]:
    stocks = result.tables["stocks"]
    blocks = _many_stocks(result) if stocks[1:] else _one_stock(result, stocks[0])
    warnings = cautions(stocks, bool(result.details["pooled"]))
    blocks[1:1] = _what_was_read(result)
    return [*blocks, *([Bullets(warnings)] if warnings else []), *model_checks.trust(result), _method(result)]


def _what_was_read(result: Result) -> list[str]:
    spawners, recruits = (Meaning.from_json(result.details.get(key)) for key in ("meaning", "recruits_meaning"))
    return [f"Read: {spawners.line(recruits)}"] if spawners and recruits else []


def _unit(result: Result) -> str:
    meaning = Meaning.from_json(result.details.get("meaning"))
    are_females = meaning is not None and meaning.females and result.details["spawners"] == "spawners"
    return "female spawners" if are_females else result.details["spawners"]


def _meaning(result: Result, point: str) -> str:
    return f"{_unit(result)} {MEANINGS[point].format(recruits=result.details['recruits'])}"


def _one_stock(result: Result, facts: Row) -> list[Block]:
    point, unit = result.details["limit"], _unit(result)
    name = "" if facts["stock"] == ONE_STOCK else f" for {facts['stock']}"
    sentences = []
    if (doomed := facts.get("probability_no_replacement", 0)) > 0.5:
        sentences.append(
            f"The stock probably cannot replace itself (a chance of {words.chance(doomed)}), and then no catch is "
            "sustainable."
        )
    for limit in result.rows(point):
        sentences.append(
            f"{'If it can, the' if doomed > 0.5 else 'The'} limit{name} is {amount(limit['q50'])} {unit} (90% interval "
            f"{amount(limit['q5'])} to {amount(limit['q95'])}): the {_meaning(result, point)}."
        )
    sentences += [_goal(row, unit) for row in select(result.tables["yield_ranges"], share=0.9)]
    if result.rows(point) and doomed <= 0.5 and (recent := result.tables["status"][-RECENT_YEARS:]):
        above = sum(row["probability_above_limit"] > 0.5 for row in recent)
        sentences.append(
            f"The {unit} were probably above the limit in {above} of the last {len(recent)} years counted."
        )
    rows = [
        (words.capital(_meaning(result, point)), point, words.interval(row, amount))
        for point in curves.SPAWNER_POINTS
        for row in result.rows(point)
    ]
    rows += [
        ("Harvest rate at MSY", row["name"], words.interval(row, words.percent))
        for row in result.rows("harvest_rate_msy")
    ]
    return [
        " ".join(sentences) or "With no area, there is no limit.",
        Grid(("Reference point", "Name", "Estimate"), rows, INTERVALS, 2),
    ]


def _goal(row: Row, unit: str) -> str:
    kept, chance = words.percent(row["share"]), words.percent(WANTED_CHANCE)
    if row["low"] is not None:
        return (
            f"From {amount(row['low'])} to {amount(row['high'])} {unit} keep {kept} of the largest yield, "
            f"with a {chance} chance."
        )
    return (
        f"No number of {unit} has a {chance} chance of keeping {kept} of the largest yield: the best chance is "
        f"{words.chance(row['best_probability'])}, at {amount(row['best_spawners'])}."
    )


def _cell(result: Result, name: str, stock: str, form: words.Format = amount) -> str:
    return next((words.interval(row, form) for row in result.rows(name, stock=stock)), words.BLANK)


def _span(row: Row) -> str:
    return "none" if row["low"] is None else f"{amount(row['low'])} to {amount(row['high'])}"


def _many_stocks(result: Result) -> list[Block]:
    point, stocks = result.details["limit"], result.tables["stocks"]
    names, opening = distinct(stocks, "stock"), f"Each limit is the {_meaning(result, point)}."
    columns = {
        "Stock": names,
        "Broods": [row["broods"] for row in stocks],
        "Limit": [_cell(result, point, name) for name in names],
    }
    if point == "spawners_msy":
        goals = {row["stock"]: _span(row) for row in select(result.tables["yield_ranges"], share=0.9)}
        columns["Harvest rate at MSY"] = [_cell(result, "harvest_rate_msy", name, words.percent) for name in names]
        columns["Range"] = [goals.get(name, words.BLANK) for name in names]
        opening += f" The range keeps 90% of that yield with a {words.percent(WANTED_CHANCE)} chance."
        if max(doomed := [row["probability_no_replacement"] for row in stocks]) >= NOTABLE_CHANCE:
            columns["No MSY"] = list(map(words.percent, doomed))
            opening += " The last column is the chance that the stock cannot replace itself."
    return [opening, Grid(list(columns), list(zip(*columns.values(), strict=True)), INTERVALS)]


def _method(result: Result) -> str:
    details, stocks = result.details, result.tables["stocks"]
    fitted = f"{sum(row['broods'] for row in stocks):,} broods" + (", each stock apart" if stocks[1:] else "")
    fitted = f"{details['pooled']} pooled rivers" if details["pooled"] else fitted
    sentences = [
        f"A {CURVE_NAMES[details['curve']]} curve with {details['productivity']} productivity was fitted to {fitted}."
    ]
    if details["counts"]:
        sentences.append("The state-space model allows for error in the counts, and estimates those that are missing.")
    if stated := details.get("capacity"):
        fill = "80% of the most" if details["curve"] == curves.BEVERTON_HOLT else "the most"
        found = curves.FULL[details["curve"]] / result.row("beta")["q50"]
        sentences.append(
            f"The habitat is stated to give {fill} {details['recruits']} with {amount(stated['median'])} "
            f"{details['spawners']} (CV {words.level(stated['cv'])}); with the broods, that becomes {amount(found)}."
        )
    if details["per_recruit"] is None:
        return " ".join(sentences)
    if details["per_recruit"] != 1:
        sentences.append(
            f"One of the {details['recruits']} is taken to bring back {details['per_recruit']:g} {details['spawners']}."
        )
    if details["productivity"] == curves.DRIFTING:
        sentences.append("The reference points are at the last brood's productivity.")
        if not stocks[1:] and (usual := stocks[0].get("limit_at_average_productivity")):
            sentences.append(f"At the series' average productivity the limit would be {amount(usual)}.")
        sentences.append("Advice takes the higher of the limits at present and at average productivity.")
    if details["mean_correction"]:
        return " ".join(
            [*sentences, "The reference points have the mean correction, so they are for the average year."]
        )
    return " ".join([*sentences, "The reference points are for the median year, with no mean correction."])


def _panels(result: Result, name: str, caption: str, panel: charts.Panel, rows: Sequence[Row]) -> list[Block]:
    stocks = distinct(rows, "stock")
    if not stocks:
        return []
    shown = stocks[: figures.MOST_PANELS + 3]
    more = f" These are the first {len(shown)} stocks; --stock shows any other." if len(shown) < len(stocks) else ""
    height = 0.5 + 2.2 * figures.panel_rows(len(shown)) if shown[1:] else 4.4 if name == "curve" else 3.4
    return [Chart(name, caption + more, partial(charts.draw_panels, panel, result, shown), height)]


def _figures(result: Result) -> list[Block]:
    details, tables, unit = result.details, result.tables, result.details["spawners"]
    blocks: list[Block] = []
    if len(limits := result.rows(details["limit"])) > 1:
        caption, height = f"Each stock's limit. {WHISKERS}", min(1.2 + 0.19 * len(limits), 34)
        blocks.append(Chart("limits", caption, partial(charts.draw_by_river, limits, unit), height))
    dots = "Dots are broods" + (", at their estimated sizes" if details["counts"] else "")
    dots += "; later ones are darker." if details["dated"] else "."
    dots += " The curve is at the last brood's productivity." * (details["productivity"] == curves.DRIFTING)
    blocks += _panels(
        result, "curve", f"The curve, with its 50% and 90% intervals. {dots}", charts.draw_curve, result.data
    )
    caption = f"The chance that a steady number of {unit} gives each share of the largest sustained yield."
    blocks += _panels(result, "profiles", caption, charts.draw_profile, tables["profile"])
    if ranges := tables["yield_ranges"]:
        headers = (
            "Stock",
            "Share of MSY",
            f"With a {words.percent(WANTED_CHANCE)} chance",
            "Best chance",
            f"At these {unit}",
        )
        rows = [
            (
                row["stock"],
                words.percent(row["share"]),
                _span(row),
                words.chance(row["best_probability"]),
                amount(row["best_spawners"]),
            )
            for row in ranges
        ]
        blocks.append(Grid(headers, rows, f"The {unit} that keep most of the yield", folded=len(rows) > 3))
    caption = f"Productivity over time: each brood's log {details['recruits']} for one of the {unit}, without crowding."
    blocks += _panels(result, "productivity", caption, charts.draw_productivity, tables["productivity"])
    return [
        *blocks,
        *_panels(result, "status", f"Each year's {unit} against the limit.", charts.draw_status, tables["status"]),
    ]


def _parameters(result: Result) -> list[Block]:
    stocks = distinct(result.tables["stocks"], "stock")
    forms = {
        "log_alpha": words.fixed,
        "beta": "{:.3g}".format,
        "sigma": words.fixed,
        "phi": words.fixed,
        "drift": words.fixed,
    }
    forms = {name: form for name, form in forms.items() if result.rows(name)}
    crowding = {"ricker": "beta S", "beverton-holt": "ln(1 + beta S)", "hockey-stick": "ln max(1, beta S)"}
    noise = {
        "constant": "e has the SD sigma",
        "autocorrelated": "e is phi times the last brood's, plus noise with the SD sigma",
        "drifting": "e has the SD sigma, and log_alpha takes yearly steps with the SD drift",
    }
    curve, productivity = result.details["curve"], result.details["productivity"]
    equation = f"ln(R / S) = log_alpha - {crowding[curve]} + e, where {noise[productivity]}."
    rows = [(stock, *(_cell(result, name, stock, form) for name, form in forms.items())) for stock in stocks]
    blocks: list[Block] = [Heading("The fitted curve"), Grid(("Stock", *forms), rows, f"{equation} {INTERVALS}")]
    if stocks[1:]:
        points = [point for point in curves.SPAWNER_POINTS if result.rows(point)]
        rows = [(stock, *(_cell(result, point, stock) for point in points)) for stock in stocks]
        blocks.append(Grid(("Stock", *points), rows, "All the reference points", folded=True))
    elif result.tables["classical"] and (msy := result.tables["classical"][0]["spawners_msy"]):
        blocks.append(f"Least squares, with no prior and independent years, would put the limit at {amount(msy)}.")
    if ages := result.rows("maturity"):
        rows = [(row["stock"], str(int(row["age"])), words.interval(row, words.percent)) for row in ages]
        blocks.append(Grid(("Stock", "Age", "Share"), rows, "The ages at which an average brood returns", folded=True))
    return blocks
