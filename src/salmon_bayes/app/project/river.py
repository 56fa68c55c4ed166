"""The forms -> the table of river.toml."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any

from salmon_bayes.app.project import quantities
from salmon_bayes.app.project.facts import Facts
from salmon_bayes.app.project.fields import Field
from salmon_bayes.app.project.forecast import forecast_table
from salmon_bayes.app.project.keys import (
    FISH_PER_COUNT,
    FIT,
    FIT_FOLDER,
    FIT_POINT,
    FIT_SHARE,
    FIT_UNIT,
    LIMIT_KIND,
    MORE,
    SAMPLES,
    SPARED,
    UNITS,
)
from salmon_bayes.app.project.paths import checked_paths
from salmon_bayes.app.project.settings import Table, more_of, put
from salmon_bayes.app.project.shape import Shape
from salmon_bayes.app.project.state import FormError, Project, without_blanks
from salmon_bayes.errors import InputError
from salmon_bayes.reading.toml import read_spec
from salmon_bayes.spawning.river.requirement import Requirement


def river_table(project: Project, facts: Facts, shape: Shape) -> Table:
    """Raises a `FormError` for fields that are blank or unreadable."""
    river: Table = {"name": project.usual_name, "requirement": {}} | more_of(project)
    if shape.limit == FIT:
        river["requirement"] |= _fitted_limit(project, river["requirement"])
    if shape.has_forecast:
        river["returns"] = river.get("returns", {}) | forecast_table(project, facts)
        if project[FISH_PER_COUNT] in UNITS:
            river["returns"]["fish_per_count"] = int(project[FISH_PER_COUNT])
    if project[SAMPLES] and shape.in_eggs:
        put(river, ("samples", "file"), project[SAMPLES])
    river.setdefault("groups", {group: {} for group in shape.groups})
    problems = {} if shape.limit else {LIMIT_KIND: "Say how the limit is set."}
    for field in shape:
        try:
            if (value := _value(project, field, shape)) is not None:
                put(river, field.place, value)
        except InputError as error:
            problems[field.key] = str(error)
    fished = [group for group in shape.groups if not project[SPARED + group]]
    if not fished:
        problems[SPARED] = "Tick at least one age that is fished."
    elif len(fished) < len(shape.groups):
        put(river, ("fishery", "groups"), fished)
    if problems:
        raise FormError(problems)
    return river


def number_at(project: Project, key: str, whole: bool = False, share: bool = False) -> float | None:
    """A field that takes one number, with no doubt about it."""
    if not project[key].strip():
        return None
    with suppress(InputError):
        number = quantities.parse(project[key], share)
        if not isinstance(number, dict) and number and (isinstance(number, int) or not whole):
            return number
    raise FormError({key: "Write one share, as 80%." if share else f"Write one {'whole ' * whole}number above 0."})


def _fitted_limit(project: Project, stated: Table) -> Table:
    unit = project[FIT_UNIT] if project["limit/file"] else project[FISH_PER_COUNT]
    multiplier = number_at(project, FIT_SHARE, share=True) or 1
    fish_per_count = int(unit) if unit in UNITS else 1
    multiplier *= fish_per_count
    if "multiplier" in stated and not project[FIT_SHARE]:
        if fish_per_count > 1 and isinstance(stated["multiplier"], int | float) and stated["multiplier"] < 10:
            raise FormError({MORE: f"The multiplier must include the file's unit: multiply it by {fish_per_count:,}."})
        multiplier = 0
    if multiplier == 1:
        multiplier = 0
    return without_blanks({FIT: FIT_FOLDER, "point": project[FIT_POINT], "multiplier": multiplier})


def _value(project: Project, field: Field, shape: Shape) -> Any:
    if text := project[field.key].strip():
        return text if field.kind == "text" else quantities.parse(text, share=field.kind == "share")
    if field.missing and field.key not in shape.given:
        raise InputError(field.missing)
    return None


def beside_fields(message: str, shape: Shape) -> Mapping[str, str]:
    """The lines of a message about river.toml, each by the key of the field that it names."""
    problems = {}
    for line in message.splitlines():
        for field in shape:
            name = ".".join(field.place)
            _, named, rest = line.partition(f"'{name}")
            if named and rest[:1] in ("'", "."):
                problem = rest.partition("': ")[2] or line
                problems[field.key] = problem[0].upper() + problem[1:]
            elif "_" in field.place[-1] and f" {field.place[-1]}" in line:
                problem = line.rpartition("': ")[2].replace(field.place[-1], "this").strip()
                problems[field.key] = problem[0].upper() + problem[1:]
    return problems


def limit_sentence(project: Project, shape: Shape) -> str:
    """A typed limit as it is understood. Blank until it is complete."""
    try:
        table: Table = {"requirement": {}} | more_of(project)
        for field in shape.of_limit():
            if (value := _value(project, field, shape)) is not None:
                put(table, field.place, value)
        checked_paths(table["requirement"], Requirement, ())
        return read_spec(table["requirement"], Requirement).sentence()
    except InputError:
        return ""
