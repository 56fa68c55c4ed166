"""Years that are stored as dates."""

import re
from datetime import date
from functools import lru_cache
from typing import Any

_TIME = r"(?:[ T]\d\d?:\d\d.*)?"
_YEAR_FIRST = re.compile(rf"(\d{{4}})[-/.](\d\d?)[-/.](\d\d?){_TIME}")
_YEAR_LAST = re.compile(
    rf"(?:\d\d?[-/.]\d\d?[-/.]|(?:\d\d?[-/. ]+)?[^\W\d]{{3,9}}\.?[-/ ](?:\d\d?,? )?)(\d{{4}}){_TIME}"
)
SPREADSHEET_EPOCH = date(1899, 12, 30)
_SUMMARY = re.compile(r"(?i)mean|average|avg|total|median|since|moyenne|goal|forecast")
EARLIEST_LIKELY, LATEST_LIKELY = 1850, 2100


def year_of_date(cell: Any) -> int | None:
    """The year of a date such as 2004-12-31 or 31/12/2004; None for any other cell."""
    if not isinstance(cell, str) or len(cell) < 8:
        return None
    if found := _YEAR_LAST.fullmatch(cell):
        return int(found[1])
    if not (found := _YEAR_FIRST.fullmatch(cell)):
        return None
    try:
        day = date(*map(int, found.groups()))
    except ValueError:
        return None
    # The number 2004, in a cell that is formatted as a date, shows as a day in 1905.
    serial = (day - SPREADSHEET_EPOCH).days
    return serial if 1900 <= serial <= LATEST_LIKELY else day.year


@lru_cache(maxsize=1024)
def likely_year(cell: Any) -> int | None:
    """The year that a header or cell may stand for: 2004, R's X2004, or a date."""
    if isinstance(cell, str):
        found = re.fullmatch(r"[XY]?(\d{4})(?:\.0)?", cell)
        year = int(found[1]) if found else year_of_date(cell)
    else:
        year = int(cell) if cell % 1 == 0 else None
    return year if year is not None and EARLIEST_LIKELY <= year <= LATEST_LIKELY else None


@lru_cache(maxsize=1024)
def year_in(cell: Any) -> int | None:
    """Also the year in words such as '2004*', and the first of a season such as 'Dec 2004 - Mar 2005'."""
    if (year := likely_year(cell)) or not isinstance(cell, str) or _SUMMARY.search(cell):
        return year
    written = [int(digits) for digits in re.findall(r"\d{3,}", cell)]
    short_end = re.search(r"\d{4} ?[-/\N{EN DASH}] ?(\d\d)\b", cell)
    if not 0 < len(written) < 3:
        return None
    last = int(short_end[1]) if short_end else written[-1]
    return likely_year(written[0]) if (last - written[0]) % 100 in (0, 1) else None
