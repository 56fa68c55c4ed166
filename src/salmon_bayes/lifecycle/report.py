"""The life cycle's sentences and figures."""

from functools import partial
from typing import Any

from salmon_bayes.lifecycle.drawing import draw_graph
from salmon_bayes.reporting import figures, words
from salmon_bayes.reporting.blocks import Block, Chart, Grid, Heading, Section
from salmon_bayes.results.appendix import INTERVALS, WHISKERS, appendix
from salmon_bayes.results.estimates import Row
from salmon_bayes.results.result import Result

TITLES = {
    "lambda": "Growth rate, per year",
    "net_reproductive_rate": "Offspring per newborn, over its life",
    "generation_time": "Generation time, in years",
}
MOST_DRAWN = 25
PROPAGATED = "The intervals carry the uncertainty stated for the rates; nothing was fitted here."


def describe(result: Result) -> Section:
    name = result.details["name"]
    return Section("Life cycle" + f": {name}" * bool(name), _answer(result), [*_evidence(result), *appendix(result)])


def _answer(result: Result) -> list[Block]:
    growth, uncertain = result.row("lambda"), result.details["uncertain"]
    sentence = f"The population is multiplied by {words.interval(growth, partial(words.fixed, places=3))} a year."
    if uncertain:
        sentence += f" The chance that it declines is {words.chance(result.tables['decline'][0]['probability'])}."
    if ranked := _elasticities(result):
        sentence += f" In proportion, growth responds most to {ranked[0]['label']}."
    rows = [
        (title, words.interval(row, partial(words.number, digits=4)))
        for name, title in TITLES.items()
        for row in result.rows(name)
    ]
    caption = "Generation time is the mean age of parents in a stable population, weighting young by their value."
    if not _births_are_known(result):
        caption = (
            "Offspring per newborn and generation time are withheld: the matrix does not show which of its entries "
            "are births. --births gives them."
        )
    return [sentence, Grid(("Quantity", "Estimate"), rows, caption + f" {INTERVALS} {PROPAGATED}" * uncertain)]


def _births_are_known(result: Result) -> bool:
    return all(edge["reproduction"] is not None for edge in result.data)


def _pairs(result: Result, name: str) -> dict[tuple[str, str], Row]:
    return {(row["from"], row["to"]): row for row in result.rows(name)}


def _elasticities(result: Result) -> list[Row]:
    """To the vital rates, or to a matrix's entries; the largest first."""
    rows = [row | {"label": row["rate"]} for row in result.rows("rate_elasticity")]
    rows = rows or [
        row | {"label": f"{a} to {b}"} for (a, b), row in _pairs(result, "elasticity").items() if row["q50"] > 1e-12
    ]
    return sorted(rows, key=lambda row: -round(abs(row["q50"]), 9))


def _evidence(result: Result) -> list[Block]:
    stages, blocks = result.details["stages"], list[Block]()
    if len(stages) <= MOST_DRAWN:
        caption = "The life cycle." + " Orange edges are reproduction." * _births_are_known(result)
        blocks.append(Chart("graph", caption, lambda figure: draw_graph(stages, result.data, figure.subplots()), 4.6))
    ranked = _elasticities(result)[:MOST_DRAWN]
    if not ranked:
        return blocks
    caption = (
        "The percentage change in growth rate for a 1% rise in each rate."
        + f" {WHISKERS}" * result.details["uncertain"]
    )
    blocks.append(Chart("elasticities", caption, partial(_draw_elasticities, ranked), 1 + 0.24 * len(ranked)))
    by_stage = [
        (stage, *(words.interval(result.row(name, stage=stage)) for name in ("stable_structure", "reproductive_value")))
        for stage in stages
    ]
    blocks.append(
        Grid(
            ("Stage", "Stable share", "Reproductive value"),
            by_stage,
            "Reproductive values average 1 over the stable structure.",
        )
    )
    sensitivity, elasticity = _pairs(result, "sensitivity"), _pairs(result, "elasticity")
    existing = dict.fromkeys((edge["from"], edge["to"]) for edge in result.data)
    rows = [(*pair, words.interval(sensitivity[pair]), words.interval(elasticity[pair])) for pair in existing]
    waiting = "".join(
        f" Elasticities sum to 1 with the {words.number(row['q50'])} of the years spent waiting along longer edges."
        for row in result.rows("elasticity_of_waiting")
    )
    blocks.append(Grid(("From", "To", "Sensitivity", "Elasticity"), rows, f"Each transition.{waiting}", 2))
    if len(stages) <= MOST_DRAWN:
        absent = [(*pair, words.interval(row)) for pair, row in sensitivity.items() if pair not in existing]
        blocks.append(
            Grid(("From", "To", "Sensitivity"), absent, "Sensitivity to transitions that are now zero", 2, True)
        )
    if sources := result.details["sources"]:
        blocks += [Heading("Rates"), Grid(("Rate", "Given as"), list(sources.items()), labels=2)]
    return blocks


def _draw_elasticities(rows: list[Row], figure: Any) -> None:
    axes = figure.subplots()
    axes.axvline(0, color=figures.GREY, linewidth=0.8)
    figures.whiskers(axes, range(len(rows)), rows, across=True)
    axes.set_yticks(range(len(rows)), [figures.short(row["label"]) for row in rows])
    axes.set(xlabel="Elasticity of the growth rate", ylim=(len(rows) - 0.5, -0.5))
