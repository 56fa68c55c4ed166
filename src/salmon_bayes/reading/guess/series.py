"""The description of a table of spawners, of smolts or of covariates."""

from collections.abc import Sequence
from dataclasses import replace

from salmon_bayes.errors import AmbiguousInput, InputError
from salmon_bayes.reading.apply import apply
from salmon_bayes.reading.cells import names
from salmon_bayes.reading.cells.age_headers import is_measure
from salmon_bayes.reading.cells.ages import TOTAL
from salmon_bayes.reading.cells.headed import text_of
from salmon_bayes.reading.description import Column, Description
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
    found = roles.series_columns(part, role)
    if not (found or ages) and len(free) == 1:
        header = table.headers[free[0]]
        found = free if not is_measure(header) and roles.holds_in([header]) in ("count", "run") else []
    if found[1:] or not (found or ages):
        raise part.doubt(f"it needs one column of {role}. Its columns are: {table.columns()}.", role, found or free)
    if found:
        part.add(part.column(found, role, age=part.description.all_ages))
    if ages:
        part.add(part.column(list(ages.values()), role, age=tuple(ages)))
    check_days(part, found or list(ages.values()))


def _smolt_ages(part: Part) -> dict[str, int]:
    """Headers such as 'Smolts 1+'; or, if none says smolts, such as '1+' and 'Age 2'."""
    table = part.table
    table.allow_roles(("year", "smolt_year", "stock", "smolts", *SMOLT_AGES))
    if chosen := {age: table.require_named(table.chosen[age]) for age in SMOLT_AGES if age in table.chosen}:
        return chosen
    rests = {column: " ".join(part.words(column) - _AGE_WORDS) for column in part.free()}
    found = [(age, column) for column, age in rests.items() if age in SMOLT_AGES]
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
    yearly = [(TOTAL,)] if said.age else [(TOTAL,), ()]
    is_named = any(own.holds == role and own.age in yearly for own in said.column)
    if found[1:]:
        table.notes.append(f"{table.source}: {table.columns(found)} could each be the {role}, so none is used.")
    if len(found) != 1 or is_named:
        return
    header = table.headers[found[0]]
    try:
        column, bad = optional(part, found[0], role)
    except AmbiguousInput as error:
        table.notes.append(f"{error} Until then, those {role} are not used.")
        return
    for year_of in _likely_years(said, role, "brood" in names.words(header)):
        own = replace(column, year_of=year_of, age=said.all_ages)
        if not said.has_age_rows or _is_one_for_each_year(part, own):
            if bad:
                table.notes.append(f"{table.source}: left out {role} that are not numbers of fish: {bad}.")
            part.add(own)
            return
    table.left_out[found[0]] = f"it does not give one number for each year of {_EVENTS[role]}"
    if role in table.chosen:
        raise InputError(f"{table.source}: '{header}' cannot be the {role}, since {table.left_out[found[0]]}.")


def _likely_years(said: Description, role: str, is_of_the_brood: bool) -> list[str | None]:
    """The kinds of year that a row's spawners or smolts may belong to, the likelier first. None is the row's own."""
    clock, own = said.year_of, OWN_YEAR[role]
    of_the_row: list[str | None] = []
    if clock in (own, "brood") or (clock == "return" and not is_of_the_brood):
        of_the_row = [None]
    if not said.has_age_rows or clock == own:
        return of_the_row
    if clock == "brood":
        return [own]
    return [own, *of_the_row] if said.brood_year or said.smolt_year or is_of_the_brood else of_the_row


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
    places = ", ".join(problem.cell.place for problem in trial.problems[:3])
    return part.column([column], holds, missing=missing), places
