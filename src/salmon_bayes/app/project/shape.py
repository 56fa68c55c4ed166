"""Which fields a river needs, given its limit and its ages."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

from salmon_bayes.app.project import fields
from salmon_bayes.app.project.facts import RETURNS, Facts
from salmon_bayes.app.project.fields import Field
from salmon_bayes.app.project.forecast import counted_ages
from salmon_bayes.app.project.keys import FIT, LIMIT_KIND, SAMPLES, TOGETHER
from salmon_bayes.app.project.season import daily_slot
from salmon_bayes.app.project.settings import Table, more_of, value_at
from salmon_bayes.app.project.state import FormError, Project
from salmon_bayes.spawning.river.spec import EVERY_GROUP

MOST_AGES_APART = 4


@dataclass(frozen=True)
class Shape:
    """Which fields the river's form has. `counts` is the kind of table that gives its run, and blank if none does.

    `given` are the keys of the fields that a file or the further settings answer.
    """

    limit: str
    in_eggs: bool
    groups: tuple[str, ...]
    can_group: bool
    counts: str
    has_season: bool = False
    given: frozenset[str] = frozenset()

    @property
    def needs_females(self) -> bool:
        return self.in_eggs or self.limit == "female_kg"

    def of_limit(self) -> list[Field]:
        return [*fields.LIMITS.get(self.limit, []), fields.UPPER_TARGET] if self.limit else []

    def of_group(self, group: str) -> list[Field]:
        fish = fields.weights_of(group) if self.limit == "female_kg" else fields.eggs_of(group) * self.in_eggs
        return [fields.run_of(group)] * (not self.counts) + fish

    def of_years(self, group: str) -> list[Field]:
        females, eggs = fields.yearly_variation_of(group)
        return [females] * self.needs_females + [eggs] * self.in_eggs

    def __iter__(self) -> Iterator[Field]:
        yield from (fields.NAME, *self.of_limit(), *[fields.SEEN] * (self.counts == RETURNS), *fields.FURTHER)
        yield from (fields.PASSING, fields.CAUGHT) * self.has_season
        for group in self.groups:
            yield from (*self.of_group(group), *self.of_years(group))


def shape_of(project: Project, facts: Facts, fitted_unit: str) -> Shape:
    more: Table = {}
    with suppress(FormError):  # told when the advice is asked for
        more = more_of(project)
    limit, ages = project[LIMIT_KIND], counted_ages(project, facts)
    in_eggs = limit in ("eggs", "area") or (limit == FIT and fitted_unit == "eggs")
    can_group = len(ages) > 1 and not more.get("groups")
    together = project[TOGETHER] == "yes" if project[TOGETHER] else len(ages) > MOST_AGES_APART
    groups = tuple(more.get("groups") or (ages if can_group and not together else [EVERY_GROUP]))
    shape = Shape(limit, in_eggs, groups, can_group, facts.kind * bool(facts.ages), bool(daily_slot(project, facts)))
    has_samples = "samples" in more or project[SAMPLES]
    given = {
        field.key
        for field in shape
        if value_at(more, field.place) is not None or (field.place[-1] == "female_share" and has_samples)
    }
    return replace(shape, given=frozenset(given))
