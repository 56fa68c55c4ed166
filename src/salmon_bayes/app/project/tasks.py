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
from salmon_bayes.app.project.settings import put, value_at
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

    def command_line(self) -> str:
        words = ["salmon-bayes", self.command, self.source]
        for name, value in self.arguments.items():
            option = "--" + name.replace("_", "-")
            if name == "columns":
                words += [word for role, header in value.items() for word in ("--column", f"{role}={header}")]
            else:
                words += [option] if value is True else [option, str(value)]
        return " ".join(map(_quoted, [*words, "--out", FOLDERS[self.command]]))


def _quoted(word: str) -> str:
    """Double quotes serve in every shell, but a POSIX one still expands some marks inside them."""
    if re.fullmatch(r"[\w./=-]+", word):
        return word
    return "'" + word.replace("'", "'\\''") + "'" if re.search(r'["$`!\\]', word) else f'"{word}"'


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


def limit(project: Project) -> Task:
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


def advice(project: Project, facts: Facts, shape: Shape, fit: Mapping[str, bytes]) -> Task:
    """`fit` holds the files of the limit that the page has fitted, if it has."""
    table = river.river_table(project, facts, shape)
    if shape.limit == FIT and not fit:
        raise FormError({LIMIT_KIND: "Fit the limit first."})
    if quota := quota_of(project):
        stated = value_at(table, ("fishery", "quotas"))
        put(table, ("fishery", "quotas"), [*(stated if isinstance(stated, list) else []), quota])
    try:
        checked_paths(table, River, project.files, [FIT_FOLDER] if fit else [])
    except InputError as error:
        raise FormError({MORE: str(error)}) from None
    arguments = {"probability": chance_of(project), "backtest": _whole(project, "advice/backtest", 0)}
    files = {**project.files, **fit, RIVER_FILE: tomli_w.dumps(table).encode()}
    return Task("advise", RIVER_FILE, without_blanks(arguments), files)
