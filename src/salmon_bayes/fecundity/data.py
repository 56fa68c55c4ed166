"""A table of fish, or of printed regressions."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from salmon_bayes.errors import AmbiguousInput, InputError, column_choice, listing, unknown
from salmon_bayes.fecundity.biology import CENTIMETRES
from salmon_bayes.fecundity.classical import slope_se
from salmon_bayes.reading.cells import names
from salmon_bayes.reading.cells.source import Reading, Source, read_table
from salmon_bayes.reading.cells.summaries import drop_summaries
from salmon_bayes.reading.cells.table import Table

ROLES = ("length", "eggs", "group")
ONE_GROUP = "all"
FEWEST_FISH = 5
MOST_GROUPS = 500
LONGEST_IN_CM = 150
_INCHES = re.compile(r"\b(in$|inch|pouces)")
# Words for a part of a fish's eggs, and for the columns that show that there is more.
_PARTS = [
    (re.compile(rf"\b({part})\b"), re.compile(rf"\b({rest})\b"))
    for part, rest in (
        ("eyed|live|viable|good", "dead|picks?|picked|pickoff|morts?|blanks?|bad|unfertili[sz]ed|loss"),
        ("spawned|stripped|taken", "retained|residual|remaining"),
        ("counted", "sub ?sample"),
        ("left|right", "(left|right) (ovary|skein|eggs)"),
    )
]
SUBSAMPLE = 2  # eggs this many times fewer than another column's may be only a part
UNIT_SLIP = 4  # a length this many times the median, or as much below, is in another unit


@dataclass(frozen=True)
class Fecundity:
    """`table` has group, length and eggs; or, if `printed`, group, n, slope, intercept, slope_se and length."""

    table: pd.DataFrame
    printed: bool
    unit: str
    groups_without_fish: list[str]
    notes: list[str]


def likely_unit(length: float) -> str:
    return "mm" if length > LONGEST_IN_CM else "cm"


def read_fecundity(source: Source, reading: Reading | None = None, unit: str | None = None) -> Fecundity:
    if unit is not None and unit not in CENTIMETRES:
        raise unknown("length unit", unit, CENTIMETRES)
    return fecundity_of(read_table(source, reading), unit)


def fecundity_of(table: Table, unit: str | None = None) -> Fecundity:
    table.allow_roles(ROLES)
    printed = table.named("slope") is not None and table.named("intercept") is not None
    if printed and table.find("length") is None:
        raise InputError(f"{table.source} needs a column mean_length: about how long the sampled fish were.")
    length, group = table.require("length"), table.find("group")
    drop_summaries(table, length, groups_are_data=True)
    groups = [ONE_GROUP] * len(table.rows) if group is None else table.labels(group)
    if len(set(groups)) > MOST_GROUPS:
        raise InputError(f"{table.source} has more than the limit of {MOST_GROUPS} groups. Check the group column.")
    lengths = table.values(length, positive=True)
    check_one_unit(table, length, lengths)
    values = _regressions(table, groups, length) if printed else {"eggs": _eggs(table)}
    table.check()

    frame = pd.DataFrame({"group": groups, "length": lengths, **values}).dropna()
    if blank := [table.row_numbers[row] for row in sorted(set(range(len(groups))) - set(frame.index))]:
        table.notes.append(f"{table.source}: left out rows with no length or no eggs: {listing(blank, 8)}.")
    if not printed and len(spent := frame.index[frame["eggs"] == 0]):
        rows = listing((table.row_numbers[row] for row in spent), 8)
        table.notes.append(
            f"{table.source}: left out {len(spent)} fish with 0 eggs, as spent or not counted: rows {rows}."
        )
        frame = frame.drop(spent)
    if not printed and len(frame) < FEWEST_FISH:
        raise InputError(f"{table.source} has too few fish to fit: {len(frame)}. Enter at least {FEWEST_FISH}.")
    if _INCHES.search(names.plain(table.headers[length])):
        raise InputError(f"{table.source}: '{table.headers[length]}' is in inches. Give the lengths in cm or mm.")
    typical = float(frame["length"].median())
    stated = unit or names.unit_of(table.headers[length])
    if stated and not 5 <= typical * CENTIMETRES[stated] <= 250:
        raise InputError(
            f"{table.source}: the lengths are said to be in {stated}, but their median is {typical:g}. "
            f"Correct the header, or give --length-unit {likely_unit(typical)}."
        )
    unit = stated or likely_unit(typical)
    how = f"in {unit}" if stated else f"assumed to be in {unit} from their size (--length-unit changes this)"
    what = f"{len(frame):,} {'printed regressions' if printed else 'fish'}"
    in_groups = "" if group is None else f" in groups {listing(frame['group'].unique(), 8)}"
    table.describe(f"{what}{in_groups}; lengths in '{table.headers[length]}', {how}")
    without = [name for name in dict.fromkeys(groups) if name not in set(frame["group"])]
    return Fecundity(frame.reset_index(drop=True), printed, unit, without, table.notes)


def _eggs(table: Table) -> np.ndarray:
    """Eggs are often counted in a part of the ovary, and the fish's own number stands in another column."""
    column = table.require("eggs")
    eggs = table.values(column)
    _check_whole_clutch(table, column)
    for other, header in enumerate(table.headers):
        if "eggs" not in table.chosen and other != column and names.role_of(header) == "eggs":
            rivals = table.peek(other)
            if (rivals > SUBSAMPLE * eggs).sum() > np.isfinite(eggs).sum() / 2:
                raise AmbiguousInput(
                    f"{table.source}: '{header}' is far larger than '{table.headers[column]}', which may be a "
                    f'subsample. Choose one, as in --column "eggs={header}".',
                    column_choice("eggs", [header, table.headers[column]]),
                )
    return eggs


def _check_whole_clutch(table: Table, column: int) -> None:
    """Hatcheries count the eggs that lived, or were stripped, apart from the rest."""
    texts = [names.plain(names.spaced(header)) for header in table.headers]
    header = table.headers[column]
    for part, rest in _PARTS:
        if not part.search(texts[column]):
            continue
        others = [c for c, text in enumerate(texts) if c != column and rest.search(text) and table.is_numeric(c)]
        if others and "eggs" not in table.chosen:
            raise AmbiguousInput(
                f"{table.source}: beside {table.columns(others)}, '{header}' seems to be only a part of each fish's "
                f'eggs. Add a column "fecundity" with all of them. If it is the whole, give --column "eggs={header}".',
                column_choice("eggs", [header]),
            )
        if others or "eyed" in texts[column]:
            table.notes.append(f"{table.source}: if '{header}' is only a part of the eggs, the fecundity is too low.")
            return


def check_one_unit(table: Table, column: int, lengths: np.ndarray) -> None:
    if np.isfinite(lengths).any():
        middle = float(np.nanquantile(lengths, 0.5, method="lower"))
        for row in np.flatnonzero((lengths > middle * UNIT_SLIP) | (lengths < middle / UNIT_SLIP)).tolist():
            table.complain(
                row,
                column,
                f"{lengths[row]:g} is far from the usual {middle:g}. Enter every length in one unit, mm or cm.",
            )


def _regressions(table: Table, groups: list[str], length: int) -> dict[str, np.ndarray]:
    precision = next((name for name in ("slope_se", "f", "r") if table.named(name) is not None), None)
    if precision is None:
        raise InputError(f"{table.source} needs a column slope_se, f or r to say how well each slope is known.")
    ranges = {"n": (FEWEST_FISH, 1e7), "slope": (0.01, 20), "intercept": (-200, 200)}
    ranges[precision] = (1e-6, 0.999999 if precision == "r" else 1e9)
    values = {name: table.values(table.require_named(name), *limits) for name, limits in ranges.items()}
    for column in (length, *map(table.require_named, ranges)):
        table.labels(column)  # a regression needs every one of its numbers
    table.refuse_repeats(groups, table.find("group") or 0, "group")
    given = {precision: values.pop(precision)}
    return values | {"slope_se": slope_se(values["slope"], values["n"], **given)}
