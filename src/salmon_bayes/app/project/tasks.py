"""Each analysis that a project asks for: its files and arguments, and the command that does the same."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import tomli_w

from salmon_bayes.app.project import river
from salmon_bayes.app.project.facts import Facts
from salmon_bayes.app.project.forecast import forecast_table
from salmon_bayes.app.project.keys import CHANCE, FIT, FIT_FOLDER, LIMIT_KIND, MORE, QUOTA, STOCK
from salmon_bayes.app.project.paths import checked_paths
from salmon_bayes.app.project.settings import Table, put
from salmon_bayes.app.project.shape import Shape
from salmon_bayes.app.project.state import FormError, Project, without_blanks
from salmon_bayes.errors import InputError
from salmon_bayes.forecast.input.spec import ForecastSpec
from salmon_bayes.spawning.river.spec import River

FORECAST_FILE, RIVER_FILE = "forecast.toml", "river.toml"
FOLDERS = {"forecast": "forecast", "recruitment": FIT_FOLDER, "advise": "advice"}
USUAL_CHANCE, USUAL_BACKTEST = 75, 10
FIT_NUMBERS = ("per_recruit", "return_age", "smolt_age")


@dataclass(frozen=True)
class Task:
    """A command, run on `source` in a folder that holds only `files`. Equal tasks give equal results."""

    command: str
    source: str
    arguments: Mapping[str, Any]
    files: Mapping[str, bytes]

    def words(self) -> list[str]:
        """Of the command that does the same."""
        words = ["salmon-bayes", self.command, self.source]
        for name, value in self.arguments.items():
            option = "--" + name.replace("_", "-")
            if name == "columns":
                words += [word for role, header in value.items() for word in ("--column", f"{role}={header}")]
            else:
                words += [option] if value is True else [option, str(value)]
        return [*words, "--out", FOLDERS[self.command]]


COMPILING = Task("compile", "", {}, {})


def _whole(project: Project, key: str, default: int) -> int:
    return int(project[key]) if re.fullmatch(r"[0-9]{1,15}", project[key]) else default


def chance_of(project: Project) -> float:
    return min(max(_whole(project, CHANCE, USUAL_CHANCE), 1), 99) / 100


def quota_of(project: Project) -> int | None:
    """The quota that the user is trying, if any."""
    return _whole(project, QUOTA, 0) if project[QUOTA] else None


def reading(project: Project, slot: str = "returns") -> Task | None:
    if not (name := project[f"{slot}/file"]):
        return None
    kind = {} if slot == "returns" else {"kind": slot}
    return Task("inspect", name, project.reading(slot) | kind, {name: project.files[name]})


def forecast(project: Project, facts: Facts) -> Task:
    table = forecast_table(project, facts)
    named = {name: project.files[name] for name in checked_paths(table, ForecastSpec, project.files)}
    arguments = without_blanks({"backtest": _whole(project, "forecast/backtest", USUAL_BACKTEST)})
    return Task("forecast", FORECAST_FILE, arguments, named | {FORECAST_FILE: tomli_w.dumps(table).encode()})


def has_spawners(project: Project, facts: Facts) -> bool:
    """Whether there is anything to fit a curve to."""
    return bool(project["limit/file"] or project.under("limit/columns/") or facts.has_spawners)


def curve(project: Project) -> Task:
    name, arguments = project["limit/file"], project.reading("limit")
    if not name:
        columns = project.under("returns/columns/")
        columns.pop("count", None)  # it may be a word of several headers, which only the reader of returns takes
        columns |= project.under("limit/columns/")
        name = project["returns/file"]
        arguments = project.reading("returns") | arguments | {"columns": columns, "stock": project[STOCK]}
    arguments |= without_blanks({key: project[f"limit/{key}"] for key in ("stock", "curve", "productivity")})
    arguments["mean_correction"] = bool(project["limit/mean_correction"])
    arguments |= {key: river.number_at(project, f"limit/{key}", whole=key.endswith("age")) for key in FIT_NUMBERS}
    return Task("recruitment", name, without_blanks(arguments), {name: project.files[name]})


def limit(project: Project, facts: Facts, shape: Shape, fit: Mapping[str, bytes]) -> Task:
    """`fit` holds the files of the curve that the page has fitted, if it has."""
    table = {"requirement": river.requirement_table(project, facts, shape)}
    arguments = {"fish_per_count": river.unit_of_fit(project, facts)} if shape.limit == FIT else {}
    return Task("limit", RIVER_FILE, arguments, _files_of_river(table, project, shape, fit))


def advice(project: Project, facts: Facts, shape: Shape, fit: Mapping[str, bytes]) -> Task:
    table = river.river_table(project, facts, shape)
    if (quota := quota_of(project)) is not None:
        put(table, ("fishery", "quotas"), [quota])
    arguments = {"probability": chance_of(project), "backtest": _whole(project, "advice/backtest", 0)}
    return Task("advise", RIVER_FILE, without_blanks(arguments), _files_of_river(table, project, shape, fit))


def _files_of_river(table: Table, project: Project, shape: Shape, fit: Mapping[str, bytes]) -> dict[str, bytes]:
    if shape.limit == FIT and not fit:
        raise FormError({LIMIT_KIND: "Fit the limit first."})
    try:
        named = checked_paths(table, River, project.files, [FIT_FOLDER] if fit else [])
    except InputError as error:
        raise FormError({MORE: str(error)}) from None
    tables = {name: content for name, content in project.files.items() if name in named}
    return {**tables, **fit, RIVER_FILE: tomli_w.dumps(table).encode()}
