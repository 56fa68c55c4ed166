"""A number and its doubt, as a biologist types them and as a TOML file holds them."""

import re
from decimal import Decimal
from typing import Any

from salmon_bayes.errors import InputError

HOW = "Write a number, as 3500, 3500 +- 200 or 3000 to 4000."
HOW_SHARE = "Write a share, as 45%, 0.45 or 45% +- 5%."
SCALES: dict[str, int | Decimal] = {"": 1, "%": Decimal("0.01"), "thousand": 1000, "million": 1_000_000}
# Each word that joins two numbers, and their names in TOML.
PAIRS = {"±": ("mean", "sd"), "to": ("low", "high"), "of": ("successes", "trials")}
_NUMBER = re.compile(r"(?P<digits>[0-9.,]{1,30}(?:e-?[0-9]{1,2})?)(?P<scale>%|thousand|million|)")
_THOUSANDS = re.compile(r"[1-9][0-9]{0,2}(,[0-9]{3})+(\.[0-9]*)?")

Quantity = float | dict[str, float]


def parse(text: str, share: bool = False) -> Quantity:
    """`share` admits percents and samples, and nothing above 1."""
    squeezed = re.sub(r"\+/?-", "±", "".join(text.lower().split()))
    first, *rest = re.split(r"(±|to|of)", squeezed)
    try:
        if triangle := re.fullmatch(r"(.+)\((.+)to(.+)\)", squeezed):
            low, high = _pair("to", triangle[2], triangle[3], share)
            return {"low": low, "mode": _plain(*_number(triangle[1]), share), "high": high}
        if not rest:
            return _plain(*_number(first), share)
        word, second = rest
        return dict(zip(PAIRS[word], _pair(word, first, second, share), strict=True))
    except (ValueError, ArithmeticError):
        raise InputError(HOW_SHARE if share else HOW) from None


def _number(text: str) -> tuple[Decimal, str]:
    if not (found := _NUMBER.fullmatch(text)):
        raise ValueError(text)
    digits = found["digits"]
    return Decimal(digits.replace(",", "" if _THOUSANDS.fullmatch(digits) else ".")), found["scale"]


def _plain(number: Decimal, scale: str, share: bool) -> float:
    value = number * SCALES[scale]
    if (share and value > 1) or (scale == "%" and not share):
        raise ValueError(value)
    return int(value) if value == int(value) < 10**15 else float(value)


def _pair(word: str, first: str, second: str, share: bool) -> tuple[float, float]:
    (one, one_scale), (two, two_scale) = _number(first), _number(second)
    if word == "of":
        if not share:
            raise ValueError(word)
        return _plain(one, one_scale, share=False), _plain(two, two_scale, share=False)
    if word == "±" and two_scale == "%" and not share:  # an SD as a percent of the mean
        return _plain(one, one_scale, share), _plain(one * two / 100, one_scale, share)
    # In "2 to 3 million" and "45 ± 5%" the last word serves both. "0.45 ± 5%" and "500 to 2 thousand" are unclear.
    if two_scale and not one_scale:
        if (share and 0 < one < 1) or (word == "to" and one > two) or (not share and one >= 1000):
            raise ValueError(first)
        one_scale = two_scale
    if one_scale and not two_scale:  # is the SD of "2 million ± 0.3" part of one fish?
        raise ValueError(second)
    return _plain(one, one_scale, share), _plain(two, two_scale, share)


def written(value: Any, share: bool = False) -> str:
    """The text that `parse` reads as this value, or "" where there is none."""
    if not isinstance(value, dict):
        text = _digits(value, share)
    elif set(value) == {"low", "mode", "high"}:
        text = "{mode} ({low} to {high})".format_map({key: _digits(own, share) for key, own in value.items()})
    else:
        word = next((word for word, keys in PAIRS.items() if set(keys) == set(value)), None)
        text = f" {word} ".join(_digits(value[key], share and word != "of") for key in PAIRS[word]) if word else ""
    try:
        return text if parse(text, share) == value else ""
    except InputError:
        return ""


def _digits(number: Any, as_percent: bool) -> str:
    if type(number) not in (int, float):
        return ""
    exact = Decimal(str(number))
    return f"{(exact * 100).normalize():f}%" if as_percent else f"{exact.normalize():,f}"
