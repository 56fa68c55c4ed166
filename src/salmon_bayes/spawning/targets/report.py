"""The sentences and figures of spawning targets."""

from functools import partial
from typing import Any

from salmon_bayes.reporting import figures, words
from salmon_bayes.reporting.blocks import Block, Bullets, Chart, Grid, Heading, Section
from salmon_bayes.results.appendix import INTERVALS, appendix
from salmon_bayes.results.checks import covered
from salmon_bayes.results.estimates import Row, distinct, select, statistics
from salmon_bayes.results.result import Result
from salmon_bayes.spawning.river.biology import METHODS
from salmon_bayes.spawning.wording import UNIT_WORDS, fish_of, joined, round_up


def describe(result: Result) -> Section:
    return Section(
        f"Spawning targets: {result.details['river']}", answer(result), [*evidence(result), *appendix(result)]
    )


def method_name(method: int) -> str:
    return f"method {method} ({METHODS[method]})"


def printed_target(spawners: float) -> str:
    return words.whole(round_up(spawners))


def _total(rows: list[Row]) -> int:
    return rows[0].get("total") or sum(row["spawners"] for row in rows)


def _unit_of_females(result: Result) -> str | None:
    """None for a limit in spawners."""
    return next((unit for unit in UNIT_WORDS if unit != "spawners" and f"required_{unit}" in result.posterior), None)


def answer(result: Result) -> list[Block]:
    blocks: list[Block] = [_headline(result), *_males_caution(result), _targets_grid(result)]
    return [*blocks, _proposals_grid(result)] if result.tables["proposals"] else blocks


def _headline(result: Result) -> str:
    targets = result.tables["targets"]
    methods, levels = distinct(targets, "method"), distinct(targets, "probability")
    method, level = 2 if 2 in methods else methods[0], min(levels, key=lambda level: abs(level - 0.75))
    rows = select(targets, method=method, probability=level)
    total = printed_target(_total(rows))
    if not (unit := _unit_of_females(result)):
        return f"For a {words.level(level)} chance of reaching its limit, the river needs {total} spawners."
    limit = words.millions(float(result.posterior[f"required_{unit}"].median()))
    opening = f"For a {words.level(level)} chance of {limit} {UNIT_WORDS[unit]} in any one year, the river needs"
    if method == 1 and len(rows) > 1:
        return f"{opening} {total} spawners of all ages together, by {method_name(1)}."
    spawners = joined(f"{printed_target(row['spawners'])} {fish_of(row['group'])}" for row in rows)
    return f"{opening} {spawners} to spawn" + (f", by {method_name(method)}." if len(rows) > 1 else ".")


def _males_caution(result: Result) -> list[str]:
    if not (males := result.details["description"]["requirement"].get("males_per_female")):
        return []
    return [
        f"These chances leave out the river's rule on males ({males:g} for each female), so that of meeting the whole "
        "limit may be far lower. Catch advice counts both."
    ]


def _targets_grid(result: Result) -> Grid:
    targets, rows = result.tables["targets"], []
    methods, levels = distinct(targets, "method"), distinct(targets, "probability")
    chances = [f"{words.level(level)} chance" for level in levels]
    caption = f"Spawners needed, in fish, rounded up. {INTERVALS}"
    if len(result.rows("required_spawners")) == 1:
        numbers = [
            words.interval(result.row("required_spawners"), printed_target),
            *(printed_target(target["spawners"]) for target in targets),
        ]
        return Grid(("Average year", *chances), [numbers], caption, 0)
    for method in methods:
        labels = iter([f"{method}: {METHODS[method]}"])
        if method == 1:
            average = statistics(result.posterior["required_spawners"].sel({"method": 1}).sum("group").values)
            totals = (printed_target(_total(select(targets, method=1, probability=level))) for level in levels)
            rows.append((next(labels), "All ages", words.interval(average, printed_target), *totals))
        for row in result.rows("required_spawners", method=method):
            numbers = [
                printed_target(target["spawners"]) for target in select(targets, method=method, group=row["group"])
            ]
            shown = [f"about {number}" for number in numbers] if method == 1 else numbers
            rows.append((next(labels, ""), row["group"], words.interval(row, printed_target), *shown))
    males = result.details["description"]["requirement"].get("males_per_female", 1)
    for_each = f"{males:g} {'male' if males == 1 else 'males'} for each"
    meanings = {
        1: "Method 1 sets a total and takes the ages as they come: its chance belongs to that total, not to each "
        "group's number.",
        2: f"Method 2 counts only the large salmon's eggs, and adds small salmon to give {for_each} large female.",
        3: f"Method 3 counts all eggs, in a mix with {for_each} female.",
    }
    caption = " ".join([caption, *(meanings[method] for method in methods)])
    return Grid(("Method", "Group", "Average year", *chances), rows, caption, 2)


def _proposals_grid(result: Result) -> Grid:
    columns = {"probability": "Chance of the limit", "probability_90_percent": "Of 90% of it"}
    caption = "The chance that each proposed target meets the limit in one year, with exactly these fish."
    if _unit_of_females(result) and any(proposal["method"] for proposal in result.tables["proposals"]):
        columns["probability_by_method"] = "By its method"
        caption += (
            " The last column follows the target's method, as the table above does: method 1 lets the mix of ages "
            "vary, and method 2 counts only the large salmon's eggs."
        )
    rows = [
        (
            proposal["name"],
            ", ".join(f"{words.whole(n)} {fish_of(group)}" for group, n in proposal["spawners"].items()),
            *(words.chance(proposal[key]) for key in columns),
        )
        for proposal in result.tables["proposals"]
    ]
    return Grid(("Target", "Spawners", *columns.values()), rows, caption, 2)


def evidence(result: Result) -> list[Block]:
    caption = "The chance of meeting the limit in one year."
    if 2 in distinct(result.tables["targets"], "method"):
        caption += " Method 2's curve shows the large salmon's eggs only, although its small salmon lay eggs too."
    if any(proposal["method"] for proposal in result.tables["proposals"]):
        caption += " Dots are the proposed targets, each in its own mix of ages and judged by its method."
    blocks: list[Block] = [Chart("targets", caption, partial(_draw_curves, result))]
    if check := result.details["check"]:
        series = distinct(check, "series")[: figures.MOST_PANELS]
        drift = "The intervals follow any drift across the years."
        if not result.details.get("follows_drift"):
            drift = "The model has no trend, so a drift across the years would show here."
        blocks += [
            Heading("Does the model of years fit?"),
            f"Of the {len(check)} yearly samples, {covered(check)} lie within the 90% interval for a sample of that "
            f"size in a new year. {drift}",
            Chart(
                "years",
                "Posterior predictive check: each year's sample (dots), with 50% and 90% intervals for a new year.",
                partial(_draw_years, result, series),
                0.4 + 2.1 * figures.panel_rows(len(series)),
            ),
        ]
    assumptions = list(result.details["assumptions"])
    if unit := _unit_of_females(result):
        assumptions.append(
            "Length, the share of females and the mix of ages vary independently, and every female spawns. "
            f"The chances are those of enough {UNIT_WORDS[unit]}: they say nothing of any one year's males."
        )
    return [*blocks, Heading("Assumptions"), Bullets(assumptions)]


def _draw_curves(result: Result, figure: Any) -> None:
    axes = figure.subplots()
    for curve in result.details["curves"]:
        colour = figures.colour(curve["method"] - 1)
        axes.plot(
            curve["spawners"], curve["probability"], color=colour, label=method_name(curve["method"]).capitalize()
        )
        for proposal in select(result.tables["proposals"], method=curve["method"]):
            axes.plot(sum(proposal["spawners"].values()), proposal["probability_by_method"], "o", color=colour)
    axes.set(xlabel="Spawners of all ages (fish)", ylabel="Chance of meeting the limit", ylim=(0, 1))
    axes.grid(axis="y", alpha=0.3)
    if len(result.rows("required_spawners")) > 1:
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
