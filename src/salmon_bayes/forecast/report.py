"""The forecast's sentences and tables."""

from functools import partial

from salmon_bayes.forecast import charts
from salmon_bayes.forecast.members import MEMBERS
from salmon_bayes.reading.returns import TOTAL
from salmon_bayes.reporting import figures, words
from salmon_bayes.reporting.blocks import Block, Bullets, Chart, Grid, Heading, Section
from salmon_bayes.results.appendix import appendix
from salmon_bayes.results.estimates import Row, distinct, select
from salmon_bayes.results.result import Result

MOST_STOCKS_IN_FULL = 8
BANDS = "The dark band holds 50% of the probability, the middle one 80% and the pale one 95%."


def describe(result: Result) -> Section:
    stocks = distinct(result.estimates, "stock")
    if len(stocks) == 1:
        name = "" if stocks == ["all"] else f": {stocks[0]}"
        details = [*_evidence(result, stocks[0]), *_method(result), *appendix(result)]
        return Section(f"Forecast of returns{name}", _answer(result, stocks[0]), details)
    totals = result.rows("returns", age=TOTAL)
    answer: list[Block] = [
        f"Total returns of {len(stocks)} stocks. The JSON and summary.csv give every age.",
        Grid(("Stock", "Year", *_SPREAD), [(row["stock"], row["year"], *_spread(row)) for row in totals], labels=2),
    ]
    parts = [Section(stock, _answer(result, stock), _evidence(result, stock)) for stock in stocks[:MOST_STOCKS_IN_FULL]]
    more = [f"The first {len(parts)} stocks are shown in full; --stock picks another."] if stocks[len(parts) :] else []
    return Section("Forecast of returns", answer, [*more, *_method(result), *appendix(result)], parts)


_SPREAD = ("Median", "80% interval", "95% interval")


def _spread(row: Row) -> list[str]:
    limits = [f"{words.fish(row[low])} to {words.fish(row[high])}" for low, high in (("q10", "q90"), ("q2.5", "q97.5"))]
    return [words.fish(row["q50"]), *limits]


def _answer(result: Result, stock: str) -> list[Block]:
    total = result.row("returns", stock=stock, age=TOTAL)
    weights = _weights(result, stock)
    rows = [
        (row["age"], _leaders(weights.get(row["age"], {})), *_spread(row))
        for row in result.rows("returns", stock=stock)
    ]
    blocks: list[Block] = [
        f"Expect about {words.fish(total['q50'])} fish in {total['year']}, with an 80% chance of "
        f"{words.fish(total['q10'])} to {words.fish(total['q90'])}.",
        Grid(("Age", "Most weight on", *_SPREAD), rows, "Medians of ages need not add up to the total's.", 2),
    ]
    if scores := select(result.tables.get("scores", []), stock=stock, age=TOTAL):
        blocks.append(_scores(scores, "Backtest of the total. CRPS is on the log scale; lower is better."))
    return blocks


def _weights(result: Result, stock: str) -> dict[str, dict[str, float]]:
    weights: dict[str, dict[str, float]] = {}
    for row in select(result.tables["weights"], stock=stock):
        weights.setdefault(row["age"], {})[row["model"] + " + covariates" * row["covariates"]] = row["weight"]
    return weights


def _leaders(weights: dict[str, float]) -> str:
    return "".join(f"{name} ({words.percent(weights[name])})" for name in sorted(weights, key=weights.__getitem__)[-1:])


def _scores(scores: list[Row], caption: str, folded: bool = False) -> Grid:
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
    return Grid(("Model", "Years", "CRPS", "MAPE", "Bias", "In 50%", "In 80%", "In 95%"), rows, caption, folded=folded)


def _evidence(result: Result, stock: str) -> list[Block]:
    ages = distinct(result.rows("returns", stock=stock), "age")
    shown = ages[-figures.MOST_PANELS :]
    height = 0.6 + 2.5 * figures.panel_rows(len(shown))
    blocks: list[Block] = [
        Chart(
            "history", f"Past returns and the forecast. {BANDS}", partial(charts.history, result, stock, shown), height
        )
    ]
    if pairs := charts.sibling_pairs(result, stock, shown):
        caption = f"Each age against its sibling; darker dots are more recent. The bar is this forecast. {BANDS}"
        blocks.append(
            Chart(
                "siblings",
                caption,
                partial(charts.siblings, result, stock, pairs),
                0.5 + 2.7 * figures.panel_rows(len(pairs)),
            )
        )
    if weights := _weights(result, stock):
        models = dict.fromkeys(name for own in reversed(weights.values()) for name in own)
        rows = [(name, *(words.percent(own.get(name)) for own in weights.values())) for name in models]
        blocks.append(
            Grid(("Model", *(f"Age {age}" for age in weights)), rows, "Weights, from each model's earlier forecasts.")
        )
    if select(result.tables.get("backtest", []), stock=stock):
        caption = f"Each year forecast from earlier years only, against what came (dots). {BANDS}"
        blocks += [
            Heading("Track record"),
            Chart("backtest", caption, partial(charts.backtest, result, stock, shown), height),
        ]
        for age in ages[:-1]:
            blocks.append(
                _scores(select(result.tables["scores"], stock=stock, age=age), f"Backtest of age {age}", True)
            )
    return blocks


def _method(result: Result) -> list[Block]:
    model = result.details["model"]
    if model != "default":
        return [Heading("Method"), f"One model, chosen by name: {model}."]
    return [
        Heading("Method"),
        "The forecast is a mixture of these models of log returns, weighted by how well each forecast earlier years. "
        "Ages are added with the correlation of their past errors. Counts are taken as given: a change in how fish "
        "are counted or caught looks like a change in returns.",
        Bullets([f"{member.name}: {member.meaning}." for member in MEMBERS.values()]),
    ]
