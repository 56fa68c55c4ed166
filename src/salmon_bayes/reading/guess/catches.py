"""The description of a table of a river's catches, counts and marked fish."""

from salmon_bayes.reading.cells import names
from salmon_bayes.reading.cells.table import Table
from salmon_bayes.reading.description import FIELD_COUNTS, SHARES
from salmon_bayes.reading.guess import keys
from salmon_bayes.reading.guess.part import Part

FISH = ("killed", "released", *FIELD_COUNTS)
ENDS = ("low", "high")
MEASURES = (*FISH, *SHARES, *(f"{share}_{end}" for share in SHARES for end in ENDS), "effort")
ALSO_HEADED = {"killed": ("kept", "retained", "harvest"), "counted": ("count",), "recaptured": ("recaptures",)}
_NO_MEANING = names.vocabulary("fish number percent n no of")


def holds_catches(table: Table) -> bool:
    """Whether the table has columns that only `abundance` reads."""
    found = {role for role in MEASURES if role in table.chosen or _headed(table, role)}
    return bool(found & {"recaptured", *SHARES}) or ("killed" in found and bool(found & {"released", "counted"}))


def _headed(table: Table, *spellings: str) -> list[int]:
    wanted = {names.squeezed(spelling) for spelling in spellings}
    bare = ["".join(w for w in names.plain(header).split() if w not in _NO_MEANING) for header in table.headers]
    return [column for column, header in enumerate(bare) if header in wanted]


def _candidates(table: Table) -> dict[str, list[int]]:
    """The columns that could hold each measure."""
    found = {role: [table.require_named(header)] for role, header in table.chosen.items() if role in MEASURES}
    for role in (role for role in MEASURES if role not in found):
        columns = _headed(table, role) or _headed(table, *ALSO_HEADED.get(role, ()))
        if free := [column for column in columns if not any(column in own for own in found.values())]:
            found[role] = free
    return found


def _settled(part: Part, found: dict[str, list[int]]) -> dict[str, int]:
    table, others = part.table, part.free()
    for role, columns in found.items():
        if columns[1:]:
            raise part.doubt(f"it has several columns that could be `{role}`: {table.columns(columns)}.", role, columns)
    catches = [column for column in others if part.words(column) & {"harvest", "killed", "caught"}]
    if "killed" not in found and (catches or "released" in found):  # a catch may include the fish that were released
        finding = f"it does not say which fish were killed, and not released: {table.columns(catches or others)}."
        raise part.doubt(finding, "killed", catches or others)
    if not found.keys() & {"killed", "counted", "trapped", "marked"}:
        raise part.doubt(f"it has no killed, counted, trapped or marked: {table.columns()}.", "counted", others)
    return {role: column for role, (column,) in found.items()}


def describe_catches(part: Part) -> None:
    table = part.table
    table.allow_roles(("stock", "year", "age", "ocean_age", "freshwater_age", *MEASURES))
    part.may_hold, found = (*FISH, *SHARES, "effort"), _candidates(table)
    table.used |= {column for columns in found.values() for column in columns}
    year = keys.find_clocks(table).get("year")
    ages = keys.age_columns_of_rows(table) or keys.unnamed_ages(table)
    keys.describe_rows(part, {"year": table.require("year") if year is None else year}, ages)
    measures = _settled(part, found)
    for role, column in measures.items():
        share, _, end = role.rpartition("_")
        if end not in ENDS:
            limits = {end: part.name(measures[f"{role}_{end}"]) for end in ENDS if f"{role}_{end}" in measures}
            part.add(part.column([column], role, **limits))
        elif share not in measures:
            raise part.doubt(f"{table.columns([column])} needs a column `{share}` beside it: the most likely share.")
    keys.describe_remarks(part)
