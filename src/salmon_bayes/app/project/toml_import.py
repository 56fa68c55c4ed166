"""A river's TOML file -> the forms. What they have no field for is kept as further settings."""

from collections.abc import Mapping
from copy import deepcopy
from typing import Any

import tomli_w

from salmon_bayes.app.project import fields, quantities
from salmon_bayes.app.project.keys import FISH_PER_COUNT, FIT, FIT_FOLDER, LIMIT_KIND, MORE, UNITS
from salmon_bayes.app.project.paths import inside, paths_in
from salmon_bayes.app.project.settings import Table, value_at
from salmon_bayes.app.project.shape import Shape
from salmon_bayes.app.project.state import READING_OPTIONS, without_blanks
from salmon_bayes.spawning.river.spec import River

NOT_IN_TOML = ("limit/", "forecast/backtest", "advice/chance", "advice/backtest")
SLOTS = {"file": "returns", "spawners": "spawners", "smolts": "smolts"}


def choices_from(river: Table, earlier: Mapping[str, str]) -> dict[str, str]:
    """Of the `earlier` choices, those stand that a TOML file cannot hold."""
    for _, path in paths_in(river, River):
        inside(path)
    more = deepcopy(river)
    choices = {key: text for key, text in earlier.items() if key.startswith(NOT_IN_TOML)}
    if isinstance(more.get("returns"), str):
        more["returns"] = {"file": more["returns"]}
    if isinstance(more.get("returns"), dict):
        choices |= _take_returns(more["returns"])
    kinds = [kind for kind in (*fields.LIMITS, FIT) if value_at(more, ("requirement", kind)) is not None]
    choices[LIMIT_KIND] = limit = next(iter(kinds), "")
    if limit == FIT and (earlier.get(LIMIT_KIND), more["requirement"].pop(FIT)) != (FIT, FIT_FOLDER):
        # The page can repeat only a fit of its own, so the user must say anew how the limit is set.
        more["requirement"] = {key: value for key, value in more["requirement"].items() if key == "males_per_female"}
        del choices[LIMIT_KIND]
    groups = more["groups"] if isinstance(more.get("groups"), dict) else {}
    for field in Shape(limit, limit in ("eggs", "area"), tuple(groups), can_group=False, has_forecast=True):
        value = value_at(more, field.place)
        if text := _text(value) if field.kind == "text" else quantities.written(value, field.kind == "share"):
            choices[field.key] = text
            del value_at(more, field.place[:-1])[field.place[-1]]
    choices[MORE] = tomli_w.dumps({key: value for key, value in more.items() if value != {}})
    return without_blanks(choices)


def _text(value: Any) -> str:
    return str(value) if type(value) in (str, int) else ""


def _take_returns(returns: Table) -> dict[str, str]:
    choices = {f"{slot}/file": inside(str(returns.pop(key))) for key, slot in SLOTS.items() if key in returns}
    choices |= {f"returns/{key}": _text(returns.pop(key)) for key in ("stock", *READING_OPTIONS) if key in returns}
    if isinstance(returns.get("columns"), dict):
        choices |= {f"returns/columns/{role}": _text(header) for role, header in returns.pop("columns").items()}
    if _text(returns.get("fish_per_count")) in UNITS:
        choices[FISH_PER_COUNT] = _text(returns.pop("fish_per_count"))
    return choices
