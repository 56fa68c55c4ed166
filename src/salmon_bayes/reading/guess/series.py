"""The description of a table of spawners, of smolts or of covariates."""

from collections.abc import Sequence
from dataclasses import replace

from salmon_bayes.errors import AmbiguousInput, InputError
from salmon_bayes.reading.apply import apply
from salmon_bayes.reading.cells import names
from salmon_bayes.reading.cells.age_headers import is_measure
from salmon_bayes.reading.cells.ages import TOTAL
from salmon_bayes.reading.cells.headed import text_of
from salmon_bayes.reading.description import Column
from salmon_bayes.reading.guess import keys, roles
from salmon_bayes.reading.guess.part import Part
from salmon_bayes.reading.guess.repeats import check_days
from salmon_bayes.reading.records import COVARIATE

OWN_YEAR = {"spawners": "brood", "smolts": "smolt"}
SMOLT_AGES = tuple(map(str, range(1, 9)))
_EVENTS = {"spawners": "spawning", "smolts": "going to sea", COVARIATE: "return"}
_AGE_WORDS = names.vocabulary("smolts age plus s year number freshwater fw")


def _describe_years(part: Part, role: str) -> None:
    clocks = keys.find_clocks(replace(part.table, layout=None))
    clock = next((own for own in (f"{OWN_YEAR.get(role)}_year", "year") if own in clocks), None)
    if clock is None:
        raise part.doubt(f"it needs a column 'year', with the year of {_EVENTS[role]}. It has: {part.table.columns()}.")
    # A tidy table of returns repeats its spawners for each age.
    ages = keys.age_columns_of_rows(part.table) if role != COVARIATE else {}
    keys.describe_rows(part, {clock: clocks[clock]}, ages)


def describe_series(part: Part, role: str, by_age: bool = False) -> None:
    """The column named for the role; or a lone one, since the user has said what the file holds."""
    table = part.table
    _describe_years(part, role)
    free, ages = part.free(), _smolt_ages(part) if by_age else {}
    could_be = [
        c for c in free if not is_measure(table.headers[c]) and roles.holds_in([table.headers[c]]) in ("count", "run")
    ]
    found = roles.series_columns(part, role) or (could_be if len(free) == 1 and not ages else [])
    if found[1:] or not (found or ages):
        raise part.doubt(f"it needs one column of {role}. Its columns are: {table.columns()}.", role, found or free)
    if found:
        is_tidy = part.description.age or part.description.ocean_age
        part.add(part.column(found, role, age=(TOTAL,) if is_tidy else ()))
    if ages:
        part.add(part.column(list(ages.values()), role, age=tuple(ages)))
    check_days(part, found or list(ages.values()))


def _smolt_ages(part: Part) -> dict[str, int]:
    """Headers such as 'Smolts 1+'; or, if none says smolts, such as '1+' and 'Age 2'."""
    table = part.table
    table.allow_roles(("year", "smolt_year", "stock", "smolts", *SMOLT_AGES))
    if chosen := {age: table.require_named(table.chosen[age]) for age in SMOLT_AGES if age in table.chosen}:
        return chosen
    found = [
        (min(rest), c) for c in part.free() if len(rest := part.words(c) - _AGE_WORDS) == 1 and min(rest) in SMOLT_AGES
    ]
    found = [(age, column) for age, column in found if "smolts" in part.words(column)] or found
    if len(dict(found)) < len(found):
        raise part.doubt(f"two columns are of one smolt age: {table.columns(column for _, column in found)}.")
    return dict(sorted(found))


def describe_covariates(part: Part, headers: Sequence[str] | None = None) -> None:
    """By default, every column of numbers."""
    _describe_years(part, COVARIATE)
    columns = part.free() if headers is None else [part.table.require_named(header) for header in headers]
    if not columns:
        raise InputError(f"{part.table.source} has no column of numbers beside its years.")
    part.add(part.column(columns, COVARIATE))


def describe_beside(part: Part, role: str, counted: Sequence[int]) -> None:
    """The spawners or smolts that a table of returns has. They are optional, so a fault in them is only noted."""
    table, said = part.table, part.description
    found = [column for column in roles.series_columns(part, role) if column not in counted or role in table.chosen]
    is_named = any(
        own.holds == role and own.age in ((), (TOTAL,)) and not (said.age and not own.age) for own in said.column
    )
    if found[1:]:
        table.notes.append(f"{table.source}: {table.columns(found)} could each be the {role}, so none is used.")
    if len(found) != 1 or is_named:
        return
    header, clock, is_tidy = table.headers[found[0]], said.year_of, bool(said.age or said.ocean_age)
    is_of_the_brood = "brood" in names.words(header)
    # The year to which a row's number may belong, the likelier reading first.
    clocks: list[str | None] = [None] * (
        clock in (OWN_YEAR[role], "brood") or (clock == "return" and not is_of_the_brood)
    )
    if (
        is_tidy
        and clock != OWN_YEAR[role]
        and (said.brood_year or said.smolt_year or is_of_the_brood or clock == "brood")
    ):
        clocks = [OWN_YEAR[role], *clocks[: clock != "brood"]]
    try:
        column, bad = optional(part, found[0], role)
    except AmbiguousInput as error:
        table.notes.append(f"{error} Until then, those {role} are not used.")
        return
    for own in (replace(column, year_of=year_of, age=(TOTAL,) * is_tidy) for year_of in clocks):
        if not is_tidy or _is_one_for_each_year(part, own):
            table.notes += [f"{table.source}: left out {role} that are not numbers of fish: {bad}."] * bool(bad)
            part.add(own)
            return
    table.left_out[found[0]] = f"it does not give one number for each year of {_EVENTS[role]}"
    if role in table.chosen:
        raise InputError(f"{table.source}: '{header}' cannot be the {role}, since {table.left_out[found[0]]}.")


def _is_one_for_each_year(part: Part, column: Column) -> bool:
    try:
        records = apply(replace(part.table, problems=[], notes=[]), replace(part.description, column=(column,)))
    except InputError:
        return False
    return not records.frame.empty and records.refused.keys() <= part.refused.keys()


def optional(part: Part, column: int, holds: str) -> tuple[Column, str]:
    """A column whose bad cells are taken as blank, and their places."""
    trial = replace(part.table, problems=[], used=set(), notes=[])
    trial.values(column)
    missing = tuple(dict.fromkeys(text_of(trial.rows[problem.index][column]) for problem in trial.problems))
    return part.column([column], holds, missing=missing), ", ".join(
        problem.cell.place for problem in trial.problems[:3]
    )
