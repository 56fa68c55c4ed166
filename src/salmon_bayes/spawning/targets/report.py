"""The sentences and figures of spawning targets."""

from functools import partial
from typing import Any

from salmon_bayes.reporting import figures, words
from salmon_bayes.reporting.blocks import Block, Bullets, Chart, Grid, Heading, Section
from salmon_bayes.results.appendix import INTERVALS, appendix
from salmon_bayes.results.checks import covered
from salmon_bayes.results.estimates import distinct, select
from salmon_bayes.results.result import Result
from salmon_bayes.spawning.river.biology import METHODS


def describe(result: Result) -> Section:
    return Section(
        f"Spawning targets: {result.details['river']}", answer(result), [*evidence(result), *appendix(result)]
    )


def answer(result: Result) -> list[Block]:
    targets = result.tables["targets"]
    methods, levels = distinct(targets, "method"), distinct(targets, "probability")
    method, level = 2 if 2 in methods else methods[0], min(levels, key=lambda level: abs(level - 0.75))
    headline = " and ".join(
        f"{words.fish(r['spawners'])} {r['group']}" for r in select(targets, method=method, probability=level)
    )
    rows = [
        (
            row["method"],
            row["group"],
            words.interval(row, words.fish),
            *(words.fish(target["spawners"]) for target in select(targets, method=row["method"], group=row["group"])),
        )
        for row in result.rows("required_spawners")
    ]
    headers = ("Method", "Group", "Average year", *(f"{words.level(level)} chance" for level in levels))
    meanings = " ".join(f"Method {method}: {METHODS[method]}." for method in methods)
    blocks: list[Block] = [
        f"For a {words.level(level)} chance of {words.millions(float(result.posterior['required_eggs'].median()))} "
        f"eggs in any one year, method {method} needs {headline} spawners.",
        Grid(headers, rows, f"Spawners needed. {INTERVALS} {meanings}", 2),
    ]
    if proposals := result.tables["proposals"]:
        keys = ("probability", "probability_90_percent", "probability_by_method")
        judged = [
            (
                p["name"],
                ", ".join(f"{words.whole(n)} {group}" for group, n in p["spawners"].items()),
                *(words.chance(p[key]) for key in keys),
            )
            for p in proposals
        ]
        caption = (
            "The chance that each proposed target delivers the eggs in one year. The first two chances take exactly "
            "these fish and count all their eggs. The last follows the target's method, as the table above does: "
            "method 1 lets the mix of ages vary, and method 2 counts only the large salmon's eggs."
        )
        blocks.append(Grid(("Target", "Spawners", "All the eggs", "90% of them", "By its method"), judged, caption, 2))
    return blocks


def evidence(result: Result) -> list[Block]:
    caption = "The chance of meeting the requirement in one year, as each method counts eggs."
    blocks: list[Block] = [
        Chart(
            "targets",
            caption + " Dots are the proposed targets, each in its own mix of ages." * bool(result.tables["proposals"]),
            partial(_draw_curves, result),
        )
    ]
    if check := result.details["check"]:
        series = distinct(check, "series")[: figures.MOST_PANELS]
        blocks += [
            Heading("Does the model of years fit?"),
            f"Of the {len(check)} yearly samples, {covered(check)} lie within the 90% interval for a sample of that "
            "size in a new year. The model has no trend, so a drift across the years would show here.",
            Chart(
                "years",
                "Posterior predictive check: each year's sample (dots), with 50% and 90% intervals for a new year.",
                partial(_draw_years, result, series),
                0.4 + 2.1 * figures.panel_rows(len(series)),
            ),
        ]
    independent = "Length, the share of females and the mix of ages vary independently, and every female spawns."
    return [*blocks, Heading("Assumptions"), Bullets([*result.details["assumptions"], independent])]


def _draw_curves(result: Result, figure: Any) -> None:
    axes = figure.subplots()
    for curve in result.details["curves"]:
        colour = figures.colour(curve["method"] - 1)
        axes.plot(curve["spawners"], curve["probability"], color=colour, label=f"Method {curve['method']}")
        for proposal in select(result.tables["proposals"], method=curve["method"]):
            axes.plot(sum(proposal["spawners"].values()), proposal["probability_by_method"], "o", color=colour)
    axes.set(xlabel="Spawners of all ages", ylabel="Chance of meeting the requirement", ylim=(0, 1))
    axes.grid(axis="y", alpha=0.3)
    axes.legend(loc="lower right")
    figures.plain_ticks(axes.xaxis)
    figures.percent_ticks(axes.yaxis)


def _draw_years(result: Result, series: list[str], figure: Any) -> None:
    for axes, name in zip(figures.panels(figure, len(series)), series, strict=True):
        rows = select(result.details["check"], series=name)
        years = [row["year"] for row in rows]
        figures.band(axes, years, rows)
        axes.plot(years, [row["observed"] for row in rows], "o", color=figures.INK, markersize=3.5)
        is_length = name.startswith("length")
        axes.set_title(figures.short(name[0].upper() + name[1:]) + " (cm)" * is_length)
        figures.whole_ticks(axes.xaxis)
        if not is_length:
            figures.percent_ticks(axes.yaxis)
