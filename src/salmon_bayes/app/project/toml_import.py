"""A river's TOML file -> the forms. What they have no field for is kept as further settings."""

from collections.abc import Mapping
from copy import deepcopy
from typing import Any

import tomli_w

from salmon_bayes.app.project import fields, quantities
from salmon_bayes.app.project.facts import RETURNS
from salmon_bayes.app.project.keys import (
    COUNTED,
    COUNTER,
    FISH_PER_COUNT,
    FIT,
    FIT_FOLDER,
    FIT_UNIT,
    LIMIT_KIND,
    MORE,
    RUNS_FOLDER,
    SEASON_DAY,
    UNITS,
)
from salmon_bayes.app.project.paths import inside, paths_in
from salmon_bayes.app.project.settings import Table, value_at
from salmon_bayes.app.project.shape import Shape
from salmon_bayes.app.project.state import READING_OPTIONS, without_blanks
from salmon_bayes.spawning.river.spec import River

NOT_IN_TOML = ("limit/", "forecast/backtest", "advice/chance", "advice/backtest")


def choices_from(river: Table, earlier: Mapping[str, str]) -> dict[str, str]:
    """Of the `earlier` choices, those stand that a TOML file cannot hold."""
    for _, path in paths_in(river, River):
        inside(path)
    more = deepcopy(river)
    choices = {key: text for key, text in earlier.items() if key.startswith(NOT_IN_TOML) and key != FIT_UNIT}
    if isinstance(more.get("returns"), str):
        more["returns"] = {"file": more["returns"]}
    if isinstance(more.get("returns"), dict):
        choices |= _take_returns(more["returns"])
    if isinstance(more.get("abundance"), dict):
        choices |= _take_abundance(more["abundance"], earlier)
    if isinstance(more.get("inseason"), dict):
        choices |= _take_season(more["inseason"], "season" if "returns/file" in choices else "returns")
    kinds = [kind for kind in (*fields.LIMITS, FIT) if value_at(more, ("requirement", kind)) is not None]
    choices[LIMIT_KIND] = limit = next(iter(kinds), "")
    if limit == FIT and (earlier.get(LIMIT_KIND), more["requirement"].pop(FIT)) != (FIT, FIT_FOLDER):
        # The page can repeat only a fit of its own, so the user must say anew how the limit is set.
        more["requirement"] = {key: value for key, value in more["requirement"].items() if key == "males_per_female"}
        del choices[LIMIT_KIND]
    groups = more["groups"] if isinstance(more.get("groups"), dict) else {}
    for field in Shape(limit, limit in ("eggs", "area"), tuple(groups), False, RETURNS, has_season=True):
        value = value_at(more, field.place)
        if text := _text(value) if field.kind == "text" else quantities.written(value, field.kind == "share"):
            choices[field.key] = text
            del value_at(more, field.place[:-1])[field.place[-1]]
    choices[MORE] = tomli_w.dumps({key: value for key, value in more.items() if value != {}})
    return without_blanks(choices)


def _text(value: Any) -> str:
    return str(value) if type(value) in (str, int) else ""


def _take_abundance(abundance: Table, earlier: Mapping[str, str]) -> dict[str, str]:
    if abundance.get(FIT) == RUNS_FOLDER:  # the page's own, which it makes again from the earlier table
        del abundance[FIT]
        kept = {key: text for key, text in earlier.items() if key.startswith(("returns/", COUNTED))}
        return kept | _take_table(abundance, "returns")
    return {COUNTED: _text(abundance.pop("counted", ""))} | _take_table(abundance, "returns")


def _take_season(season: Table, slot: str) -> dict[str, str]:
    keys = {"on": SEASON_DAY, "counter": COUNTER, "counts": f"{slot}/counts", "dates": f"{slot}/dates"}
    choices = {choice: str(season.pop(key)) for key, choice in keys.items() if key in season}
    if "runs" in season:
        choices["totals/file"] = inside(str(season.pop("runs")))
    return choices | _take_table(season, slot)


def _take_table(table: Table, slot: str) -> dict[str, str]:
    choices = {f"{slot}/file": inside(str(table.pop("file")))} if "file" in table else {}
    choices |= {f"{slot}/{key}": _text(table.pop(key)) for key in ("stock", *READING_OPTIONS) if key in table}
    if isinstance(table.get("columns"), dict):
        choices |= {f"{slot}/columns/{role}": _text(header) for role, header in table.pop("columns").items()}
    return choices


def _take_returns(returns: Table) -> dict[str, str]:
    choices = {f"{key}/file": inside(str(returns.pop(key))) for key in ("spawners", "smolts") if key in returns}
    choices |= _take_table(returns, "returns")
    if _text(returns.get("fish_per_count")) in UNITS:
        choices[FISH_PER_COUNT] = _text(returns.pop("fish_per_count"))
    return choices
