"""The forms -> the table of river.toml."""

import math
from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import Any

from salmon_bayes.app.project import quantities, units
from salmon_bayes.app.project.facts import Facts
from salmon_bayes.app.project.fields import FEWEST_EGGS, SEEN, Field
from salmon_bayes.app.project.forecast import forecast_table
from salmon_bayes.app.project.keys import (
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
from salmon_bayes.app.project.settings import Table, more_of, put, value_at
from salmon_bayes.app.project.shape import Shape
from salmon_bayes.app.project.state import FormError, Project, without_blanks
from salmon_bayes.errors import InputError
from salmon_bayes.inference.uncertain import PositiveShare, Uncertain
from salmon_bayes.reading.toml import Spec, read_spec

AS_NUMBERS = "Write the whole number, as 3,500 or 0.63 million."


def requirement_table(project: Project, facts: Facts, shape: Shape) -> Table:
    """The limit, for the step that sets it and for the advice alike."""
    if not shape.limit:
        raise FormError({LIMIT_KIND: "Say how the limit is set."})
    river: Table = {"requirement": more_of(project).get("requirement", {})}
    if shape.limit == FIT:
        river["requirement"] |= _fitted_limit(project, facts, river["requirement"])
    if problems := _fill(river, project, shape.of_limit(), shape):
        raise FormError(problems)
    requirement = river["requirement"]
    if shape.limit == "area" and (eggs := _middle(requirement["area"]) * _middle(requirement["density"])) < FEWEST_EGGS:
        raise FormError({shape.of_limit()[0].key: f"That makes {eggs:,.10g} eggs, which is too few. {AS_NUMBERS}"})
    return requirement


def river_table(project: Project, facts: Facts, shape: Shape) -> Table:
    """Raises a `FormError` for fields that are blank or unreadable."""
    river: Table = {"name": project.usual_name, "requirement": {}} | more_of(project)
    problems = {}
    try:
        river["requirement"] = requirement_table(project, facts, shape)
    except FormError as error:
        problems = error.problems
    if shape.has_forecast:
        river["returns"] = river.get("returns", {}) | forecast_table(project, facts)
    if project[SAMPLES] and shape.in_eggs:
        put(river, ("samples", "file"), project[SAMPLES])
    river.setdefault("groups", {group: {} for group in shape.groups})
    problems |= _fill(river, project, [field for field in shape if field not in shape.of_limit()], shape)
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


def share_seen(project: Project) -> Uncertain | None:
    """The share of the run that is counted, once it is typed readably."""
    with suppress(InputError):
        if text := project[SEEN.key].strip():
            return read_spec({"share": quantities.parse(text, share=True)}, _Seen).share
        if share := value_at(more_of(project), SEEN.place):
            return read_spec({"share": share}, _Seen).share
    return None


class _Seen(Spec):
    share: PositiveShare


def unit_of_fit(project: Project, facts: Facts) -> float:
    if not project["limit/file"]:
        return units.fish_per_count(project, facts)
    return int(project[FIT_UNIT]) if project[FIT_UNIT] in UNITS else 1


def _fitted_limit(project: Project, facts: Facts, stated: Table) -> Table:
    fish_per_count = unit_of_fit(project, facts)
    multiplier = (number_at(project, FIT_SHARE, share=True) or 1) * fish_per_count
    if "multiplier" in stated and not project[FIT_SHARE]:
        if fish_per_count > 1 and isinstance(stated["multiplier"], int | float) and stated["multiplier"] < 10:
            raise FormError({MORE: f"The multiplier must include the file's unit: multiply it by {fish_per_count:,}."})
        multiplier = 0
    if multiplier == 1:
        multiplier = 0
    return without_blanks({FIT: FIT_FOLDER, "point": project[FIT_POINT], "multiplier": multiplier})


def _fill(river: Table, project: Project, own: Iterable[Field], shape: Shape) -> dict[str, str]:
    """Put these fields into the table. Returns their problems."""
    problems = {}
    for field in own:
        try:
            if text := project[field.key].strip():
                put(river, field.place, _value(field, text))
            elif field.missing and field.key not in shape.given:
                problems[field.key] = field.missing
        except InputError as error:
            problems[field.key] = str(error)
    return problems


def _value(field: Field, text: str) -> Any:
    if field.kind == "text":
        return text
    value = quantities.parse(text, share=field.kind == "share")
    if _middle(value) < field.least:
        raise InputError(f"That is read as {_middle(value):,.10g}, which is too few. {AS_NUMBERS}")
    return value


def _middle(quantity: Any) -> float:
    """Infinite for what is no quantity, which the library then explains."""
    with suppress(InputError):
        return read_spec(quantity if isinstance(quantity, dict) else {"mean": quantity, "sd": 0}, Uncertain).centre
    return math.inf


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
