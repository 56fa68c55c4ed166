"""The forms -> the tables of forecast.toml and river.toml."""

import tomllib
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from salmon_bayes.app.project import fields, quantities
from salmon_bayes.app.project.facts import Facts
from salmon_bayes.app.project.fields import Field, Place
from salmon_bayes.app.project.paths import checked_paths
from salmon_bayes.app.project.state import STOCK, FormError, Project, without_blanks
from salmon_bayes.errors import InputError
from salmon_bayes.forecast.spec import ForecastSpec
from salmon_bayes.reading.toml import read_spec
from salmon_bayes.spawning.river.requirement import Requirement
from salmon_bayes.spawning.river.spec import EVERY_GROUP

Table = dict[str, Any]
MORE, LIMIT_KIND, TOGETHER, SPARED = "river/more", "limit/kind", "river/together", "river/spared/"
FISH_PER_COUNT, SAMPLES = "returns/fish_per_count", "samples/file"
FIT, FIT_FOLDER = "fit", "limit"
FIT_POINT, FIT_SHARE, FIT_UNIT = "river/fit_point", "river/fit_share", "limit/fish_per_count"
UNITS = {"1000": "Thousands of fish", "1000000": "Millions of fish"}
MOST_AGES_APART = 4


def more_of(project: Project) -> Table:
    """What the forms have no field for, kept as TOML."""
    try:
        more = tomllib.loads(project[MORE])
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise FormError({MORE: f"The further settings are not valid TOML: {error}."}) from None
    for key in ("returns", "requirement", "fishery", "groups"):
        if not isinstance(more.get(key, {}), dict):
            raise FormError({MORE: f"In the further settings, write {key} as a table: [{key}]."})
    return more


def value_at(table: Any, place: Place) -> Any:
    for key in place:
        table = table.get(key) if isinstance(table, dict) else None
    return table


def put(table: Table, place: Place, value: Any) -> None:
    for key in place[:-1]:
        if not isinstance(table.get(key), dict):
            table[key] = {}
        table = table[key]
    table[place[-1]] = value


def counted_ages(project: Project, facts: Facts) -> list[str]:
    return [age for age in facts.ages_of(project[STOCK]) if not project[f"ages/{age}"]]


def covariates_of(project: Project) -> dict[str, str]:
    """Each covariate's header, by its row of the form."""
    return project.under("covariates/header/")


def forecast_table(project: Project, facts: Facts) -> Table:
    ages, covariates = counted_ages(project, facts), []
    if not ages:
        raise FormError({"ages/": "Tick at least one age."})
    for row, header in covariates_of(project).items():
        lag = project[f"covariates/lag/{row}"]
        covariates.append(f"{header}:{lag}" if lag else header)
    own = {
        "file": project["returns/file"],
        "stock": project[STOCK],
        "ages": ages if ages != facts.ages_of(project[STOCK]) else [],
        "spawners": project["spawners/file"],
        "smolts": project["smolts/file"],
        "covariates": covariates,
        "covariate_file": project["covariates/file"] if covariates else "",
        **project.reading("returns"),
    }
    more = more_of(project).get("returns", {})
    return {key: value for key, value in more.items() if key in ForecastSpec.model_fields} | without_blanks(own)


@dataclass(frozen=True)
class Shape:
    """Which fields the river's form has. `given` are the keys of those that a file or the further settings answer."""

    limit: str
    in_eggs: bool
    groups: tuple[str, ...]
    can_group: bool
    has_forecast: bool
    given: frozenset[str] = frozenset()

    def of_limit(self) -> list[Field]:
        return [*fields.LIMITS.get(self.limit, []), fields.UPPER_TARGET] if self.limit else []

    def of_group(self, group: str) -> list[Field]:
        return [fields.run_of(group)] * (not self.has_forecast) + fields.eggs_of(group) * self.in_eggs

    def of_years(self, group: str) -> list[Field]:
        return fields.yearly_variation_of(group) * self.in_eggs

    def further(self) -> list[Field]:
        return [field for field in fields.FURTHER if self.has_forecast or field.place[0] != "returns"]

    def __iter__(self) -> Iterator[Field]:
        yield from (fields.NAME, *self.of_limit(), *self.further())
        for group in self.groups:
            yield from (*self.of_group(group), *self.of_years(group))


def shape_of(project: Project, facts: Facts, fitted_unit: str) -> Shape:
    more: Table = {}
    with suppress(FormError):  # told when the advice is asked for
        more = more_of(project)
    limit, ages = project[LIMIT_KIND], counted_ages(project, facts)
    in_eggs = limit in ("eggs", "area") or (limit == FIT and fitted_unit == "eggs")
    can_group = len(ages) > 1 and not more.get("groups")
    together = project[TOGETHER] == "yes" if project[TOGETHER] else len(ages) > MOST_AGES_APART
    groups = tuple(more.get("groups") or (ages if can_group and not together else [EVERY_GROUP]))
    shape = Shape(limit, in_eggs, groups, can_group, bool(facts.ages))
    has_samples = "samples" in more or project[SAMPLES]
    given = {
        field.key
        for field in shape
        if value_at(more, field.place) is not None or (field.place[-1] == "female_share" and has_samples)
    }
    return replace(shape, given=frozenset(given))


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
    multiplier *= int(unit) if unit in UNITS else 1
    if multiplier == 1 or ("multiplier" in stated and not project[FIT_SHARE]):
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
