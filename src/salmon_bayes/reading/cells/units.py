"""What a header or a label says that numbers of fish are given in."""

import re

from salmon_bayes.reading.cells import names

SINGLE = "single fish"
_SCALES = {
    "millions": re.compile(r"\b(millions?|x? ?1 ?000 ?000)\b"),
    "thousands": re.compile(r"\b(thousands?|milliers?|x? ?1? ?000 ?s?)\b"),
    "hundreds": re.compile(r"\b(hundreds?|centaines?|x ?100|100 ?s)\b"),
}
WEIGHTS = r"weight|wt|poids|mass|biomass|kg|lbs?|pounds|tonnes?|tons"


def scale_of(text: str) -> str:
    words = names.plain(names.spaced(text))
    return next((scale for scale, pattern in _SCALES.items() if pattern.search(words)), SINGLE)


def unit_of(text: str) -> str:
    """A scale, or "weight". '(t)' may also stand for the year, so only a difference in this means something."""
    is_weight = re.search(rf"\b({WEIGHTS})\b|^m?t$", names.plain(names.spaced(text))) or "(t)" in text
    return "weight" if is_weight else scale_of(text)
