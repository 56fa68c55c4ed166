"""The forms -> the table of river.toml."""

from collections.abc import Mapping
from contextlib import suppress

from salmon_bayes.app.project import described, quantities
from salmon_bayes.app.project.facts import CATCHES, RETURNS, Facts
from salmon_bayes.app.project.fields import SEEN
from salmon_bayes.app.project.filling import fill
from salmon_bayes.app.project.forecast import forecast_table
from salmon_bayes.app.project.keys import FIT, RUNS_FOLDER, SAMPLES, SPARED, STOCK
from salmon_bayes.app.project.limit import requirement_table
from salmon_bayes.app.project.season import place_the_counter, season_table
from salmon_bayes.app.project.settings import Table, more_of, put, value_at
from salmon_bayes.app.project.shape import Shape
from salmon_bayes.app.project.state import FormError, Project, without_blanks
from salmon_bayes.errors import InputError
from salmon_bayes.inference.uncertain import PositiveShare, Uncertain
from salmon_bayes.reading.toml import Spec, read_spec


def returns_table(project: Project, facts: Facts) -> Table:
    river = {"returns": more_of(project).get("returns", {}) | forecast_table(project, facts)}
    if problems := fill(river, project, [SEEN], frozenset()):
        raise FormError(problems)
    return river["returns"]


def river_table(project: Project, facts: Facts, shape: Shape) -> Table:
    """Raises a `FormError` for fields that are blank or unreadable."""
    river: Table = {"name": project.usual_name, "requirement": {}} | more_of(project)
    problems = {}
    try:
        river["requirement"] = requirement_table(project, facts, shape)
    except FormError as error:
        problems = error.problems
    if shape.counts == RETURNS:
        river["returns"] = returns_table(project, facts)
    if shape.counts == CATCHES:
        river["abundance"] = river.get("abundance", {}) | without_blanks({FIT: RUNS_FOLDER, "stock": project[STOCK]})
    if shape.has_season:
        river["inseason"] = season_table(project, facts)
        problems |= place_the_counter(river["inseason"], project)
    if project[SAMPLES] and shape.needs_females:
        put(river, ("samples", "file"), described.source(project, "samples"))
    river.setdefault("groups", {group: {} for group in shape.groups})
    problems |= fill(river, project, [field for field in shape if field not in shape.of_limit()], shape.given)
    fished = [group for group in shape.groups if not project[SPARED + group]]
    if not fished:
        problems[SPARED] = "Tick at least one age that is fished."
    elif len(fished) < len(shape.groups):
        put(river, ("fishery", "groups"), fished)
    if problems:
        raise FormError(problems)
    return river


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
