"""The limit's form -> the river's [requirement], for the step that sets it and for the advice alike."""

from salmon_bayes.app.project import units
from salmon_bayes.app.project.facts import Facts
from salmon_bayes.app.project.fields import FEWEST_EGGS
from salmon_bayes.app.project.filling import AS_NUMBERS, fill, middle, number_at
from salmon_bayes.app.project.keys import FIT, FIT_FOLDER, FIT_POINT, FIT_SHARE, FIT_UNIT, LIMIT_KIND
from salmon_bayes.app.project.settings import Table, more_of
from salmon_bayes.app.project.shape import Shape
from salmon_bayes.app.project.state import FormError, Project, without_blanks


def requirement_table(project: Project, facts: Facts, shape: Shape) -> Table:
    """Without the share of a fitted point, which joins the multiplier once the fit's unit is known."""
    if not shape.limit:
        raise FormError({LIMIT_KIND: "Say how the limit is set."})
    requirement = more_of(project).get("requirement", {})
    if shape.limit == FIT:
        if project[FIT_SHARE]:
            requirement.pop("multiplier", None)
        fitted = {FIT: FIT_FOLDER, "point": project[FIT_POINT], "multiplier": number_at(project, FIT_UNIT)}
        requirement = _unit_of_the_pairs(project, facts) | requirement | without_blanks(fitted)
    if problems := fill({"requirement": requirement}, project, shape.of_limit(), shape.given):
        raise FormError(problems)
    if shape.limit == "area" and (eggs := middle(requirement["area"]) * middle(requirement["density"])) < FEWEST_EGGS:
        raise FormError({shape.of_limit()[0].key: f"That makes {eggs:,.10g} eggs, which is too few. {AS_NUMBERS}"})
    return requirement


def _unit_of_the_pairs(project: Project, facts: Facts) -> Table:
    """The library finds a fit's unit from the returns. A first table of spawners and recruits has none."""
    if project["limit/file"] or facts.ages:
        return {}
    unit = units.fish_per_count(project, facts)
    return {"multiplier": unit} if unit != 1 else {}


def has_spawners(project: Project, facts: Facts) -> bool:
    """Whether there is anything to fit a curve to."""
    return bool(project["limit/file"] or project.under("limit/columns/") or facts.has_spawners)
