"""A table's description, as the menus over its columns show and change it.

Here a description is the mapping of its `[table]`, with one entry in `column` for each column of the sheet.
"""

import re
from collections.abc import Mapping, Sequence
from copy import deepcopy
from typing import Any

from salmon_bayes.errors import InputError

Described = dict[str, Any]
ONE_COLUMN, SEVERAL_COLUMNS, FILTER = ("year", "date"), ("stock", "age"), "where"
# What the menus do not offer, but show, and take away if the column is given another part.
RARE_KEYS = ("species", "brood_year", "smolt_year", "ocean_age", "use", "forecast_year")
ERRORS, RARE = ("cv", "sd", "low", "high"), "rare"
OWN_STOCK = "its own stock"


def as_list(value: Any) -> list[Any]:
    return [] if value is None else list(value) if isinstance(value, list | tuple) else [value]


def part_of(table: Described, name: str) -> tuple[str, str]:
    """What the column holds, and then its age, or the label that it filters by."""
    for entry in table.get("column", []):
        if entry.get("name") == name:
            return entry.get("holds", ""), entry.get("age") or OWN_STOCK * ("stock" in entry)
    for key in (*ONE_COLUMN, *SEVERAL_COLUMNS):
        if name in as_list(table.get(key)):
            return key, ""
    if name in table.get(FILTER, {}):
        return FILTER, " or ".join(as_list(table[FILTER][name]))
    rare = [table.get(key) for key in RARE_KEYS] + [own.get(key) for own in table.get("column", []) for key in ERRORS]
    return RARE * (name in rare), ""


def with_role(table: Described, name: str, role: str, first_label: str) -> Described:
    """A column of numbers keeps its age. A new filter starts with the column's `first_label`."""
    if role == RARE:
        return table
    earlier: Described = next((entry for entry in table.get("column", []) if entry.get("name") == name), {})
    table = _without(table, name)
    if role in ONE_COLUMN:
        table[role] = name
    elif role in SEVERAL_COLUMNS:
        table[role] = [*as_list(table.get(role)), name]
    elif role == FILTER:
        table.setdefault(FILTER, {})[name] = first_label
    elif role:
        kept = {key: value for key, value in earlier.items() if key in ("age", "stock", "missing", "where", *ERRORS)}
        table["column"].append(earlier if earlier.get("holds") == role else {"name": name, "holds": role, **kept})
    return table


def with_detail(table: Described, name: str, detail: str, header: str) -> Described:
    table = deepcopy(table)
    if name in table.get(FILTER, {}):
        table[FILTER][name] = detail
    for entry in table.get("column", []):
        if entry.get("name") == name:
            if not entry.pop("age", None):  # a column of one age keeps the stock that the guess gave it
                entry.pop("stock", None)
            if detail:
                entry |= {"stock": header or name} if detail == OWN_STOCK else {"age": detail}
    return table


def with_key(table: Described, key: str, text: str, letters: Mapping[str, str]) -> Described:
    """`letters` has each name's letter, which still finds the column under other headers."""
    value: Any = text.strip()
    if key == "header":
        table, value = renamed(table, letters), _row_numbers(text)
    elif key == "years_across":  # the columns are different ones then
        table = {own: table[own] for own in ("sheet", "header", "rows") if own in table}
        table, value = table | {"column": [{"name": "count", "holds": "run"}] if text else []}, bool(text)
    elif key == "add":
        value = bool(text)
    elif key == "rows":
        value = [re.sub(r"\s*(-|to)\s*", ":", part) for part in _parts(text)]
    elif key == "missing":
        value = _parts(text)
    return {own: kept for own, kept in table.items() if own != key} | ({key: value} if value else {})


def renamed(table: Described, names: Mapping[str, str]) -> Described:
    def new(name: Any) -> Any:
        return [new(own) for own in name] if isinstance(name, list) else names.get(name, name)

    def entry(keys: Described, naming: Sequence[str]) -> Described:
        keys = {key: new(value) if key in naming else value for key, value in keys.items()}
        return keys | {
            key: {new(n): labels for n, labels in keys[key].items()} for key in (FILTER, "unless") if key in keys
        }

    columns = [entry(own, ("name", *ERRORS)) for own in table.get("column", [])]
    return entry(table, (*ONE_COLUMN, *SEVERAL_COLUMNS, *RARE_KEYS, "fill_down", "remarks")) | {"column": columns}


def _without(table: Described, name: str) -> Described:
    table = deepcopy(table)
    table.get(FILTER, {}).pop(name, None)
    for key in (*ONE_COLUMN, *SEVERAL_COLUMNS, *RARE_KEYS):
        if name in as_list(table.get(key)):
            table[key] = [own for own in as_list(table[key]) if own != name]
    columns = [
        {key: value for key, value in entry.items() if key not in ERRORS or value != name}
        for entry in table.get("column", [])
        if entry.get("name") != name
    ]
    return {key: value for key, value in table.items() if value not in ([], {})} | {"column": columns}


def _parts(text: str) -> list[str]:
    return [part.strip() for part in re.split("[,;]", text) if part.strip()]


def _row_numbers(text: str) -> list[int]:
    if not re.fullmatch(r"\s*(\d{1,7}(\s*(,|and|-)\s*\d{1,7})?)?\s*", text):
        raise InputError("Give one row, as 2, or two, as 2, 3. Give 0 if there are no headers.")
    return [int(number) for number in re.findall(r"\d+", text)]
