"""A field's text -> its value in a TOML table."""

import math
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from salmon_bayes.app.project import quantities
from salmon_bayes.app.project.fields import Field
from salmon_bayes.app.project.settings import Table, put
from salmon_bayes.app.project.state import FormError, Project
from salmon_bayes.errors import InputError
from salmon_bayes.inference.uncertain import Uncertain
from salmon_bayes.reading.toml import read_spec

AS_NUMBERS = "Write the whole number, as 3,500 or 0.63 million."


def fill(river: Table, project: Project, fields: Iterable[Field], given: frozenset[str]) -> dict[str, str]:
    """Put these fields into the table, and return their problems. Those that are `given` elsewhere may be blank."""
    problems = {}
    for field in fields:
        try:
            if text := project[field.key].strip():
                put(river, field.place, _value(field, text))
            elif field.missing and field.key not in given:
                problems[field.key] = field.missing
        except InputError as error:
            problems[field.key] = str(error)
    return problems


def _value(field: Field, text: str) -> Any:
    if field.kind == "text":
        return text
    value = quantities.parse(text, share=field.kind == "share")
    if middle(value) < field.least:
        raise InputError(f"That is read as {middle(value):,.10g}, which is too few. {AS_NUMBERS}")
    return value


def middle(quantity: Any) -> float:
    """Infinite for what is no quantity, which the library then explains."""
    with suppress(InputError):
        return read_spec(quantity if isinstance(quantity, dict) else {"mean": quantity}, Uncertain).centre
    return math.inf


def number_at(project: Project, key: str, whole: bool = False, share: bool = False) -> float | None:
    """A field that takes one number, with no doubt about it."""
    if not project[key].strip():
        return None
    with suppress(InputError):
        number = quantities.parse(project[key], share)
        if not isinstance(number, dict) and number and (isinstance(number, int) or not whole):
            return number
    raise FormError({key: "Write one share, as 80%." if share else f"Write one {'whole ' * whole}number above 0."})
