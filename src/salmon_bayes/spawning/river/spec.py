"""A river as its TOML file describes it. docs/input/river.md explains each key."""

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from salmon_bayes.errors import InputError, listing
from salmon_bayes.inference.uncertain import Positive, PositiveShare, Share, Size, Uncertain
from salmon_bayes.reading.ages import age_label, in_order, parse_age
from salmon_bayes.reading.toml import DataFile, FileOptions, RelativePath, Spec, SpecSource, opened, validated
from salmon_bayes.spawning.river.files import Abundance, InSeason, Returns, Smolts, Spawners, file_or_fit
from salmon_bayes.spawning.river.numbers import EVERY_GROUP, SAME_SHARE, Cv, Fraction, Fractions, Numbers
from salmon_bayes.spawning.river.requirement import Requirement
from salmon_bayes.spawning.river.requirement import Unit as LimitUnit
from salmon_bayes.spawning.wording import EVERY_AGE

Unit = Literal["mm", "cm"]


class FecunditySpec(Uncertain, FileOptions):
    """Eggs per female as a quantity, a printed regression, a file of fish or a saved fit."""

    slope: Annotated[float, Field(gt=0, le=20)] | None = None
    intercept: Annotated[float, Field(ge=-200, le=200)] | None = None
    log10: bool = False
    n: Annotated[int, Field(ge=5)] | None = None
    slope_se: Annotated[float, Field(gt=0)] | None = None
    f: Annotated[float, Field(gt=0)] | None = None
    r: Annotated[float, Field(gt=0, lt=1)] | None = None
    mean_length: Annotated[float, Field(gt=0)] | None = None
    length_unit: Unit | None = None
    file: RelativePath | None = None
    fit: RelativePath | None = None
    group: str | None = None
    priors: dict[str, float] | None = None

    @classmethod
    def expand(cls, given: Any) -> Any:
        if isinstance(given, str | os.PathLike):
            return file_or_fit(given)
        return super().expand(given)

    @property
    def precision(self) -> dict[str, float]:
        return {key: value for key in ("slope_se", "f", "r") if (value := getattr(self, key))}

    def check(self) -> None:
        line = [value is not None for value in (self.slope, self.intercept)]
        if sum(map(bool, (self.given, any(line), self.file, self.fit))) != 1 or any(line) != all(line):
            raise ValueError("give one of: a number, {mean, sd}, {slope, intercept, n, f}, {file} or {fit}")
        if (self.n is None) != (not self.precision) or (self.n and not all(line)):
            raise ValueError("a printed regression needs slope, intercept, n, and one of slope_se, f or r")
        if self.log10 and not all(line):
            raise ValueError("log10 goes with slope and intercept")
        if self.given:
            super().check()
            if self.centre <= 0:
                raise ValueError("must be above 0")


class Group(Spec):
    fecundity: FecunditySpec | None = None
    female_share: Share | None = None
    length: Positive | None = None
    weight: Positive | None = None
    ages: tuple[str, ...] = ()
    run_share: PositiveShare | None = None
    returns: Uncertain | None = None
    loss_rate: Share | None = None
    female_share_year_sd: Annotated[float, Field(ge=0, lt=0.5)] = 0
    fecundity_year_cv: Cv = 0


class Status(Spec):
    """`grades` are the mean chances at which grades 1, 2 and so on begin."""

    years: Annotated[int, Field(ge=1, le=300)] = 5
    grades: tuple[float, ...] = ()

    @model_validator(mode="after")
    def _chances(self) -> Self:
        if not all(0 < chance < 1 for chance in self.grades) or len(set(self.grades)) < len(self.grades):
            raise ValueError("grades are different chances between 0 and 1: write 80% and 60% as [0.8, 0.6]")
        return self


def _as_they_come(given: Any) -> Any:
    if isinstance(given, str) and given != "returns":
        raise ValueError('give a share for each group, or "returns" if the ages are caught as they come')
    return {} if given == "returns" else given


class Fishery(Spec):
    """`mixed_shares` describes the fishery on several rivers. It is empty where ages are caught as they come."""

    groups: tuple[str, ...] = ()
    shares: dict[str, Fraction] | None = None
    mixed_shares: Annotated[dict[str, Fraction] | None, BeforeValidator(_as_they_come)] = None
    catch_cv: Cv = 0
    quotas: tuple[Numbers, ...] = ()
    harvest_rates: tuple[Fractions, ...] = ()
    released: Fractions | None = None
    release_mortality: Share | None = None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.released and self.release_mortality is None:
            raise ValueError("give release_mortality: the share of released fish that die")
        if self.shares is not None and (self.groups or abs(sum(self.shares.values()) - 1) > SAME_SHARE):
            raise ValueError("shares must add up to 1, and stand in place of groups")
        if self.mixed_shares and abs(sum(self.mixed_shares.values()) - 1) > SAME_SHARE:
            raise ValueError("mixed_shares must add up to 1")
        return self


class Proposal(Spec):
    name: str
    spawners: dict[str, Size]
    method: Literal[1, 2, 3] | None = None


class River(Spec):
    name: str = ""
    requirement: Requirement
    groups: Annotated[dict[str, Group], Field(min_length=1)]
    returns: Returns | None = None
    abundance: Abundance | None = None
    inseason: InSeason | None = None
    samples: DataFile | None = None
    spawners: Spawners | None = None
    smolts: Smolts | None = None
    status: Status | None = None
    fishery: Fishery | None = None
    proposals: tuple[Proposal, ...] = ()
    other_losses: Uncertain | None = None
    length_unit: Unit | None = None
    chance_variation: bool = True
    drift: bool = True
    priors: dict[str, float] | None = None

    @classmethod
    def expand(cls, given: Any) -> Any:
        """A requirement in spawners needs no groups."""
        requirement = given.get("requirement") if isinstance(given, Mapping) else None
        if isinstance(requirement, Mapping) and requirement.keys() & {"spawners", "fit"}:
            return {"groups": {EVERY_GROUP: {}}, **given}
        return given

    @property
    def takes_every_age(self) -> bool:
        (name, group), *others = self.groups.items()
        return name.casefold() in EVERY_AGE and not group.ages and not others

    @property
    def states_its_mix(self) -> bool:
        return len(self.groups) == 1 or all(group.run_share for group in self.groups.values())

    @property
    def unit(self) -> LimitUnit:
        """Of the limit. A fit to females is held against the river's females, where the groups say how many."""
        requirement = self.requirement
        is_in_females = requirement.fit and requirement.multiplier is None and requirement.fitted.is_in_females
        knows_its_females = all(group.female_share for group in self.groups.values())
        return "females" if is_in_females and knows_its_females else requirement.unit

    @property
    def needs_sexes(self) -> bool:
        return self.unit != "spawners" or self.requirement.males_per_female is not None

    def ages_of(self, group: str) -> list[str]:
        every = [age for name, own in self.groups.items() for age in (name, *own.ages)]
        written = (group, *self.groups[group].ages)
        labels = dict(zip(every, standard_ages(every), strict=True))
        return list(dict.fromkeys([*(labels[age] for age in written), *map(age_label, written)]))

    @property
    def names(self) -> list[str]:
        """The groups, youngest first; in the file's order if they are not ages."""
        ages = {name: next(filter(parse_age, self.ages_of(name)), None) for name in self.groups}
        if not all(ages.values()):
            return list(ages)
        order = in_order(map(str, ages.values()))
        return sorted(ages, key=lambda name: order.index(str(ages[name])))

    @model_validator(mode="after")
    def _groups_agree(self) -> Self:
        ages = [age for group in self.groups for age in self.ages_of(group)]
        if repeated := {age for age in ages if ages.count(age) > 1}:
            raise ValueError(f"age {listing(repeated)} is in more than one group")
        fishery = self.fishery or Fishery()
        by_group = [*fishery.quotas, *fishery.harvest_rates, fishery.released or {}]
        by_group += [self.inseason.caught] if self.inseason and self.inseason.caught else []
        named = [*fishery.groups, *(fishery.shares or {}), *(name for p in self.proposals for name in p.spawners)]
        named += [name for table in by_group if list(table) != [EVERY_GROUP] for name in table]
        if strange := [name for name in named if name not in self.groups]:
            raise ValueError(f"'{strange[0]}' is not a group. The groups are {listing(self.groups)}")
        shares = [group.run_share.centre for group in self.groups.values() if group.run_share]
        if shares and (len(shares) < len(self.groups) or abs(sum(shares) - 1) > 0.021):
            raise ValueError("give a run_share for every group or for none, adding up to 1")
        return self

    @model_validator(mode="after")
    def _complete(self) -> Self:
        lacking = [name for name, group in self.groups.items() if group.fecundity is None]
        if lacking and self.requirement.unit == "eggs":
            why = "The fit is in eggs, so the river" if self.requirement.fit else "A requirement in eggs"
            raise ValueError(f"'groups.{lacking[0]}.fecundity' is missing. {why} needs it")
        unweighed = [name for name, group in self.groups.items() if group.weight is None]
        if unweighed and self.requirement.female_kg:
            raise ValueError(f"'groups.{unweighed[0]}.weight' is missing. A requirement in female_kg needs it")
        if self.abundance and (self.returns or self.spawners):
            raise ValueError("[abundance] stands in place of [returns] and [spawners]: give it, or them")
        if self.status and not (self.spawners or self.abundance):
            raise ValueError("[status] needs [spawners], the file of past spawners, or [abundance]")
        return self


def standard_ages(written: Sequence[str]) -> list[str]:
    """Large salmon are MSW, but 3SW beside medium ones."""
    labels = [age_label(age) for age in written]
    are_sizes = "2SW" in labels and "3SW" not in labels
    return [
        "3SW" if are_sizes and label == "MSW" and age.casefold() != "msw" else label
        for age, label in zip(written, labels, strict=True)
    ]


def same_fish(age: str, other: str) -> bool:
    """Whether two labels have fish in common, as MSW and 3SW do."""
    first, second = parse_age(age), parse_age(other)
    if first is None or second is None:
        return age.casefold() == other.casefold()
    younger, older = sorted((first, second), key=lambda parsed: parsed.rank)
    return younger.line == older.line and (older.rank <= younger.last_rank or younger.includes_older)


def read_river(source: SpecSource) -> River:
    content, name, folder = opened(source)
    if "rivers" in content:
        raise InputError(f"{name} describes a table of rivers, which only `advise` takes.")
    river = validated(River, content, name, folder)
    return river.model_copy(
        update={"name": river.name or ("River" if isinstance(source, Mapping) else Path(source).stem)}
    )


def check_probability(probability: Any) -> float:
    if not isinstance(probability, int | float) or not 0 < probability < 1:
        raise InputError(f"A probability lies between 0 and 1, not {probability}: write 75% as 0.75.")
    return float(probability)
