"""What one count in the user's table stands for."""

from contextlib import suppress

from salmon_bayes.app.project.facts import PAIRS, RETURNS, Facts
from salmon_bayes.app.project.keys import FISH_PER_COUNT, UNITS
from salmon_bayes.app.project.settings import more_of, value_at
from salmon_bayes.app.project.state import FormError, Project

UNSAID = "These counts have fractions of a fish, so they may be thousands or millions. Say which they are."


def unit_of(project: Project, facts: Facts) -> float | None:
    """The fish in one count. None while the counts leave it in doubt and the user has not said."""
    if project[FISH_PER_COUNT] in UNITS:
        return int(project[FISH_PER_COUNT])
    with suppress(FormError):
        if isinstance(stated := value_at(more_of(project), ("returns", "fish_per_count")), int | float):
            return stated
    is_in_doubt = facts.has_fractions and facts.kind in (RETURNS, PAIRS)
    return facts.unit or (None if is_in_doubt else 1)


def fish_per_count(project: Project, facts: Facts) -> float:
    if not (unit := unit_of(project, facts)):
        raise FormError({FISH_PER_COUNT: UNSAID})
    return unit


def in_words(project: Project, facts: Facts) -> str:
    unit = unit_of(project, facts)
    return UNITS.get(str(unit), f"{unit:,.10g} fish each") if unit else ""
