"""The forecast's short answer: the total, the main ages, and the track record."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from salmon_bayes.forecast.model.shares import main_ages
from salmon_bayes.inference.draws import flat
from salmon_bayes.reading.meaning import CAUTION, UNSTATED, Meaning
from salmon_bayes.reading.returns import TOTAL
from salmon_bayes.reporting import words
from salmon_bayes.reporting.blocks import Block, Bullets, Grid
from salmon_bayes.results.estimates import Row, distinct, select, statistics
from salmon_bayes.results.result import Result

SPREAD = ("Median", "80% interval", "95% interval")
FEWEST_YEARS_OF_RECORD = 3


def count_format(result: Result, stock: str) -> words.Format:
    """In fish, if the file's unit is stated. If not, a file in millions needs its decimals."""
    if fish_per_count := result.details.get("fish_per_count"):
        return lambda count: words.fish(None if count is None else count * fish_per_count)
    is_small = result.row("returns", stock=stock, age=TOTAL)["q50"] < 100
    return words.number if is_small and _unit_is_unknown(result, stock) else words.fish


def _unit_is_unknown(result: Result, stock: str) -> bool:
    is_stated = result.details.get("fish_per_count") or meaning_of(result).fish_per_unit == 1
    return stock in result.details.get("in_unknown_unit", ()) and not is_stated


def meaning_of(result: Result) -> Meaning:
    """A result that was saved without one was taken as returns."""
    return Meaning.from_json(result.details.get("meaning")) or Meaning("run")


def noun(result: Result) -> str:
    """What is forecast. Fish that the table does not name are returns."""
    meaning = meaning_of(result)
    return replace(meaning, holds="run").noun if meaning.holds == UNSTATED else meaning.noun


def _what_was_read(result: Result) -> list[Block]:
    meaning = meaning_of(result)
    meaning = replace(meaning, fish_per_unit=result.details.get("fish_per_count") or meaning.fish_per_unit)
    return [f"Read from {meaning.source}: {meaning.line()}"] if meaning.source else []


def cautions_of_reading(result: Result) -> list[str]:
    return [note for note in result.notes if note.startswith(CAUTION)]


def _unit(result: Result, stock: str) -> str:
    """As in "about 410 spawners"."""
    meaning, things = meaning_of(result), noun(result)
    things = {"returns": "fish", "catch": "fish in the catch", "index counts": "fish in the index"}.get(things, things)
    if (meaning.fish_per_unit or 1) != 1 and not result.details.get("fish_per_count"):
        return f"{things} ({meaning.unit()})"
    if _unit_is_unknown(result, stock):
        return "(in the file's unit)" if things == "fish" else f"{things} (in the file's unit)"
    return things


def spread(row: Row, form: words.Format) -> list[str]:
    limits = [f"{form(row[low])} to {form(row[high])}" for low, high in (("q10", "q90"), ("q2.5", "q97.5"))]
    return [form(row["q50"]), *limits]


def shown_ages(result: Result, stock: str) -> list[str]:
    medians = {row["age"]: row["q50"] for row in result.rows("returns", stock=stock)}
    return [age for age in main_ages(medians) if age != TOTAL]


def of_one_stock(result: Result, stock: str) -> list[Block]:
    by_age, form = {row["age"]: row for row in result.rows("returns", stock=stock)}, count_format(result, stock)
    total, main = by_age[TOTAL], shown_ages(result, stock)
    rows = [(age, *spread(by_age[age], form)) for age in main]
    if others := [age for age in by_age if age not in (*main, TOTAL)]:
        together = flat(result.posterior["returns"].sel(stock=stock, age=others)).sum(axis=1)
        rows.append((f"{len(others)} other ages", *spread(statistics(together), form)))
    caption = "Medians of ages need not add up to the total's." if rows[1:] else ""
    cautions = [CAUTION + row["text"] for row in select(result.details.get("stock_cautions", []), stock=stock)]
    cautions += [] if len(distinct(result.estimates, "stock")) > 1 else cautions_of_reading(result)
    return [
        f"Expect about {form(total['q50'])} {_unit(result, stock)} in {total['year']}, with an 80% chance of "
        f"{form(total['q10'])} to {form(total['q90'])}.",
        *_what_was_read(result),
        Grid(("Age", *SPREAD), [*rows, (TOTAL, *spread(total, form))], caption),
        _track_record(_past_totals(result, stock)),
        *([Bullets(cautions)] if cautions else []),
    ]


def of_many_stocks(result: Result) -> list[Block]:
    cautioned = [row["stock"] for row in result.details.get("stock_cautions", [])]
    rows = []
    for total in result.rows("returns", age=TOTAL):
        stock, past = total["stock"], _past_totals(result, total["stock"])
        record = [words.percent(_typical_miss(past)), f"{_inside(past)} of {len(past)}"] if past else [words.BLANK] * 2
        limits = spread(total, count_format(result, stock))[:2]
        rows.append((stock, total["year"], *limits, *record, cautioned.count(stock) or words.BLANK))
    caption = (
        "Typical miss and In 80% are the track record: the same method's median error in recent years, and how often "
        "the run fell in its 80% interval. --stock NAME shows one stock's ages and cautions."
    )
    headers = ("Stock", "Year", *SPREAD[:2], "Typical miss", "In 80%", "Cautions")
    unit = "in fish" if result.details.get("fish_per_count") else replace(meaning_of(result), whole=False).unit()
    opening = f"Total {noun(result)} of {len(rows)} stocks, {unit}."
    blocks: list[Block] = [opening, *_what_was_read(result), Grid(headers, rows, caption, 2)]
    if cautions := cautions_of_reading(result):
        blocks.append(Bullets(cautions))
    if refused := result.tables.get("not_forecast"):
        blocks.append(Bullets([f"{row['stock']} is not forecast. {row['reason']}" for row in refused]))
    return blocks


def _past_totals(result: Result, stock: str) -> list[Row]:
    return select(result.tables.get("backtest") or result.details.get("past_totals", []), stock=stock, age=TOTAL)


def _typical_miss(past: Sequence[Row]) -> float | None:
    misses = [abs(row["q50"] / row["observed"] - 1) for row in past if row["observed"] > 0]
    return float(np.median(misses)) if misses else None


def _inside(past: Sequence[Row]) -> int:
    return sum(row["q10"] <= row["observed"] <= row["q90"] for row in past)


def _track_record(past: Sequence[Row]) -> str:
    if len(past) < FEWEST_YEARS_OF_RECORD:
        return "There are too few past forecasts for a track record."
    miss = _typical_miss(past)
    return (
        f"Track record: forecast the same way from the years before each, {_inside(past)} of the {len(past)} runs of "
        f"{past[0]['year']}-{past[-1]['year']} fell inside the 80% interval"
        + ("." if miss is None else f", and the typical miss was {words.percent(miss)} of the run.")
    )
