"""Headers that name an age only because of those beside them."""

import re

from salmon_bayes.reading.cells import names
from salmon_bayes.reading.cells.age_headers import FISH_WORDS, AgeHeader, age_in_header, without_exclusion
from salmon_bayes.reading.cells.ages import ADULTS, JACKS, parse_age
from salmon_bayes.reading.cells.table import Table

_WEIGHT_CLASSES = {"<3kg": "small", "3-7kg": "medium", ">7kg": "large"}


def age_from_company(table: Table, header: str) -> AgeHeader | None:
    return (
        _salmon_beside_grilse(table, without_exclusion(header))
        or _sex_beside_jacks(table, header)
        or _weight_class(table, header)
    )


def _salmon_beside_grilse(table: Table, header: str) -> AgeHeader | None:
    """In Britain and Ireland, 'salmon' are the fish that are not grilse."""
    has_grilse = any("grilse" in other.lower() for other in table.headers)
    if not has_grilse or not names.words(header) <= FISH_WORDS - {"total"}:
        return None
    return age_in_header(re.sub(r"salmon|saumons?", "MSW", names.plain(header)))


def _sex_beside_jacks(table: Table, header: str) -> AgeHeader | None:
    """Hatcheries and weirs count males, females and jacks."""
    if names.words(header) not in ({"male"}, {"female"}):
        return None
    others = {parse_age(found.text) for other in table.headers if (found := age_in_header(other))}
    return AgeHeader(ADULTS.label, names.plain(header)) if others == {JACKS} else None


def _weight_class(table: Table, header: str) -> AgeHeader | None:
    """Norway's statistics count salmon in three classes of weight."""

    def size(text: str) -> str | None:
        return _WEIGHT_CLASSES.get(re.sub(r"laks|salmon|[\s()]", "", text.casefold()))

    own = size(header)
    return AgeHeader(own) if own and set(map(size, table.headers)) >= set(_WEIGHT_CLASSES.values()) else None
