"""What a table is, as the user says it or the guesser writes it. Each key stands once, with its check and help."""
# ruff: noqa: RUF009 (`_key` makes a field)

import math
import os
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields
from numbers import Real
from pathlib import Path
from typing import Any, TypeVar

import pandas as pd

from salmon_bayes.errors import InputError, listing
from salmon_bayes.reading.cells import text
from salmon_bayes.reading.cells.ages import NOTATIONS, TOTAL
from salmon_bayes.reading.cells.days import DAY_OF_YEAR, ORDERS
from salmon_bayes.reading.cells.source import is_toml

OPEN = "?"  # in a draft, a choice that the user has yet to make
FISH = ("run", "spawners", "harvest", "index", "count", "recruits", "smolts", "eggs", "released")
FIELD_COUNTS = ("counted", "trapped", "marked", "examined", "recaptured")
SHARES = ("catch_share", "seen")
HOLDS = (*FISH, "age_sample", "aged", "covariate", "killed", *FIELD_COUNTS, *SHARES, "effort")
CLOCKS = ("return", "brood", "smolt")
UNITS = {"fish": 1, "hundreds": 100, "thousands": 1000, "millions": 1_000_000}
Names = tuple[str, ...]


def _text(value: Any) -> str:
    if isinstance(value, bool) or not isinstance(value, str | Real):
        raise ValueError("should be text in quotation marks")
    return value.strip() if isinstance(value, str) else f"{value:.15g}"


def _names(value: Any) -> Names:
    return tuple(map(_text, value if isinstance(value, list | tuple) else [value]))


def _labels(value: Any, each: Callable[[Any], Any] = _names) -> dict[str, Any]:
    if not isinstance(value, Mapping):
        raise ValueError('should be in braces, as in { Gear = "Rod" }')
    return {str(key): each(str(own) if isinstance(own, bool) else own) for key, own in value.items()}


def _whole(value: Any) -> int:
    if isinstance(value, bool) or not isinstance(value, int) or abs(value) > 10**7:
        raise ValueError("should be a whole number")
    return value


def _header(value: Any) -> tuple[int, ...]:
    return tuple(sorted(map(_whole, value if isinstance(value, list | tuple) else [value])))


def _positive(value: Any) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float) or not 0 < value < math.inf:
        raise ValueError("should be a number above 0")
    return value


def _probability(value: Any) -> float:
    if _positive(value) >= 1:
        raise ValueError("should be below 1, as in 0.95")
    return value


def _switch(value: Any) -> bool:
    if not isinstance(value, bool):
        raise ValueError("should be true or false")
    return value


def _ranges(value: Any) -> Names:
    if not all(re.fullmatch(r"\d+|\d* *: *\d*", own) for own in _names(value)):
        raise ValueError('should be a number, or a range such as "4:52" or "4:"')
    return _names(value)


def is_within(number: int, ranges: Names) -> bool:
    ends = ((own.split(":")[0].strip(), own.split(":")[-1].strip()) for own in ranges)
    return any(int(first or 0) <= number <= int(last or number) for first, last in ends)


def _key(check: Any, about: str, default: Any = None) -> Any:
    """`check` converts a value, or lists the valid ones."""
    return field(default_factory=lambda: default, metadata={"check": check, "about": about})


@dataclass(frozen=True)
class Column:
    """One or several columns of numbers. `age` and `stock` have one entry for all of them, or one for each."""

    name: Names = _key(_names, 'a header, or a letter such as "$D"; a list of one age and stock is added up', ())
    holds: str = _key(HOLDS, "what its numbers are; run is before fishing, and count is unsaid", "")
    age: Names = _key(_names, "the age of the fish in each", ())
    stock: Names = _key(_names, "the stock in each", ())
    each: str | None = _key(("age", "stock"), "what each of the headers names")
    where: Mapping[str, Names] = _key(_labels, "only these rows", {})
    year_of: str | None = _key(CLOCKS, "the year that these numbers belong to")
    shift: int = _key(_whole, "years to add to the row's year", 0)
    times: float | None = _key(_positive, "fish for each unit; the numbers are multiplied")
    unit: str | None = _key(tuple(UNITS), "the numbers, and the results, stay in this unit")
    females: bool = _key(_switch, "only females were counted", False)
    out_of: float | None = _key(_positive, "the shares of all ages, listed or not, add up to this")
    missing: Names = _key(_names, "cells that stand for no count", ())
    cv: str | None = _key(_text, "the column of its CV")
    sd: str | None = _key(_text, "the column of its standard error")
    low: str | None = _key(_text, "the column of its lower limit")
    high: str | None = _key(_text, "the column of its upper limit")


@dataclass(frozen=True)
class Description:
    """One `[table]`. Rows are numbered as in a spreadsheet."""

    file: Any = _key(lambda value: value, "the table, relative to this file")
    sheet: Names = _key(_names, "the sheet; of several, each is a stock", ())
    header: tuple[int, ...] = _key(_header, "the row or rows of headers; 0 for none", ())
    rows: Names = _key(_ranges, 'the rows of data; "4:" takes next year\'s too', ())
    skip: Names = _key(_ranges, "rows to leave out; check them when rows are added", ())
    where: Mapping[str, Names] = _key(_labels, "only rows with these labels", {})
    unless: Mapping[str, Names] = _key(_labels, "leave out rows with these labels", {})
    fill_down: Names = _key(_names, "a blank in these columns is the cell above it", ())
    replace: Mapping[str, str] = _key(lambda value: _labels(value, _text), "cells to read as something else", {})
    strip: Names = _key(_names, "footnote marks to take off numbers", ())
    blocks: bool = _key(_switch, 'a row with only a name heads a block; the column "block" holds it', False)
    years_across: bool | str = _key(
        lambda value: value if isinstance(value, bool) else _text(value), "the headers are years", False
    )
    labels: Names = _key(_names, "with years across: the labels that become the names of columns", ())
    name: str | None = _key(_text, "the name of the one stock")
    stock: Names = _key(_names, "the column or columns that name the stock", ())
    species: str | None = _key(_text, "the column of species")
    year: str | None = _key(_text, "the column of years")
    date: str | None = _key(_text, "the column of days")
    month: str | None = _key(_text, "the column of months, where `date` has only the day of the month")
    dates: str | None = _key((*ORDERS, DAY_OF_YEAR), "how a date such as 1/6, or 152, is meant")
    year_of: str | None = _key(CLOCKS, "the years are of return, of the brood, or of going to sea as a smolt")
    brood_year: str | None = _key(_text, "a further column, of brood years")
    smolt_year: str | None = _key(_text, "a further column, of smolt years")
    years: Names = _key(_ranges, "only these years", ())
    age: Names = _key(_names, "the column of ages; or those of freshwater and ocean age", ())
    ocean_age: str | None = _key(_text, "the column of winters at sea")
    age_notation: str | None = _key(NOTATIONS, "how an age such as 4.2 is meant")
    add: bool = _key(_switch, "rows of one stock, year and age are added up", False)
    partial_sums: bool = _key(_switch, "whether a sum stands when one of its cells is blank", True)
    times: float | None = _key(_positive, "fish for each unit; the numbers are multiplied")
    unit: str | None = _key(tuple(UNITS), "the numbers, and the results, stay in this unit")
    decimal: str | None = _key(("point", "comma"), "the decimal mark")
    missing: Names = _key(_names, "cells that stand for no count", ())
    interval: float = _key(_probability, "the probability between low and high", 0.95)
    use: str | None = _key(_text, "rows with 0 or no in this column are left out")
    remarks: Names = _key(_names, 'columns that mark rows as "partial" or "not counted"', ())
    forecast_year: str | None = _key(_text, "the column that gives the year to forecast")
    column: tuple[Column, ...] = ()

    @property
    def has_age_rows(self) -> bool:
        return bool(self.age or self.ocean_age)

    @property
    def all_ages(self) -> Names:
        """The `age` of a column that has one number for each year."""
        return (TOTAL,) if self.has_age_rows else ()


Keys = TypeVar("Keys", Column, Description)


def _checked(kind: type[Keys], given: Any, place: str) -> Keys:
    if not isinstance(given, Mapping):
        raise InputError(f"{place} should be a table of keys.")
    known, values = {own.name: own for own in fields(kind)}, dict[str, Any]()
    for key, value in given.items():
        if key not in known:
            raise InputError(f"{place} has an unknown key '{key}'. Valid keys: {listing(known, 60)}.")
        if key == "column":
            entries = enumerate(value if isinstance(value, list | tuple) else [value], start=1)
            values[key] = tuple(_checked(Column, own, f"{place}, column {number}") for number, own in entries)
            continue
        check = known[key].metadata["check"]
        try:
            if isinstance(value, str) and value == OPEN and key not in ("missing", "strip"):
                raise ValueError("is still an open choice. Put one of its candidates in place of the ?, or remove it")
            if isinstance(check, tuple) and (not isinstance(value, str) or value not in check):
                raise ValueError(f"should be one of {listing(check)}, not '{value}'")
            values[key] = value if isinstance(check, tuple) else check(value)
        except ValueError as error:
            raise InputError(f"{place}: '{key}' {error}.") from None
    needed = ("holds",) if kind is Column else ("file", "column")
    if absent := [key for key in needed if key not in values or values[key] is None]:
        raise InputError(f"{place} needs {listing('[[table.column]]' if k == 'column' else repr(k) for k in absent)}.")
    return kind(**values)


def descriptions_in(source: Any) -> list[Description]:
    """Each `[table]` of a TOML file or a mapping; none if `source` is a table itself, or other TOML."""
    if isinstance(source, Description):
        return [source]
    if isinstance(source, Mapping):
        name, folder, content = "The description", Path(), source if "table" in source else {"table": source}
    elif is_toml(source):
        name, folder, content = Path(source).name, Path(source).parent, text.read_toml(Path(source))
    else:
        return []
    if "table" not in content:
        return []
    if others := [key for key in content if key != "table"]:
        raise InputError(f"{name} describes a table, so it cannot also have {listing(map(repr, others))}.")
    found = []
    for given in content["table"] if isinstance(content["table"], list) else [content["table"]]:
        file = given.get("file") if isinstance(given, Mapping) else None
        if isinstance(file, str | os.PathLike):
            given = {**given, "file": folder / Path(str(file).replace("\\", "/")).expanduser()}
        elif not isinstance(file, pd.DataFrame | None):
            raise InputError(f"{name}: 'file' should be a path in quotation marks.")
        found.append(_checked(Description, given, name))
    return found
