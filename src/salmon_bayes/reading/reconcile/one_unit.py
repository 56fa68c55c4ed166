"""Counts that are added up or compared must be numbers of the same fish, on one scale."""

import re
from collections.abc import Callable, Sequence

import numpy as np

from salmon_bayes.errors import AmbiguousInput, InputError, column_choice, listing
from salmon_bayes.reading.cells import names, numbers, units
from salmon_bayes.reading.cells.table import Table
from salmon_bayes.reading.reconcile.counts import Counts
from salmon_bayes.reading.guess.beside import Beside
from salmon_bayes.reading.reconcile.remarks import Remarks

_STAGES = {"harvest": "harvest", "spawners": "spawners", "return": "run", "run": "run"}
_STAGES |= dict.fromkeys(("smolts", "parr", "fry", "juvenile", "juveniles"), "young") | {"adults": "run"}
_UNIT_HEADERS = names.vocabulary("unit units unite unites")
_NOT_FISH = re.compile(r"\b(tonnes|in (kg|kilograms|pounds|lbs)|(mean|average) (fork )?(length|weight)s?)\b")


def note_other_title(table: Table) -> None:
    """Reports lay out lengths and weights just as they do counts."""
    title = names.plain(" ".join(map(str, table.titles)))
    if (found := _NOT_FISH.search(title)) and "number" not in names.words(title):
        table.notes.append(f"{table.source}: its title says '{found[0]}', but the cells were taken as numbers of fish.")


def check_headers_agree(table: Table, columns: Sequence[int], unit_of: Callable[[str], str] = units.scale_of) -> None:
    if len({unit_of(table.headers[column]) for column in columns}) > 1:
        raise InputError(
            f"{table.source}: the headers {table.columns(columns)} give different units. Give all in one unit, and "
            "name it in each header or in none."
        )


def check_rows_agree(counts: Counts, beside: Beside, remarks: Remarks) -> None:
    """Database exports say in a column what each row counts, and in which unit."""
    table, rows = beside.table, np.unique(counts.rows[counts.counted]).tolist()
    for column, header in enumerate(table.headers):
        if column in table.used or column in beside.numbers:
            continue
        cells = dict.fromkeys(table.rows[row][column] for row in rows)
        labels = [cell for cell in cells if isinstance(cell, str) and not numbers.is_missing(cell)]
        if _differ_in_stage(labels) or (names.squeezed(header) in _UNIT_HEADERS and _differ_in_unit(labels)):
            raise AmbiguousInput(
                f"{remarks.where(counts)}: by its column '{header}', the counts are of {listing(labels, 4)}. Give "
                f'them all as numbers of the same fish, in one unit. If they are, give --column "ignore={header}".',
                column_choice("ignore", [header]),
            )


def _differ_in_unit(labels: list[str]) -> bool:
    found = set(map(units.unit_of, labels))
    return len(found) > 1 or "weight" in found


def _differ_in_stage(labels: list[str]) -> bool:
    """As 'Catch' and 'Total run' do. Labels that say anything else are remarks."""
    words = [names.words(label) - {"total"} for label in labels]
    if not all(len(own) == 1 and own <= _STAGES.keys() for own in words):
        return False
    return len({_STAGES[word] for own in words for word in own}) > 1
