"""Which columns of a table hold a river's catches, counts and marked fish."""

import numpy as np
import pandas as pd

from salmon_bayes.errors import AmbiguousInput, column_choice
from salmon_bayes.reading.cells import names
from salmon_bayes.reading.cells.summaries import drop_summaries
from salmon_bayes.reading.cells.table import Table

FISH = ("killed", "released", "counted", "trapped", "marked", "examined", "recaptured")
SHARES = tuple(f"{share}{end}" for share in ("seen", "catch_share") for end in ("", "_low", "_high"))
MEASURES = (*FISH, *SHARES, "effort")
ALSO_HEADED = {"killed": ("kept", "retained", "harvest"), "counted": ("count",), "recaptured": ("recaptures",)}
_NO_MEANING = names.vocabulary("fish number percent n no of")


def holds_catches(table: Table) -> bool:
    """Whether the table has a column that only `abundance` reads."""
    own = ("killed", "released", "recaptured", "seen", "catch_share")
    return any(role in table.chosen or _headed(table, role) for role in own)


def _headed(table: Table, *spellings: str) -> list[int]:
    wanted = {names.squeezed(spelling) for spelling in spellings}
    bare = ["".join(w for w in names.plain(header).split() if w not in _NO_MEANING) for header in table.headers]
    return [column for column, header in enumerate(bare) if header in wanted]


def measure_columns(table: Table) -> dict[str, int]:
    found = {role: table.require_named(header) for role, header in table.chosen.items() if role in MEASURES}
    for role in (role for role in MEASURES if role not in found):
        columns = _headed(table, role) or _headed(table, *ALSO_HEADED.get(role, ()))
        columns = [column for column in columns if column not in found.values()]
        if columns[1:]:
            raise _question(table, role, columns, f"has several columns that could be `{role}`")
        if columns:
            found[role] = columns[0]
    if "killed" not in found:
        catches = [
            column
            for column, header in enumerate(table.headers)
            if column not in found.values() and names.words(header) & {"harvest", "killed", "caught"}
        ]
        # A catch may or may not include the fish that were released.
        if catches or "released" in found:
            others = [column for column in range(len(table.headers)) if column not in found.values()]
            raise _question(table, "killed", catches or others, "does not say which fish were killed, and not released")
    if not found.keys() & {"killed", "counted", "trapped", "marked"}:
        raise _question(table, "counted", list(range(len(table.headers))), "has no killed, counted, trapped or marked")
    return found


def _question(table: Table, role: str, columns: list[int], trouble: str) -> AmbiguousInput:
    return AmbiguousInput(
        f"{table.source} {trouble}. It has {table.columns(columns)}. Rename one, or give --column {role}=HEADER.",
        column_choice(role, (table.headers[column] for column in columns)),
    )


def catches_of(table: Table) -> pd.DataFrame:
    """A row for each of the table's, with `stock`, `year`, `age` and the measures that it has."""
    table.allow_roles(("stock", "year", "age", *MEASURES))
    measures = measure_columns(table)
    year, stock, age = table.require("year"), table.find("stock"), table.find("age", "ocean_age")
    if age is None and (sizes := _headed(table, "size", "group")):
        age = sizes[0]
        table.roles[age] = "age"
    drop_summaries(table, year, age)
    rows = pd.DataFrame({"year": table.years(year)})
    rows.insert(0, "stock", "" if stock is None else table.labels(stock))
    rows["age"] = "" if age is None else table.labels(age, required=False)
    for role, column in measures.items():
        table.roles[column] = role
        rows[role] = table.shares(column) if role in SHARES else table.values(column, 0, np.inf)
    return rows
