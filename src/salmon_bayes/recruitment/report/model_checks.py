"""The report's checks: other curves, the pooled rivers, and simulated repeats of the data."""

from dataclasses import replace
from functools import partial

import numpy as np

from salmon_bayes.inference.draws import stream
from salmon_bayes.recruitment.report import charts
from salmon_bayes.recruitment.report.observations import observe
from salmon_bayes.recruitment.report.wording import CURVE_NAMES, amount
from salmon_bayes.reporting import words
from salmon_bayes.reporting.blocks import Block, Chart, Grid, Heading
from salmon_bayes.results.appendix import INTERVALS, WHISKERS
from salmon_bayes.results.checks import predictive_check
from salmon_bayes.results.estimates import Row, statistics_by_column
from salmon_bayes.results.result import Result

CLEARLY_BEHIND = 2  # in log density, and in standard errors
CHECKED_DRAWS = 100
SHARED = {
    "log_alpha_mean": "log_alpha of the average river",
    "log_alpha_sd": "SD of log_alpha among rivers",
    "log_alpha_slope": "Change in log_alpha for one unit of {covariate}",
    "log_capacity_mean": "Log capacity of the average river",
    "log_capacity_sd": "SD of log capacity among rivers",
    "log_capacity_slope": "Change in log capacity for one unit of {covariate}",
}


def blocks(result: Result) -> list[Block]:
    return [*_curves(result), *_pooling(result), *_repeats(result)]


def trust(result: Result) -> list[Block]:
    """The outcome of leaving each river out, for the first page."""
    rows = result.tables.get("left_out")
    if not rows:
        return []
    inside = sum(row["q5"] <= row["own"] <= row["q95"] for row in rows)
    factor = np.exp(np.median([abs(np.log(row["q50"] / row["own"])) for row in rows]))
    return [
        f"When each river's series was left out, the limit from the other rivers was typically off by a factor of "
        f"{factor:.1f}, and its 90% interval held the river's own estimate for {inside} of {len(rows)} rivers. "
        "Trust the limit of a river with no series that far."
    ]


def _is_behind(row: Row) -> bool:
    return -row["difference"] > CLEARLY_BEHIND * max(row["difference_se"], 1)


def _curves(result: Result) -> list[Block]:
    rows, chosen = result.tables["curves"], result.details["curve"]
    if not rows:
        return ["The curves are not compared for so many stocks; --stock compares them for one."] if result.data else []
    beaten = [row["stock"] for row in rows if row["curve"] == chosen and _is_behind(row)]
    if beaten:
        where = f" for {', '.join(beaten)}" if rows[3:] else ""
        verdict = f"Another curve predicts clearly better than the {CURVE_NAMES[chosen]}{where}. Try it with --curve."
    else:
        verdict = (
            f"No curve predicts clearly better than the {CURVE_NAMES[chosen]}. Where curves that predict about as "
            "well give different limits, that is doubt beyond the interval above."
        )
    how = "Each brood is predicted from the stock's other broods (exact leave-one-out); a higher score is better."
    how += " The broods are taken at their estimated sizes." if result.details["counts"] else ""
    how += " Each stock is fitted alone for this." if result.details["pooled"] else ""
    cells = [
        (
            row["stock"],
            words.capital(CURVE_NAMES[row["curve"]]),
            words.fixed(row["elpd"], 1),
            f"{-row['difference']:.1f} (SE {row['difference_se']:.1f})" if row["difference"] else "best",
            amount(row["limit"]),
        )
        for row in rows
    ]
    grid = Grid(("Stock", "Curve", "Score", "Behind the best", "Limit"), cells, "The curves compared", 2, len(rows) > 3)
    return [Heading("Would another curve do better?"), f"{verdict} {how}", grid]


def _pooling(result: Result) -> list[Block]:
    if not result.details["pooled"]:
        return []
    details = result.details
    capacity = f"the {details['spawners']} at which the curve bends (1 / beta)"
    if details["has_areas"]:
        capacity = capacity if details["curve"] == "ricker" else f"the most {details['recruits']} (alpha / beta)"
        capacity += ", for each unit of area"
    else:
        capacity += ", over the most that the river has had. Without areas it is not pooled, only summed up here"
    rows = [
        (row["species"], SHARED[row["name"]].format_map(row), words.interval(row))
        for row in sorted(result.tables["pooling"], key=lambda row: row["species"])
        if row["name"] in SHARED
    ]
    found: list[Block] = [
        Heading("What the rivers share"),
        Grid(("Species", "Quantity", "Estimate"), rows, f"Capacity is {capacity}. {INTERVALS}", 2),
    ]
    if left_out := result.tables["left_out"]:
        caption = f"Each river's limit, predicted as if it had no series. {WHISKERS}"
        draw = partial(charts.draw_by_river, left_out, details["spawners"])
        found.append(Chart("left-out", caption, draw, min(1.6 + 0.19 * len(left_out), 34)))
    return found


def _repeats(result: Result) -> list[Block]:
    if not result.data:
        return []
    few = replace(result, posterior=result.posterior.isel(draw=slice(CHECKED_DRAWS)))
    seen = observe(few, stream(result.seed or 0, "check"))[0]
    if result.details["counts"]:
        what, groups, observed, simulated = (
            "counts",
            seen.about["counted"],
            np.exp(seen.observed),
            np.exp(seen.simulated),
        )
    else:
        what = f"ln({result.details['recruits']} / {result.details['spawners']})"
        groups, observed, simulated = seen.about["stock_of_brood"], seen.observed, seen.simulated
    rows = [
        {"group": group, "observed": value, **row}
        for group, value, row in zip(groups, observed, statistics_by_column(simulated), strict=True)
    ]
    return predictive_check(rows, what, by="group")
