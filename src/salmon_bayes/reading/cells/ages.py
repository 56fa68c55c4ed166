"""Ages of returning adults, and which age is the sibling of which."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from salmon_bayes.reading.cells.names import squeezed

EXAMPLES = "1SW, 2SW, MSW, grilse, small, large, 4 or 1.2"
NOTATIONS = ("european", "gilbert-rich", "total")
OLDEST = 9
TOTAL = "total"
_SUFFIX = r"(?:salmon|saumons?|fish)?"
_WINTERS = r"(?:sw|hm|seawinters?|ocean|salts?|hivers?(?:de|en)mer|ans?(?:de|en)mer)"
_WORDS = {
    "1SW": rf"(?:grilse|small|cast|castillons?|madeleineaux?|petits?|oneseawinter|smalaks|tert|unibermarins?){_SUFFIX}",
    "2SW": rf"(?:medium|mellomlaks|twoseawinter|dibermarins?){_SUFFIX}",
    "3SW": rf"(?:threeseawinter|tribermarins?){_SUFFIX}",
    "MSW": rf"(?:msw|phm|large|grands?|multiseawinter|redibermarins?|(?:saumons?de)?printemps|storlaks|"
    rf"2swplus|2plussw|2hmplus){_SUFFIX}",
    "repeat": r"repeat|repeats|repeatspawners?|previousspawners?|ps",
    "jacks": r"jacks?(?:(?:and)?jills?)?",
    "adults": rf"adulte?s?{_SUFFIX}",
}
# Without the point or the accent these are other words.
_QUEBEC = {"mad.": "1SW", "réd.": "MSW", "réd": "MSW", "red.": "MSW"}
_SUBSCRIPTS = {ord(digit): f"sub{value}" for value, digit in enumerate("₀₁₂₃₄₅₆₇₈₉")}


@dataclass(frozen=True)
class Age:
    """Ages of one `line` are siblings: the same smolts or brood, returning `rank` years on.

    An age such as 3-4 also pools the next `further_ranks`.
    """

    label: str
    line: str
    rank: int
    years_from_brood: int | None = None
    years_at_sea: int | None = None
    further_ranks: int = 0

    @property
    def includes_older(self) -> bool:
        return self.label == "MSW" or self.label.endswith("+")

    @property
    def order(self) -> tuple[str, int]:
        return self.line, self.rank

    @property
    def last_rank(self) -> int:
        return self.rank + self.further_ranks

    def years_between(self, clock: str, other: str) -> int | None:
        """From these fish's year of one kind (return, brood or smolt) to that of another, if the age tells."""
        waits = {"return": 0, "brood": self.years_from_brood, "smolt": self.years_at_sea}
        first, second = waits[clock], waits[other]
        return 0 if clock == other else None if first is None or second is None else first - second

    @property
    def family(self) -> str:
        """brood (total ages), river (freshwater.ocean), sea, jack, spawned or total."""
        return self.line.split()[0]


ALL_AGES = Age(TOTAL, TOTAL, 0)
JACKS, ADULTS = Age("jacks", "jack", 1), Age("adults", "jack", 2)


class Pair(NamedTuple):
    """Two digits, whose meaning depends on the notation. `joint` is one of . _ - or nothing."""

    first: int
    second: int
    joint: str

    @property
    def could_be_gilbert_rich(self) -> bool:
        return 1 <= self.second <= self.first and 2 <= self.first <= self.second + 6


def total_age(years: int, and_older: bool = False) -> Age:
    return Age(f"{years}{'+' * and_older}", "brood", years, years)


def sea_age(winters: int, and_older: bool = False) -> Age:
    label = "MSW" if (winters, and_older) == (2, True) else f"{winters}SW{'+' * and_older}"
    return Age(label, "sea", winters, None, winters)


def european(river: int, sea: int) -> Age:
    return Age(f"{river}.{sea}", f"river {river}", sea, river + sea + 1, sea)


def gilbert_rich(total: int, year_of_leaving: int) -> Age:
    """4 sub 2 is four years old and went to sea in its second year, which is 1.2."""
    return european(year_of_leaving - 1, total - year_of_leaving)


def pooled(first: int, last: int) -> Age:
    return Age(f"{first}-{last}", "brood", first, further_ranks=last - first)


def _bare(text: str) -> str:
    """Without the word 'age', or a prefix: R writes X before a digit, and agencies R or TR for recruits."""
    bare = text.strip().casefold().translate(_SUBSCRIPTS).replace("\N{EN DASH}", "-")
    bare = re.sub(
        r"^(?:[aâ]ges?(?:[\s._-]*class)?[\s._:-]*|(?:t?r|a)[\s._-]?(?=\d)|(?:x|yr?)(?=\d)|x[._](?=\d[._]\d)|-(?=\d[.,]\d))",
        "",
        bare,
    )
    return re.sub(r"(?<=[\d+])[\s-]*(?:(?:yrs?|years?)(?:[\s-]*olds?)?|ans|yo)$", "", bare)


def pair_in(text: str, leading_zero: bool = False) -> Pair | None:
    """04 is a total age, unless a `leading_zero` is known to be the years in fresh water."""
    found = re.fullmatch(r"(\d)(?:([.,])(\d)\+?|(_| ?- ?|)(\d))", _bare(text))
    if found is None or ((found[1], found[4]) == ("0", "") and not leading_zero):
        return None
    return Pair(int(found[1]), int(found[3] or found[5]), "." if found[2] else found[4].strip())


def could_be_age(text: str) -> bool:
    """Whether some notation reads it as an age."""
    pair = pair_in(text)
    return parse_age(text) is not None or (pair is not None and pair.first <= 8 and 1 <= pair.second <= 6)


@lru_cache(maxsize=1024)
def parse_age(text: str) -> Age | None:
    """The age that a label stands for on its own. `notation.read_ages` also weighs the labels beside it."""
    if pair := pair_in(text):
        return _usual_reading(pair)
    if found := re.fullmatch(r"(?i)age[ -]\.([1-5])", text.strip()):  # Alaska's way to give the ocean age alone
        return sea_age(int(found[1]))
    if found := re.fullmatch(r"([2-7])'?s", text.strip()):  # threes and fours; a capital S may be for salt
        return total_age(int(found[1]))
    if label := _QUEBEC.get(text.strip().casefold()):
        return _NAMED[label]
    bare = _bare(text)
    if bare.isdecimal():
        return total_age(int(bare)) if len(bare) < 3 and int(bare) <= OLDEST else None
    if found := re.fullmatch(r"(\d)[\s_]*(?:sub[\s_]*(\d)|\((\d)\))", bare):
        pair = Pair(int(found[1]), int(found[2] or found[3]), "")
        return gilbert_rich(pair.first, pair.second) if pair.could_be_gilbert_rich else None
    if re.search(r"[<>≤≥]", bare):
        return _bounded(bare)
    word = squeezed(re.sub(r"(?<=\d)\s*(?:[-_/&+]|and|to|et|à)\s*(?=\d)", " to ", bare))
    word = re.sub(r"(?:and|or|et|ou)?(?:older|over|up|above|more|plus)$", "plus", word)
    for label, pattern in _WORDS.items():
        if re.fullmatch(pattern, word):
            return _NAMED[label]
    return _from_digits(re.sub(r"^(?:(?:sea|ocean|salt)(?:age)?|sw)(\d)", r"\1sw", word))


_NAMED = {
    **{age.label: age for age in (sea_age(1), sea_age(2), sea_age(3), sea_age(2, True), JACKS, ADULTS)},
    "repeat": Age("repeat", "spawned", 0),
}


def _usual_reading(pair: Pair) -> Age | None:
    first, second, joint = pair
    if joint == "-" and 0 < first < second:
        return pooled(first, second)
    if joint != "." and pair.could_be_gilbert_rich:
        return gilbert_rich(first, second) if first >= 4 else None
    return european(first, second) if joint else None


def _bounded(bare: str) -> Age | None:
    """'>1SW', '>= 6' or '<4'."""
    found = re.fullmatch(r"([<>]=?|≤|≥)\s*([^<>≤≥]+)", bare)
    if found is None or (age := parse_age(found[2])) is None or age.family not in ("brood", "sea"):
        return None
    if found[1][0] in ">≥":
        return (total_age if age.family == "brood" else sea_age)(age.rank + (found[1] == ">"), True)
    last = age.rank - (found[1] == "<")
    if age.family == "sea":
        return sea_age(1) if last == 1 else None
    return pooled(2, last) if last > 2 else total_age(last)


def _from_digits(word: str) -> Age | None:
    if found := re.fullmatch(r"([1-9])plus", word):
        return total_age(int(found[1]), True)
    if (found := re.fullmatch(r"([1-9])to([1-9])", word)) and found[1] < found[2]:
        return pooled(int(found[1]), int(found[2]))
    if found := re.fullmatch(rf"([0-5])(plus)?{_WINTERS}(plus)?{_SUFFIX}", word):
        return sea_age(int(found[1]), bool(found[2] or found[3]))
    found = re.fullmatch(rf"([1-5])(?:to|{_WINTERS}(?:plus|and|et)?)([1-5]){_WINTERS}{_SUFFIX}", word)
    if found and found[1] < found[2]:
        first, last = int(found[1]), int(found[2])
        return Age(f"{first}-{last}SW", "sea", first, further_ranks=last - first)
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
        if age and (younger := parse_age(other)) and (younger.line, younger.last_rank) == (age.line, age.rank - years):
            return other
    return None
