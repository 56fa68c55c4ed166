"""Days of the calendar as people write them, with or without a year."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, timedelta
from functools import lru_cache
from typing import Any

import numpy as np

from salmon_bayes.errors import AmbiguousInput, Choice, InputError, unknown
from salmon_bayes.reading.cells.dates import EARLIEST_LIKELY, LATEST_LIKELY, SPREADSHEET_EPOCH

ORDERS = DAY_FIRST, MONTH_FIRST = "day-first", "month-first"
DAY_OF_YEAR = "day-of-year"
NO_YEAR, LEAP_YEAR = 0, 2000
# In English, French, Norwegian, Swedish, German and Spanish. Three or more letters may stand for a name.
MONTHS = (
    "january janvier januari enero",
    "february fevrier februari febrero",
    "march mars marz marzo",
    "april avril abril",
    "may mai maj mayo",
    "june juin juni junio",
    "july juillet juli julio",
    "august aout augusti agosto",
    "september septembre septiembre",
    "october octobre oktober octubre",
    "november novembre noviembre",
    "december decembre desember dezember diciembre",
)
SERIALS = range(10_000, 73_051)  # a spreadsheet's numbers for the days of 1927 to 2099
_ISO = re.compile(r"(\d{4})-(\d\d)-(\d\d)", re.ASCII)
_TIME = re.compile(r"[ t]\d\d?:\d\d.*")
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*")
_ORDINAL = re.compile(r"(?<=\d)(?:st|nd|rd|th|er)\b")
_NUMBER = re.compile(r"(\d{5}|\d{8})(?:\.\d+)?", re.ASCII)
Day = tuple[int, int, int]
_BAD = (0, 0, 0)


@dataclass(frozen=True)
class Days:
    """For each cell. `year` is `NO_YEAR` where none is written, and `month` is 0 where the cell is no day."""

    year: np.ndarray
    month: np.ndarray
    day: np.ndarray

    @property
    def bad(self) -> np.ndarray:
        return self.month == 0


def days_of(cells: Sequence[Any], order: str | None = None) -> Days:
    """A column's days. One cell such as 25/06 settles the `order` for all; with none, it is asked for."""
    if order not in (None, *ORDERS):
        raise unknown("order of dates", order, ORDERS)
    places = {cell: place for place, cell in enumerate(dict.fromkeys(cells))}
    both = {cell: readings(cell) for cell in places}
    which = ORDERS.index(order or _proven_order(both))
    distinct = np.array([pair[which] for pair in both.values()], dtype=int).reshape(-1, 3)
    return Days(*distinct[[places[cell] for cell in cells]].T)


def numbered_day(number: str, year: int) -> str:
    """The date of a day of the year, where 1 is 1 January. Blank if the year has no such day."""
    if not (re.fullmatch("[0-9]{1,3}", number) and EARLIEST_LIKELY <= year <= LATEST_LIKELY):
        return ""
    day = date(year, 1, 1) + timedelta(int(number) - 1)
    return day.isoformat() if day.year == year else ""


def is_day(cell: Any) -> bool:
    """Whether text is written as a day. A bare number such as 44000 or 1.2 is more often something else."""
    return isinstance(cell, str) and not re.fullmatch(r"\d*[.,]?\d*", cell) and readings(cell) != (_BAD, _BAD)


def _proven_order(both: dict[Any, tuple[Day, Day]]) -> str:
    differing = {cell: pair for cell, pair in both.items() if pair[0] != pair[1]}
    only_day_first = [cell for cell, (_, month_first) in differing.items() if month_first == _BAD]
    only_month_first = [cell for cell, (day_first, _) in differing.items() if day_first == _BAD]
    if only_day_first and only_month_first:
        raise InputError(
            f"The dates are written in two ways: '{only_day_first[0]}' has the day first, and "
            f"'{only_month_first[0]}' the month. Write them all alike, as in 2024-06-25."
        )
    if differing and not (only_day_first or only_month_first):
        raise AmbiguousInput(
            f"The date '{next(iter(differing))}' could have the day or the month first, and no other date settles "
            "it. Say which with --dates day-first or --dates month-first.",
            Choice("--dates", ORDERS),
        )
    return MONTH_FIRST if only_month_first else DAY_FIRST


@lru_cache(maxsize=4096)
def readings(cell: Any) -> tuple[Day, Day]:
    """The cell's year, month and day if the day comes first, and if the month does."""
    text = str(cell)
    if found := _ISO.fullmatch(text):
        return (_checked(*found.groups()),) * 2
    if found := _NUMBER.fullmatch(text):
        return (_of_number(found[1]),) * 2
    text = unicodedata.normalize("NFKD", text.casefold()).encode("ascii", "ignore").decode()
    text = _ORDINAL.sub("", _WEEKDAY.sub("", _TIME.sub("", text)))
    names, numbers = re.findall("[a-z]+", text), re.findall(r"\d+", text)
    if len(names) > 1 or len(names) + len(numbers) not in (2, 3):
        return _BAD, _BAD
    if names:
        numbers.insert(1, str(_month(names[0])))
    if len(numbers[0]) == 4:
        return (_checked(*numbers) if len(numbers) == 3 else _BAD,) * 2
    first, second, year = [*numbers, ""][:3]
    day_first = _checked(year, second, first)
    return day_first, day_first if names else _checked(year, first, second)


def _month(name: str) -> int:
    months = [number for number, names in enumerate(MONTHS, start=1) if f" {name}" in f" {names}"]
    return months[0] if len(months) == 1 and len(name) >= 3 else 0


def _of_number(digits: str) -> Day:
    if len(digits) == 8:
        return _checked(digits[:4], digits[4:6], digits[6:])
    day = SPREADSHEET_EPOCH + timedelta(int(digits))
    return (day.year, day.month, day.day) if int(digits) in SERIALS else _BAD


def _checked(year: str, month: str, day: str) -> Day:
    number = int(year or NO_YEAR)
    if len(year) == 2:  # counts are of the past
        number += 2000 if 2000 + number <= date.today().year + 1 else 1900
    try:
        date(number or LEAP_YEAR, int(month), int(day))
    except (ValueError, OverflowError):
        return _BAD
    return (number, int(month), int(day)) if not year or EARLIEST_LIKELY <= number <= LATEST_LIKELY else _BAD
