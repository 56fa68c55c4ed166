"""Each analysis that a project asks for: its files and arguments, and the command that does the same."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import tomli_w

from salmon_bayes.app.project import described, river
from salmon_bayes.app.project.facts import DAILY, PAIRS, RETURNS, Facts
from salmon_bayes.app.project.filling import number_at
from salmon_bayes.app.project.forecast import forecast_table
from salmon_bayes.app.project.keys import (
    CHANCE,
    COUNTED,
    FIT,
    FIT_FOLDER,
    FIT_SHARE,
    LIMIT_KIND,
    MORE,
    QUOTA,
    RUNS_FOLDER,
    STOCK,
)
from salmon_bayes.app.project.limit import requirement_table
from salmon_bayes.app.project.paths import checked_paths
from salmon_bayes.app.project.season import season_table
from salmon_bayes.app.project.settings import Table, put, value_at
from salmon_bayes.app.project.shape import Shape
from salmon_bayes.app.project.state import FormError, Project, without_blanks
from salmon_bayes.errors import InputError
from salmon_bayes.forecast.input.spec import ForecastSpec
from salmon_bayes.spawning.river.files import InSeason
from salmon_bayes.spawning.river.spec import River

FORECAST_FILE, RIVER_FILE = "forecast.toml", "river.toml"
FOLDERS = {
    "forecast": "forecast",
    "recruitment": FIT_FOLDER,
    "abundance": RUNS_FOLDER,
    "inseason": "season",
    "advise": "advice",
}
USUAL_CHANCE, USUAL_BACKTEST = 75, 10
SECOND_TABLES = {"limit": PAIRS, "season": DAILY}  # the slots that have a grid, besides the first table's
SEASON_ARGUMENTS = ("stock", "on", "runs", "counts", "dates", "columns", "sheet", "decimal")
FIT_NUMBERS = ("per_recruit", "return_age", "smolt_age", "capacity")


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


@dataclass(frozen=True)
class Made:
    """What earlier tasks have made for later ones: the files of two fits, and the multiplier of a fitted limit."""

    curve: Mapping[str, bytes] = field(default_factory=dict)
    runs: Mapping[str, bytes] = field(default_factory=dict)
    multiplier: float | None = None


COMPILING = Task("compile", "", {}, {})


def _whole(project: Project, key: str, default: int) -> int:
    return int(project[key]) if re.fullmatch(r"[0-9]{1,15}", project[key]) else default


def chance_of(project: Project) -> float:
    return min(max(_whole(project, CHANCE, USUAL_CHANCE), 1), 99) / 100


def quota_of(project: Project) -> int | None:
    """The quota that the user is trying, if any."""
    return _whole(project, QUOTA, 0) if project[QUOTA] else None


def reading(project: Project, slot: str = "returns") -> Task | None:
    if not project[f"{slot}/file"]:
        return None
    kind = {} if slot == "returns" else {"kind": slot}
    return Task(
        "inspect", described.source(project, slot), project.reading(slot) | kind, described.files_of(project, slot)
    )


def sheet(project: Project, slot: str) -> Task | None:
    """The grid of a table's cells."""
    if not (name := project[f"{slot}/file"]):
        return None
    said = {"tables": described.tables_of(project, slot)} if project[described.key_of(slot)] else project.reading(slot)
    kind = {"kind": SECOND_TABLES[slot]} if slot in SECOND_TABLES else {}
    return Task("sheet", name, said | kind, {name: project.files[name]})


def forecast(project: Project, facts: Facts) -> Task:
    table = forecast_table(project, facts)
    named = described.files_named(project, checked_paths(table, ForecastSpec, described.readable(project)))
    arguments = without_blanks({"backtest": _whole(project, "forecast/backtest", USUAL_BACKTEST)})
    return Task("forecast", FORECAST_FILE, arguments, named | {FORECAST_FILE: tomli_w.dumps(table).encode()})


def runs(project: Project, facts: Facts) -> Task:
    if facts.has_both and not project[COUNTED]:
        raise FormError({COUNTED: "Say when the fish are counted."})
    arguments = project.reading("returns") | without_blanks({"counted": project[COUNTED]})
    return Task("abundance", described.source(project, "returns"), arguments, described.files_of(project, "returns"))


def own_runs(project: Project, facts: Facts, fit: Mapping[str, bytes]) -> Task:
    """The chosen river's part of them."""
    return Task("own runs", RUNS_FOLDER, {"stock": project[STOCK] or next(iter(facts.ages))}, fit)


def season(project: Project, facts: Facts) -> Task:
    """What the daily counts say by themselves."""
    table = season_table(project, facts)
    try:
        named = checked_paths(table, InSeason, described.readable(project))
    except InputError as error:
        raise FormError({MORE: str(error)}) from None
    arguments = {key: table[key] for key in SEASON_ARGUMENTS if key in table}
    return Task("inseason", table["file"], arguments, described.files_named(project, named))


def curve(project: Project) -> Task:
    slot, arguments = "limit" if project["limit/file"] else "returns", project.reading("limit")
    if slot == "returns" and project[described.key_of(slot)]:
        arguments = {"stock": project[STOCK]}
    elif slot == "returns":
        columns = project.under("returns/columns/")
        columns.pop("count", None)  # it may be a word of several headers, which only the reader of returns takes
        columns |= project.under("limit/columns/")
        arguments = project.reading("returns") | arguments | {"columns": columns, "stock": project[STOCK]}
    arguments |= without_blanks({key: project[f"limit/{key}"] for key in ("stock", "curve", "productivity")})
    arguments["mean_correction"] = bool(project["limit/mean_correction"])
    arguments |= {key: number_at(project, f"limit/{key}", whole=key.endswith("age")) for key in FIT_NUMBERS}
    return Task(
        "recruitment", described.source(project, slot), without_blanks(arguments), described.files_of(project, slot)
    )


def limit(project: Project, facts: Facts, shape: Shape, made: Made) -> Task:
    table, arguments = {"requirement": requirement_table(project, facts, shape)}, {}
    if shape.limit == FIT:
        arguments = without_blanks({"share": number_at(project, FIT_SHARE, share=True)})
        table |= {"returns": river.returns_table(project, facts)} if shape.counts == RETURNS else {}
    return Task("limit", RIVER_FILE, arguments, _files_of_river(table, project, made))


def advice(project: Project, facts: Facts, shape: Shape, made: Made) -> Task:
    table = river.river_table(project, facts, shape)
    if made.multiplier:
        table["requirement"]["multiplier"] = made.multiplier
    if (quota := quota_of(project)) is not None:
        put(table, ("fishery", "quotas"), [quota])
    arguments = {"probability": chance_of(project), "backtest": _whole(project, "advice/backtest", 0)}
    return Task("advise", RIVER_FILE, without_blanks(arguments), _files_of_river(table, project, made))


def _files_of_river(table: Table, project: Project, made: Made) -> dict[str, bytes]:
    fits: dict[str, bytes] = {}
    if value_at(table, ("requirement", FIT)) == FIT_FOLDER:
        fits |= _ready(made.curve, LIMIT_KIND, "Fit the limit first.")
    if value_at(table, ("abundance", FIT)) == RUNS_FOLDER:
        fits |= _ready(made.runs, RUNS_FOLDER, "The past runs must be estimated first.")
    try:
        named = checked_paths(table, River, described.readable(project), {name.partition("/")[0] for name in fits})
    except InputError as error:
        raise FormError({MORE: str(error)}) from None
    return {**described.files_named(project, named), **fits, RIVER_FILE: tomli_w.dumps(table).encode()}


def _ready(fit: Mapping[str, bytes], key: str, problem: str) -> Mapping[str, bytes]:
    if not fit:
        raise FormError({key: problem})
    return fit
