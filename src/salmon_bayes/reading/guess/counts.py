"""Which columns hold the counts, where no header is an age."""

import re

import numpy as np

from salmon_bayes.reading.cells import names
from salmon_bayes.reading.cells.age_headers import FISH_WORDS, is_measure
from salmon_bayes.reading.cells.days import is_day
from salmon_bayes.reading.description import Column
from salmon_bayes.reading.guess import roles
from salmon_bayes.reading.guess.part import Part
from salmon_bayes.reading.guess.stock_names import could_name_a_stock

_NEUTRAL = frozenset({"total", "number", "fish", "adults", "age"})
_RUNS = frozenset({"run", "return", "recruits"})
_ANY_COUNT = _NEUTRAL | _RUNS | {"size", "terminal"}
_QUANTILE = re.compile(r"(?i)(?:[xqp][._]?)?(\d\d?(?:\.\d)?)(?: ?%|\.)|[qp]_?(\d\d?(?:\.\d)?)")
FEWEST_RIVERS = 3


def count_columns(part: Part) -> list[Column]:
    """The run is preferred to its spawners. One number for all the ages of a year is not their count."""
    table, said = part.table, part.description
    is_tidy = said.has_age_rows
    if "count" in table.chosen:
        return [_counted(part, table.require("count"))]
    if table.named("Stock_Abundance") is not None:
        return [_counted(part, _of_forecastr(part))]
    free = [column for column in part.free() if not (is_tidy and is_yearly(part, column))]
    if (is_tidy or said.year_of == "return") and (parts := _spawners_and_harvest(part, free)):
        return parts
    words, said_columns = {column: part.words(column) - {"age"} for column in free}, table.locate_all(said.stock)
    run_words = _RUNS if is_tidy or said.year_of != "return" else _RUNS - {"recruits"}
    runs = [column for column in free if words[column] & run_words and words[column] <= _ANY_COUNT]
    runs = [column for column in runs if "number" not in roles.content(table.headers[column])]  # not n_rec
    named = [c for c in table.candidates("count") if c in free or not (free or c in said_columns)]
    if all("spawners" in part.words(column) for column in set(named) - set(runs)):
        named = runs or named
    about_fish = FISH_WORDS - {"share", "p"} | {"value", "valeur"} if is_tidy else _ANY_COUNT | {"spawners"}
    others = [column for column in free if words[column] and words[column] <= about_fish]
    shares = [column for column in free if is_tidy and "share" in words[column] and words[column] <= {"share", "run"}]
    lone = free if len(free) == 1 and _could_be_fish(table.headers[free[0]]) else []
    if not (named or others or shares) and (whole := _median(part, free) or _rivers(part, free)):
        return [whole]
    found = named or others or shares or lone
    if len(found) == 1:
        return [_counted(part, found[0])]
    if found:
        table.named(table.headers[found[0]])  # refuses equal headers
        raise part.doubt(f"several columns could be the count: {table.columns(found)}.", "count", found)
    lacking = "column for the count of each age" if is_tidy else "counts by age, and no one column of counts"
    raise part.doubt(f"it has no {lacking}. Its columns are: {table.columns()}.", "count", free)


def _could_be_fish(header: str) -> bool:
    return roles.role_of(header) == "smolts" or not ("share" in names.words(header) or is_measure(header))


def _counted(part: Part, column: int) -> Column:
    table, header = part.table, part.table.headers[column]
    says_share = "share" in part.words(column) and not _QUANTILE.fullmatch(header)
    if part.description.has_age_rows and (says_share or any("%" in str(cell) for cell in set(table.cells(column)))):
        return part.column([column], "age_sample", out_of=1 if np.nanmax(table.peek(column)) <= 1 else 100)
    return part.column([column], roles.holds_in([header]))


def _of_forecastr(part: Part) -> int:
    """`Stock_Abundance` names the column: Terminal Run is in Average_Terminal_Run."""
    table = part.table
    labels = dict.fromkeys(filter(None, table.labels(table.require_named("Stock_Abundance"), required=False)))
    columns = [table.require_named(f"Average_{label.replace(' ', '_')}") for label in labels or [""]]
    if columns[1:]:
        raise part.doubt(f"its 'Stock_Abundance' mixes {', '.join(labels)}.", "count", columns)
    return columns[0]


def is_yearly(part: Part, column: int) -> bool:
    """Whether the column repeats one number on all the rows of a stock's year."""
    table, said = part.table, part.description
    keys = list(zip(*map(table.cells, table.locate_all([*said.stock, said.year or said.date or ""])), strict=True))
    cells, years = table.cells(column), len(set(keys))
    return years < len(keys) - 2 and len(set(cells)) > 1 and len(set(zip(keys, cells, strict=True))) == years


def _spawners_and_harvest(part: Part, free: list[int]) -> list[Column]:
    """The run's two parts, or their total, if the table has no column that says it is the run."""
    table = part.table
    words = {column: part.words(column) for column in free if not is_measure(table.headers[column])}
    spawners, taken = [c for c, own in words.items() if own - _NEUTRAL == {"spawners"}], roles.removals(part, free)
    has_run = any(len(own & _RUNS) == 1 and own <= _ANY_COUNT for own in words.values())
    if has_run or not (spawners and taken):
        return []
    totals = [column for column, own in words.items() if own and own <= _NEUTRAL]
    caught = [np.nan_to_num(table.peek(column)) for column in taken]
    sums = [table.peek(column) + harvest for column in spawners for harvest in (sum(caught), *caught)]
    if len(totals) == 1 and any(roles.adds_up(own, table.peek(totals[0])) for own in sums):
        return [part.column(totals, "run")]
    if totals or spawners[1:]:
        every = [*totals, *spawners, *taken]
        raise part.doubt(f"{table.columns(every)} do not show what the whole run is.", "count", every)
    harvest = roles.only_harvest(part, spawners[0], taken, "count")
    return [part.column(spawners, "spawners"), part.column([harvest], "harvest")]


def _median(part: Part, free: list[int]) -> Column | None:
    """Of a table of quantiles, such as 2.5%, 50% and 97.5%."""
    found = {c: _QUANTILE.fullmatch(part.table.headers[c]) for c in free}
    levels = {float(own[1] or own[2]): column for column, own in found.items() if own}
    if len(levels) < len(free) or 50 not in levels:
        return None
    low, high = part.names([levels[min(levels)], levels[max(levels)]])
    has_interval = min(levels) + max(levels) == 100 != 2 * max(levels)
    part.say(interval=(max(levels) - min(levels)) / 100 if has_interval else part.description.interval)
    return part.column([levels[50]], "count", **{"low": low, "high": high} if has_interval else {})


def _rivers(part: Part, free: list[int]) -> Column | None:
    """Several columns of whole numbers under proper names. Under a heading, or as catches, they may be parts."""
    table, said = part.table, part.description
    has_heading = table.titles or "harvest" in names.words(" ".join((table.source, *said.sheet)))
    if len(free) < FEWEST_RIVERS or said.stock or has_heading or roles.removals(part, free):
        return None
    if not all(_is_a_name(table.headers[column]) and not (table.peek(column) % 1 > 0).any() for column in free):
        return None
    part.table.notes.append(f"{part.table.source}: took each column of numbers as a river.")
    return part.column(free, "count", each="stock")


def _is_a_name(header: str) -> bool:
    is_proper = header.istitle() and re.fullmatch(r"[^\W\d_]{3,}([ .'-]+[^\W\d_]+)*", header) is not None
    is_about_fish = bool(names.words(header) & (FISH_WORDS | {"smolts", "eggs"}))
    is_a_month = is_day(f"1 {header}")
    return is_proper and could_name_a_stock(header) and not (is_about_fish or is_a_month or is_measure(header))
