"""What a table's headers say that its numbers are."""

from collections.abc import Iterable, Sequence

from salmon_bayes.reading.cells import names, units
from salmon_bayes.reading.cells.ages import in_order
from salmon_bayes.reading.cells.table import Table
from salmon_bayes.reading.meaning import UNSTATED, Meaning

_HOLDS = {"spawners": "spawners", "harvest": "harvest", "run": "run", "return": "run", "recruits": "run"}
_FISH_PER_UNIT = {"hundreds": 100, "thousands": 1000, "millions": 1_000_000}


def meaning_of(
    table: Table, columns: Sequence[int], holds: str | None, ages: Iterable[str], year_of: str, years: Sequence[int]
) -> Meaning:
    headers = tuple(table.headers[column] for column in columns)
    words = [names.words(header) for header in headers]
    said = {_HOLDS[word] for own in words for word in own if word in _HOLDS}
    holds = holds or (UNSTATED if not said else said.pop() if len(said) == 1 else "run")
    scale = _FISH_PER_UNIT.get(units.scale_of(" ".join(headers)))
    unused = sum(c not in table.used and table.has_values(c) for c, header in enumerate(table.headers) if header)
    span = (int(min(years)), int(max(years))) if len(years) else ()
    females = bool(words) and all("female" in own for own in words)
    return Meaning(holds, females, scale, table.source, headers, tuple(in_order(ages)), year_of, span, unused)
