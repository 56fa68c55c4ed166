"""Numbers as they appear in sentences and tables."""

import math
import re
from collections.abc import Callable, Mapping
from typing import Any

Format = Callable[[Any], str]
BLANK = "-"
_CONTROLS = re.compile("[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


def printable(text: object) -> str:
    """Text without the control characters with which a name could steer a terminal."""
    return _CONTROLS.sub(" ", str(text))


def capital(text: str) -> str:
    return text[0].upper() + text[1:]


def _absent(value: float | None) -> bool:
    return value is None or not math.isfinite(value)


def number(value: float | None, digits: int = 3) -> str:
    """To `digits` significant figures, with no exponent: 23,600 or 0.0446."""
    if value is None or _absent(value):
        return BLANK
    if abs(value) < 1e-9:
        return "0"
    places = digits - 1 - math.floor(math.log10(abs(float(f"{value:.{digits}g}"))))
    return f"{round(value, places):,.{max(places, 0)}f}"


def fish(value: float | None) -> str:
    """An estimated number of fish or eggs."""
    return whole(value) if value is None or abs(value) < 1000 else number(value)


def whole(value: float | None) -> str:
    return BLANK if _absent(value) else f"{value:,.0f}"


def fixed(value: float | None, places: int = 2) -> str:
    return BLANK if _absent(value) else f"{value:z.{places}f}"


def millions(value: float | None) -> str:
    return BLANK if value is None else f"{number(value / 1e6)} million" if value >= 1e6 else fish(value)


def percent(share: float | None, places: int = 0) -> str:
    return BLANK if _absent(share) else f"{share:z,.{places}%}"


def change(share: float) -> str:
    return f"{share:+z,.0%}"


def chance(probability: float) -> str:
    """Never 0% or 100%: a finite sample cannot show certainty."""
    return "over 99%" if probability > 0.99 else "under 1%" if probability < 0.01 else percent(probability)


def level(probability: float) -> str:
    """A probability that the user chose, in full: 97.5%."""
    return f"{100 * probability:.10g}%"


def interval(row: Mapping[str, Any], form: Format = number) -> str:
    """The median with its 90% interval."""
    low, middle, high = (form(row[key]) for key in ("q5", "q50", "q95"))
    return middle if row["q5"] == row["q95"] else f"{middle} ({low} to {high})"
