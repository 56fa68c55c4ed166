"""The forecast's report: the answer, and the evidence behind it."""

from dataclasses import replace
from functools import partial

from salmon_bayes.forecast.input.series import ONE_STOCK
from salmon_bayes.forecast.model.members import DEFAULT, MEMBERS
from salmon_bayes.forecast.report import answer, charts
from salmon_bayes.reading.returns import TOTAL
from salmon_bayes.reporting import figures, words
from salmon_bayes.reporting.blocks import Block, Bullets, Chart, Grid, Heading, Section
from salmon_bayes.results.appendix import appendix
from salmon_bayes.results.estimates import Row, distinct, select
from salmon_bayes.results.result import Result

MOST_STOCKS_IN_FULL = 8
BANDS = "The dark band holds 50% of the probability, the middle one 80% and the pale one 95%."
SCORES = (
    "In these tables, the score (CRPS, on the log scale) judges the whole interval, and lower is better. The mean miss "
    "(MAPE) is an average, so one bad year can lift it well above the typical miss, which is the median. The "
    "models are explained under Method."
)


def describe(result: Result) -> Section:
    stocks = distinct(result.estimates, "stock")
    if len(stocks) == 1 and "not_forecast" not in result.tables:
        name = "" if stocks == [ONE_STOCK] else f": {stocks[0]}"
        in_answer = [*distinct(result.details.get("stock_cautions", []), "text"), *answer.cautions_of_reading(result)]
        closing = appendix(replace(result, notes=[note for note in result.notes if note not in in_answer]))
        details = [*_evidence(result, stocks[0]), *_method(result), *closing]
        return Section(f"Forecast of {answer.noun(result)}{name}", answer.of_one_stock(result, stocks[0]), details)
    parts = [
        Section(stock, answer.of_one_stock(result, stock), _evidence(result, stock))
        for stock in stocks[:MOST_STOCKS_IN_FULL]
    ]
    more = [f"The first {len(parts)} stocks are shown in full; --stock picks another."] if stocks[len(parts) :] else []
    details = [*more, *_method(result), *appendix(result)]
    return Section(f"Forecast of {answer.noun(result)}", answer.of_many_stocks(result), details, parts)


def _evidence(result: Result, stock: str) -> list[Block]:
    main = answer.shown_ages(result, stock)
    shown = [TOTAL, *main] if main[1:] else [TOTAL]
    height = 0.6 + 2.5 * figures.panel_rows(len(shown))
    history = partial(charts.history, result, stock, shown)
    blocks: list[Block] = [Chart("history", f"Past {answer.noun(result)} and the forecast. {BANDS}", history, height)]
    if pairs := charts.sibling_pairs(result, stock, main):
        caption = f"Each age against its sibling; darker dots are more recent. The bar is this forecast. {BANDS}"
        siblings = partial(charts.siblings, result, stock, pairs)
        blocks.append(Chart("siblings", caption, siblings, 0.5 + 2.7 * figures.panel_rows(len(pairs))))
    estimates, form = result.rows("returns", stock=stock), answer.count_format(result, stock)
    if len(estimates) > len(main) + 1:
        rows = [(row["age"], *answer.spread(row, form)) for row in estimates]
        blocks.append(Grid(("Age", *answer.SPREAD), rows, "Every age", folded=True))
    blocks += [*_weights(result, stock, main or [TOTAL]), *_brood_counts(result, stock)]
    if select(result.tables.get("backtest", []), stock=stock):
        caption = f"Each year forecast from earlier years only, against what came (dots). {BANDS}"
        scores = select(result.tables["scores"], stock=stock)
        blocks += [
            Heading("Track record"),
            Chart("backtest", caption, partial(charts.backtest, result, stock, shown), height),
        ]
        if of_total := select(scores, age=TOTAL):
            blocks += [SCORES, _scores(of_total, "Every model's backtest of the total")]
        blocks += [_scores(select(scores, age=age), f"Backtest of age {age}") for age in main]
    return blocks


def _weights(result: Result, stock: str, ages: list[str]) -> list[Block]:
    by_model: dict[str, dict[str, float]] = {}
    for row in select(result.tables["weights"], stock=stock):
        if row["age"] in ages:
            by_model.setdefault(_explained(row["model"]) + " + covariates" * row["covariates"], {})[row["age"]] = row[
                "weight"
            ]
    rows = [(model, *(words.percent(own.get(age)) for age in ages)) for model, own in by_model.items()]
    headers = ("Model", *("Total" if age == TOTAL else f"Age {age}" for age in ages))
    return (
        [
            Grid(
                headers,
                rows,
                "Weights, from each model's earlier forecasts. A sibling is the same brood, a year younger.",
            )
        ]
        if rows
        else []
    )


def _explained(model: str) -> str:
    return f"{MEMBERS[model].meaning.capitalize()} ({model})" if model in MEMBERS else model


def _brood_counts(result: Result, stock: str) -> list[Block]:
    counts = select(result.details.get("brood_counts", []), stock=stock)
    kinds, by_place = distinct(counts, "kind"), {(row["year"], row["kind"]): row["count"] for row in counts}
    form = answer.count_format(result, stock)
    form = words.whole if form is words.fish else form
    rows = [(year, *(form(by_place.get((year, kind))) for kind in kinds)) for year in sorted(distinct(counts, "year"))]
    caption = f"The {' and '.join(kinds)} that were used"
    return [Grid(("Year", *map(str.capitalize, kinds)), rows, caption, folded=True)] if rows else []


def _scores(scores: list[Row], caption: str) -> Grid:
    rows = [
        (
            row["model"],
            row["years"],
            words.fixed(row["crps"], 3),
            words.BLANK if row["mape"] is None else f"{row['mape']:,.0f}%",
            f"{row['bias']:+z,.0f}%",
            *(words.percent(row[f"coverage_{width}"]) for width in (50, 80, 95)),
        )
        for row in scores
    ]
    return Grid(
        ("Model", "Years", "Score", "Mean miss", "Bias", "In 50%", "In 80%", "In 95%"), rows, caption, folded=True
    )


def _method(result: Result) -> list[Block]:
    model, used = (
        result.details["model"],
        distinct([*result.tables["weights"], *result.tables.get("scores", [])], "model"),
    )
    if model != DEFAULT:
        return [Heading("Method"), f"One model, chosen by name: {model}. The total is the sum of its ages."]
    has_own_total = "total_slope" in result.prior_values()
    total = (
        "The total is then regressed on the sum of the ages' forecasts, so its interval comes from its own past "
        "errors, and the ages are scaled to add up to it. An age too rare for a regression is drawn from its "
        "recent counts."
    )
    return [
        Heading("Method"),
        "Each age is forecast by these models of log returns, weighted by how well each forecast earlier years. "
        f"{total if has_own_total else 'Ages are added with the correlation of their past errors.'} Counts are "
        "taken as given: a change in how fish are counted or caught looks like a change in returns.",
        Bullets([f"{member.name}: {member.meaning}." for member in MEMBERS.values() if member.name in used]),
    ]
