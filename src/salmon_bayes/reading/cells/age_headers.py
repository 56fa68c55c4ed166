"""The age in a header, and what else the header says."""

import re
from dataclasses import dataclass
from functools import lru_cache

from salmon_bayes.reading.cells import names, units
from salmon_bayes.reading.cells.ages import ADULTS, JACKS, could_be_age, parse_age

_NOT_COUNTS = re.compile(
    rf"\b(rates?|taux|ratio|per|index|length|longueur|fl|{units.WEIGHTS}|mm|cm|smolts?|parr|tacons?|fry|"
    r"juveniles?|cv|sd|se|var|variance|ci|lcl|ucl|q ?\d+|eggs|oeufs|fecundity|survival|survie|sar|lag ?\d*|log|ln|"
    r"date|days?|jours|timing|flow|debit|discharge|rain\w*|temp\w*|sst|nao|pdo|effort|lice|forecasts?|predicted|fitted|"
    r"goals?|targets?|requirements?|limits?|cl|objecti[fv]e?s?|"
    r"(\d+ ?(yrs?|years?)|moving|rolling|running) (mean|average|avg|median)|moyenne (sur )?\d+ ans)\b"
)
_YOUNGEST = r"(?:jacks?|grilse)"
_WITHOUT = r"(?:[\s_,(]+(?:excl?|excluding|except|without|w/o|not incl\w*|less|minus)[\s._]+| ?\(no )"
_WITHOUT_YOUNGEST = re.compile(rf"(?i){_WITHOUT}{_YOUNGEST}\)?")
_OLDER = r"(?:adults?|salmon|total|run|returns?|escapement|spawners)"
_JOINED = r"(?: inc[a-z]*| and| plus| with| w)"
_WITH_YOUNGEST = re.compile(rf"\b({_OLDER}{_JOINED} {_YOUNGEST}|{_YOUNGEST}(?: and| plus) {_OLDER})\b")
_SIZE_LIMIT = re.compile(r"(?:[<>≤≥]=?\s*|[\d.,]+\s*-\s*)[\d.,]+\s*(?:cm|mm|kg|lbs?)\b", re.IGNORECASE)
_TOKEN = re.compile(r"[<>≤≥]=?|\d(?:[.,_/&+]| ?- ?)\d(?![\d.])\+?|\d+\+?|[^\W\d_]+\+?|%")
_NUMBERED = re.compile(r"^\D+(\.\.\.\d+|\d/)$")  # by R, where headers repeat, or by a footnote
_ADJECTIVE = re.compile(r"small|medium|large|grands?|petits?|ps|printemps")
SEXES = {"female": "female", "f": "female", "male": "male", "m": "male"}
# Words that say which fish were counted, or how.
FISH_WORDS = frozenset(
    {"number", "return", "run", "recruits", "spawners", "harvest", "fish", "total", "share", "adults", "p", *SEXES}
    | {"wild", "hatchery", "natural", "sauvage", "sauvages"}
)
LONGEST_AGE_IN_WORDS = 5


@dataclass(frozen=True)
class AgeHeader:
    """'1HM (retour)' has the `text` 1HM and the `kind` retour.

    An age that `needs_company`, as in 'R2' or 'Nino3.4', is one only if another header has the same form.
    """

    text: str
    kind: str = ""
    is_share: bool = False
    needs_company: bool = False


def is_measure(header: str) -> bool:
    """Whether a header names something other than numbers of adults, such as their length."""
    text = names.plain(names.spaced(_SIZE_LIMIT.sub(" ", header)))
    return _NOT_COUNTS.search(text) is not None or "(mt)" in header.lower()


def without_exclusion(header: str) -> str:
    """'Salmon (excluding grilse)' are not grilse."""
    return _WITHOUT_YOUNGEST.sub("", header)


def is_sum_of_classes(header: str) -> bool:
    """As 'Adults incl. jacks' or 'Salmon and grilse'."""
    text = names.plain(names.spaced(without_exclusion(header).replace("&", " and ")))
    return _WITH_YOUNGEST.search(text) is not None and not re.search(r"\d", text) and not is_measure(header)


@lru_cache(maxsize=4096)
def age_in_header(header: str) -> AgeHeader | None:
    if is_sum_of_classes(header) or _NUMBERED.search(header):
        return None
    header = without_exclusion(header)
    if could_be_age(header) and "%" not in header:
        return AgeHeader(header, needs_company=re.fullmatch(r"(?i)(?:t?r|a)[\s._-]?\d|\d\d", header) is not None)
    if is_measure(header):
        return None
    if (glossed := re.fullmatch(r"(.+?) ?\((.+)\)", header)) and (same := _glossed(*glossed.groups())):
        return same
    tokens = _TOKEN.findall(re.sub(r"(?i)(?<=[a-z])(?=age[\s._-]*\d)", " ", names.spaced(_SIZE_LIMIT.sub(" ", header))))
    parts = [
        (" ".join(tokens[start : start + size]), " ".join(tokens[:start] + tokens[start + size :]))
        for size in range(min(LONGEST_AGE_IN_WORDS, len(tokens)), 0, -1)
        for start in range(len(tokens) - size + 1)
    ]
    # 'Adults' gives way to a finer age, as in 'Age 4 adults'.
    parts = [(text, rest) for text, rest in parts if could_be_age(text) and "%" not in text]
    parts.sort(key=lambda part: parse_age(part[0]) in (ADULTS, JACKS))
    return _with_rest(*parts[0]) if parts else None


def _glossed(name: str, gloss: str) -> AgeHeader | None:
    """Where the brackets give the age again: 'MSW (2SW and 3SW)', or more finely, 'Age 4 (1.2)'."""
    outer, inner = age_in_header(name), age_in_header(gloss)
    if outer is None or (inner is None and not re.search(r"(?i)\d ?sw", gloss)):
        return None
    age, other = parse_age(outer.text), parse_age(inner.text) if inner else None
    is_finer = other is not None and (age in (ADULTS, JACKS) or (other.family == "river" and "." in gloss))
    return AgeHeader(inner.text, outer.kind, outer.is_share) if inner and is_finer else outer


def _with_rest(text: str, rest: str) -> AgeHeader | None:
    age = parse_age(text)
    if parse_age(rest) in (ADULTS, JACKS) or (age is not None and parse_age(rest) == age):
        return AgeHeader(text)
    words = names.words(rest)
    # Another number or a sign makes it part of an age that was not understood.
    if re.search(r"\b\d\b|\d[.,]\d|[<>≤≥]", rest) or words & {"sea", "freshwater", "non", "not", "x"}:
        return None
    is_about_fish = words <= FISH_WORDS | {"age"} and (names.plain(text), "total" in words) != ("grand", True)
    is_bare = re.search(r"[^\d.,_+ -]", text) is None
    # 'Trap 2' has no age, and nor has 'Grand Falls'.
    if not is_about_fish and ((is_bare and text.isdecimal()) or _ADJECTIVE.fullmatch(names.plain(text))):
        return None
    if re.fullmatch(r"\d\d", text) and "age" not in words and (int(text[1]) > 4 or min(text) > "3"):
        return None  # as in 'recruits25', a variant or a percentile
    if text == "1" and "age" not in words:
        return None  # as in 'Run 1', the early one
    is_share = "share" in words or words == {"p"}
    if is_share and not words <= {"share", "p", "run", "return", "total", "age", "spawners"}:
        return None  # such as '1SW % female'
    kind = [word for word in names.plain(rest).split() if not names.words(word) & {"share", "p", "age"}]
    return AgeHeader(text, " ".join(kind), is_share, needs_company=is_bare)
