"""Which rows of a grid are its header, and what each column is then called."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from salmon_bayes.reading.cells import dates, names, numbers
from salmon_bayes.reading.cells.ages import could_be_age
from salmon_bayes.reading.cells.days import is_day
from salmon_bayes.reading.cells.headed import filled_down

SEARCH_ROWS = 60
Row = list[Any]
_UNITS = frozenset({"number", "share", "fish", "mm", "cm", "kg", "g", "year"})


@dataclass(frozen=True)
class Header:
    """Rows `first` to `last` of the grid. `spans` holds what a name took from a heading over several columns."""

    first: int
    last: int
    names: list[str]
    spans: dict[str, str]
    spellings: Sequence[tuple[str, str]] = ()  # each column's header rows joined, and its lowest text alone


def find_header(rows: list[Row], chosen: Mapping[str, str]) -> Header | None:
    index = _best_row(rows, {names.squeezed(header) for header in chosen.values()})
    if index is None:
        return None
    if index + 2 < len(rows) and _continues(rows[index], rows[index + 1]):
        return header_of(rows, index + 1, first=index)
    return header_of(rows, index, first=index - 1 if index and _continues(rows[index - 1], rows[index]) else index)


def header_of(rows: list[Row], last: int, first: int) -> Header:
    """Names that repeat, such as 1SW under both Returns and Spawners, take on the heading above them."""
    width = max(len(rows[last]), len(rows[first]))
    lower, upper = (_texts(row, width) for row in (rows[last], rows[last - 1] if last else []))
    over = _headings(upper, lower)
    repeats = {name for name in lower if name and lower.count(name) > 1}
    has_ages, ages_repeat = any(map(could_be_age, lower)), any(map(could_be_age, repeats))
    found, spans = [], {}
    for name, above, heading in zip(lower, upper, over, strict=True):
        span = ""
        is_only_a_unit = first < last and _is_unit(name) and (could_be_age(heading) or names.is_known(above))
        if not name or name == above:
            name = above if first < last else name
        elif (has_ages or first < last) and _is_split_name(above, name):
            name = f"{above} {name}"
        elif name.isdecimal() and len(name) == 1 and names.role_of(heading) == "ocean_age":
            name = f"{name}SW"
        elif name in repeats or (ages_repeat and could_be_age(name)) or is_only_a_unit:
            span = heading
        if span:
            name = f"{name} ({span})"
            spans[name] = span
        found.append(name)
    levels = [_texts(row, width) for row in rows[first:last]]
    stacks = zip(*(_headings(level, lower) for level in levels), lower, strict=True)
    lowest = [next(filter(None, reversed(texts)), "") for texts in zip(*levels, lower, strict=True)]
    spellings = [(" ".join(filter(None, stack)), own) for stack, own in zip(stacks, lowest, strict=True)]
    return Header(first, last, [name or own for name, own in zip(found, lowest, strict=True)], spans, spellings)


def years_in(row: Sequence[Any]) -> list[int]:
    """The columns of a row that lists years in order, as a table with a column for each year has on top."""
    years = {column: year for column, cell in enumerate(row) if (year := dates.likely_year(cell))}
    steps = sorted(later - earlier for earlier, later in pairwise(years.values()))
    in_order = len(steps) > 1 and steps[0] * steps[-1] > 0 and abs(steps[len(steps) // 2]) <= 2
    others = any(numbers.is_number(cell) for column, cell in enumerate(row) if column not in years)
    return list(years) if in_order and not others else []


def matrix_header(rows: list[Row]) -> Header | None:
    """The row above the first with numbers; or that row itself, if it only numbers the columns."""
    first = next((index for index, row in enumerate(rows) if any(map(numbers.is_number, row))), 0)
    counts = [sum(map(numbers.is_number, row)) for row in rows[first:]]
    found = [numbers.parse(cell, ".") for cell in rows[first] if numbers.is_number(cell)]
    if found in (list(range(len(found))), list(range(1, len(found) + 1))) and sum(map(bool, counts)) == len(found) + 1:
        return header_of(rows, first, first)
    above = sum(cell != "" for cell in rows[first - 1]) if first else 0
    has_header = first and above >= max(counts[0] - 1, min(counts[0], 2))
    return header_of(rows, first - 1, first - 1) if has_header else None


def _best_row(rows: list[Row], wanted: set[str]) -> int | None:
    """The row that names the most columns, among those above the data."""
    best, best_score = None, (0, 0)
    seen_numbers = False
    for index, row in enumerate(rows[:SEARCH_ROWS]):
        is_under_year = best is not None and _under_a_year(rows[best], row)
        if years_in(row) and not is_under_year:
            return index
        words = [cell for cell in row if isinstance(cell, str) and cell and not numbers.is_number(cell)]
        known = sum(names.is_known(word) or names.squeezed(word) in wanted for word in words)
        filled, figures = sum(cell != "" for cell in row), [cell for cell in row if numbers.is_number(cell)]
        # Ages can head columns, as in "year, 3, 4, 5", even where the years have no name or a strange one.
        heads_years = len(figures) > 1 and not seen_numbers and _heads_years(row, rows[index + 1 : index + 2])
        if figures and not ((known or heads_years) and all(map(could_be_age, _texts(figures, len(figures))))):
            seen_numbers = True
            if len(figures) > 1 and best_score[0] > 1:
                break  # the data have begun
            continue
        ages = len(figures) + sum(map(could_be_age, words))
        score = (known + ages + (filled > 1) if known or heads_years else 0, filled)
        if score > best_score or (score == best_score and not seen_numbers):
            best, best_score = index, score
    return best if best_score[0] or (best is not None and best < len(rows) - 1 and best_score[1] > 1) else None


def _is_year_name(cell: Any) -> bool:
    return isinstance(cell, str) and str(names.role_of(cell)).endswith("year")


def _under_a_year(header: Row, row: Row) -> bool:
    """Whether a row's first number is a year under a header of its own, so that the row is data."""
    first = next((column for column, cell in enumerate(row) if dates.likely_year(cell)), len(header))
    return first < len(header) - 1 and _is_year_name(header[first]) and header[first + 1] != ""


def _heads_years(row: Row, below: list[Row]) -> bool:
    pairs = (pair for next_row in below for pair in zip(row, next_row, strict=False))
    return any(not (numbers.is_number(cell) or is_day(cell)) and dates.likely_year(under) for cell, under in pairs)


def _continues(upper: Row, lower: Row) -> bool:
    """Whether two rows are one header: ages under 'Age', say, or units under names."""
    width = max(len(upper), len(lower))
    pairs = list(zip(_texts(upper, width), _texts(lower, width), strict=True))
    below = [name for _, name in pairs if not numbers.is_missing(name)]
    if sum(bool(above) for above, _ in pairs) < 2 or not below:
        return False
    if years_in(lower):
        return True
    if any(numbers.is_number(above) and not could_be_age(above) for above, _ in pairs):
        return False
    figures = [name for name in below if numbers.is_number(name)]
    has_year = any((_is_year_name(a) or _is_year_name(b)) and not numbers.is_number(b) for a, b in pairs)
    if figures and not (has_year and len(figures) > 1 and all(map(could_be_age, figures))):
        return False
    if all(map(_is_unit, below)):
        return True
    subdivides = any(not above and (could_be_age(name) or _is_unit(name)) for above, name in pairs)
    return has_year and (subdivides or any(_is_split_name(*pair) for pair in pairs))


def _is_unit(name: str) -> bool:
    found = names.words(name)
    return bool(found) and found <= _UNITS and not _is_year_name(name)


def _is_split_name(above: str, name: str) -> bool:
    """As where 'Brood' stands above 'Year', or 'Total' above 'Run'."""
    starts, ends = names.words(above), names.words(name)
    if ends == {"year"}:
        return names.plain(above) in ("brood", "return", "run", "smolt")
    if starts == {"total"} or (starts and ends == {"age"}):
        return len(ends) == 1 and not could_be_age(name) and names.is_known(f"{above} {name}")
    return False


def _headings(upper: list[str], lower: list[str]) -> list[str]:
    """The heading over each column. It runs to the right, unless it is centred over a block of names that repeat."""
    headings = filled_down(upper)
    repeated = [name for name in lower if name and lower.count(name) > 1]
    starts = [column for column, name in enumerate(lower) if repeated and name == repeated[0]]
    if len(starts) > 1:
        blocks = list(pairwise([*starts, 2 * starts[-1] - starts[-2]]))
        labels = [set(upper[start:end]) - {""} for start, end in blocks]
        if all(len(found) == 1 for found in labels):
            for (start, end), (label,) in zip(blocks, labels, strict=True):
                headings[start:end] = [label] * len(headings[start:end])
    return headings


def _texts(row: Row, width: int) -> list[str]:
    texts = [cell if isinstance(cell, str) else f"{cell:g}" for cell in row]
    if any(re.fullmatch(r"-?\d[.,]\d", text) for text in texts):  # a spreadsheet drops the ".0" of the age 2.0
        texts = [cell if isinstance(cell, str) else f"{cell:.1f}" for cell in row]
    return (texts + [""] * width)[:width]
