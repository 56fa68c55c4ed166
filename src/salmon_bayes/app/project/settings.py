"""The further settings: TOML for what the forms have no field for."""

import tomllib
from typing import Any

from salmon_bayes.app.project.fields import Place
from salmon_bayes.app.project.keys import (
    MORE,
)
from salmon_bayes.app.project.state import FormError, Project

Table = dict[str, Any]


def more_of(project: Project) -> Table:
    """What the forms have no field for, kept as TOML."""
    try:
        more = tomllib.loads(project[MORE])
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise FormError({MORE: f"The further settings are not valid TOML: {error}."}) from None
    for key in ("returns", "requirement", "fishery", "groups", "abundance", "inseason"):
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
