"""Ages of returning adults, and which age is the sibling of which."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

from salmon_bayes.reading.cells.names import squeezed

EXAMPLES = "1SW, 2SW, MSW, grilse, small, large, 4 or 1.2"
OLDEST = 9
_SUFFIX = r"(?:salmon|saumons?|fish)?"
_WORDS = {
    "1SW": rf"(?:grilse|small|castillons?|madeleineaux?|petits?|oneseawinter){_SUFFIX}",
    "MSW": rf"(?:msw|phm|large|grands?|multiseawinter|redibermarins?|(?:saumons?de)?printemps|"
    rf"2swplus|2plussw|2hmplus){_SUFFIX}",
    "repeat": r"repeat|repeats|repeatspawners?|previousspawners?|ps",
}


@dataclass(frozen=True)
class Age:
    """Ages of one `line` are siblings: the same smolts or brood, returning `rank` years on."""

    label: str
    line: str
    rank: int
    years_from_brood: int | None = None
    years_at_sea: int | None = None

    @property
    def includes_older(self) -> bool:
        return self.label == "MSW" or self.label.endswith("+")

    @property
    def order(self) -> tuple[str, int]:
        return self.line, self.rank


@lru_cache(maxsize=1024)
def parse_age(text: str) -> Age | None:
    # R writes X before a header that starts with a digit.
    bare = re.sub(r"^(?:[aâ]ge[\s._-]*|x(?=\d))", "", text.strip().casefold())
    bare = re.sub(
        r"^(?:(?:sea|ocean)[\s._-]*age[\s._-]*|sw)(\d)$", r"\1sw", re.sub(r"\s*(?:yrs?|years?|ans)$", "", bare)
    )
    if pair := re.fullmatch(r"(\d)[.,](\d)", bare):
        river, sea = int(pair[1]), int(pair[2])
        return Age(f"{river}.{sea}", f"river {river}", sea, river + sea + 1, sea)
    if bare.isdecimal():
        return Age(str(int(bare)), "brood", int(bare), int(bare)) if len(bare) < 3 and int(bare) <= OLDEST else None
    word = squeezed(bare)
    if oldest := re.fullmatch(r"([3-9])plus", word):
        return Age(f"{oldest[1]}+", "brood", int(oldest[1]), int(oldest[1]))
    for label, pattern in _WORDS.items():
        if re.fullmatch(pattern, word):
            winters = {"1SW": 1, "MSW": 2}.get(label)
            return Age(label, "sea" if winters else "spawned", winters or 0, None, winters)
    if sea_age := re.fullmatch(rf"([0-5])(plus)?(?:sw|hm|seawinters?)(plus)?{_SUFFIX}", word):
        winters = int(sea_age[1])
        return Age(f"{winters}SW{'+' if sea_age[2] or sea_age[3] else ''}", "sea", winters, None, winters)
    return None


def age_label(text: str) -> str:
    """The standard spelling of an age, or the text itself if it is none."""
    age = parse_age(text)
    return age.label if age else text


def in_order(labels: Iterable[str]) -> list[str]:
    return sorted(set(labels), key=lambda label: age.order if (age := parse_age(label)) else (label, 0))


def younger_sibling(label: str, labels: Iterable[str], years: int = 1) -> str | None:
    """The age at which the same cohort returned `years` earlier, if it is among `labels`."""
    age = parse_age(label)
    for other in labels:
        if age and (younger := parse_age(other)) and younger.order == (age.line, age.rank - years):
            return other
    return None
