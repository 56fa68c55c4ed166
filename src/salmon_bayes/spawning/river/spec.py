"""A river as its TOML file describes it. docs/input/river.md explains each key."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from salmon_bayes.errors import InputError, listing
from salmon_bayes.forecast.spec import ForecastSpec
from salmon_bayes.inference.uncertain import Positive, PositiveShare, Share, Size, Uncertain
from salmon_bayes.reading.ages import age_label, in_order, parse_age
from salmon_bayes.reading.toml import DataFile, FileOptions, RelativePath, Spec, SpecSource, read_spec

Fraction = Annotated[float, Field(ge=0, le=1)]
Unit = Literal["mm", "cm"]
EVERY_GROUP = "all"
_by_group = BeforeValidator(lambda given: given if isinstance(given, Mapping) else {EVERY_GROUP: given})
Numbers = Annotated[dict[str, Size], _by_group]
Fractions = Annotated[dict[str, Fraction], _by_group]


class Requirement(Spec):
    eggs: Positive | None = None
    area: Positive | None = None
    density: Positive | None = None
    upper_target: Positive | None = None

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        if (self.area is None) != (self.density is None) or (self.eggs is None) == (self.area is None):
            raise ValueError("give either eggs, or both area and density")
        limit = 1.0
        for part in filter(None, (self.eggs, self.area, self.density)):
            limit *= part.centre
        if self.upper_target and self.upper_target.centre < limit:
            raise ValueError(f"upper_target is in eggs, and cannot be below the limit of {limit:,.0f}")
        return self


class FecunditySpec(Uncertain, FileOptions):
    """Eggs per female as a quantity, a printed regression, a file of fish or a saved fit."""

    slope: Annotated[float, Field(gt=0, le=20)] | None = None
    intercept: Annotated[float, Field(ge=-200, le=200)] | None = None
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
            return {"fit" if Path(given).suffix in (".nc", "") else "file": given}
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
        if self.given:
            super().check()
            if self.centre <= 0:
                raise ValueError("must be above 0")


class Group(Spec):
    fecundity: FecunditySpec
    female_share: Share | None = None
    length: Positive | None = None
    ages: tuple[str, ...] = ()
    run_share: PositiveShare | None = None
    returns: Uncertain | None = None
    loss_rate: Share | None = None
    female_share_year_sd: Annotated[float, Field(ge=0, lt=0.5)] = 0
    fecundity_year_cv: Annotated[float, Field(ge=0, le=2)] = 0


class Returns(ForecastSpec):
    efficiency: PositiveShare | None = None


class Spawners(DataFile):
    cv: Annotated[float, Field(ge=0, le=2)] = 0


class Fishery(Spec):
    groups: tuple[str, ...] = ()
    shares: dict[str, Fraction] | None = None
    quotas: tuple[Numbers, ...] = ()
    harvest_rates: tuple[Fractions, ...] = ()
    released: Fractions | None = None
    release_mortality: Share | None = None

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.released and self.release_mortality is None:
            raise ValueError("give release_mortality: the share of released fish that die")
        if self.shares is not None and (self.groups or abs(sum(self.shares.values()) - 1) > 0.011):
            raise ValueError("shares must add up to 1, and stand in place of groups")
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
    samples: DataFile | None = None
    spawners: Spawners | None = None
    fishery: Fishery | None = None
    proposals: tuple[Proposal, ...] = ()
    other_losses: Uncertain | None = None
    length_unit: Unit | None = None
    chance_variation: bool = True
    priors: dict[str, float] | None = None

    def ages_of(self, group: str) -> list[str]:
        return list(dict.fromkeys(map(age_label, (group, *self.groups[group].ages))))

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
        named = [*fishery.groups, *(fishery.shares or {}), *(name for p in self.proposals for name in p.spawners)]
        named += [name for table in by_group if list(table) != [EVERY_GROUP] for name in table]
        if strange := [name for name in named if name not in self.groups]:
            raise ValueError(f"'{strange[0]}' is not a group. The groups are {listing(self.groups)}")
        shares = [group.run_share.centre for group in self.groups.values() if group.run_share]
        if shares and (len(shares) < len(self.groups) or abs(sum(shares) - 1) > 0.021):
            raise ValueError("give a run_share for every group or for none, adding up to 1")
        return self


def read_river(source: SpecSource) -> River:
    river = read_spec(source, River)
    return river.model_copy(
        update={"name": river.name or ("River" if isinstance(source, Mapping) else Path(source).stem)}
    )


def check_probability(probability: Any) -> float:
    if not isinstance(probability, int | float) or not 0 < probability < 1:
        raise InputError(f"A probability lies between 0 and 1, not {probability}: write 75% as 0.75.")
    return float(probability)
