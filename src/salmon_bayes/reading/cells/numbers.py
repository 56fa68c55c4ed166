"""Numbers as people write them: decimal commas, thousands separators, the spellings of NA."""

import math
import re
from collections import Counter
from collections.abc import Iterable
from functools import lru_cache
from typing import Any

MISSING = frozenset(
    {"", "na", "n/a", "n.a.", "n.a", "#n/a", "<na>", "nan", "null", "none", "nc", "nd", "n/d", "n.d.", "n.d", "missing"}
    | {"-", "--", "---", ".", "?", "\N{EN DASH}", "\N{EM DASH}", "\\n"}
)
UNSAVED = "=?"  # stands in a workbook's cell whose formula has no saved value
OTHER_MARK = {".": ",", ",": "."}
_SPACED_THOUSANDS = re.compile("[+-]?\\d{1,3}(?:[ '\N{RIGHT SINGLE QUOTATION MARK}]\\d{3})+(?:[.,]\\d+)?")
_TWO_READINGS = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}")
_ONE_READING = re.compile(r"\d+([.,])(?:\d\d?|\d{4,})", re.ASCII)
_PLAIN = {mark: re.compile(rf"\d+(?:[{mark}]\d+)?", re.ASCII) for mark in OTHER_MARK}
_PATTERNS = {
    mark: re.compile(
        rf"[+-]?(?:[1-9]\d{{0,2}}(?:[{other}]\d{{3}})+(?:[{mark}]\d*)?|(?:\d+(?:[{mark}]\d*)?|[{mark}]\d+)"
        r"(?:[eE][+-]?\d{1,3})?)",
        re.ASCII,
    )
    for mark, other in OTHER_MARK.items()
}


def is_missing(cell: Any) -> bool:
    return isinstance(cell, str) and cell.casefold() in MISSING


def without_percent_sign(cell: Any) -> Any:
    return cell[:-1].strip() if isinstance(cell, str) and cell[-1:] == "%" else cell


def parse(cell: Any, mark: str) -> float | None:
    """The number in a cell whose decimal mark is `mark`; NaN if it is missing, None if it is text."""
    if not isinstance(cell, str):
        return float(cell)
    if _PLAIN[mark].fullmatch(cell):  # most cells, so worth the short cut
        return float(cell.replace(",", "."))
    if is_missing(cell):
        return math.nan
    text = cell.replace("\N{MINUS SIGN}", "-")
    if _SPACED_THOUSANDS.fullmatch(text):
        text = re.sub(r"[^\d.,+-]", "", text)
    if not _PATTERNS[mark].fullmatch(text):
        return None
    return float(text.replace(OTHER_MARK[mark], "").replace(mark, "."))


@lru_cache(maxsize=1024)
def is_number(cell: Any) -> bool:
    return not is_missing(cell) and (parse(cell, ".") is not None or parse(cell, ",") is not None)


def has_two_readings(cell: Any) -> bool:
    return isinstance(cell, str) and _TWO_READINGS.fullmatch(cell) is not None


def proven_mark(cells: Iterable[Any]) -> str | None:
    """The decimal mark that most of the cells with one reading need, if any needs one."""
    votes = {".": 0, ",": 0}
    for cell, times in Counter(cells).items():
        if not isinstance(cell, str) or ("." not in cell and "," not in cell):
            continue
        if found := _ONE_READING.fullmatch(cell):
            votes[found[1]] += times
        elif len(readable := [mark for mark in votes if parse(cell, mark) is not None]) == 1:
            votes[readable[0]] += times
    return max(votes, key=votes.__getitem__) if any(votes.values()) else None


def likely_mark(cells: list[Any], delimiter: str, large: bool) -> str | None:
    """The decimal mark for cells such as 1,234, or None where both readings stay plausible.

    `large` says that the cells are counts or lengths, which seldom have three decimals.
    """
    doubtful = [cell for cell in cells if has_two_readings(cell)]
    seen = {cell[-4] for cell in doubtful}
    if len(seen) > 1:
        return None
    separator = seen.pop()
    plain = [parse(cell, ".") or 0 for cell in cells if is_number(cell) and not has_two_readings(cell)]
    ungrouped_thousands = any(value >= 1000 for value in plain)
    if not large:
        return separator if (separator == ",") == (delimiter == ";") else None
    if separator == ",":
        # Rows typed at different times mix 16,391 with 2203, but no count of 16.391 stands among whole thousands.
        if ungrouped_thousands:
            return "." if delimiter != ";" and all(value % 1 == 0 for value in plain) else None
        return "." if delimiter == "," or (len(doubtful) > 1 and (plain or delimiter != ";")) else None
    if delimiter == ";":
        return "," if plain and not ungrouped_thousands and len(doubtful) > 1 else None
    looks_grouped = not ungrouped_thousands and (delimiter != "," or not plain or max(plain) >= 100)
    return None if looks_grouped or not delimiter else "."
