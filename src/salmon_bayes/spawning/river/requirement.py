"""What a river needs, in eggs or in spawners: the `[requirement]` table, and its draws."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from salmon_bayes.inference.draws import stream
from salmon_bayes.inference.uncertain import Positive, Uncertain
from salmon_bayes.spawning.river.biology import Spawning, enough_males, reaches
from salmon_bayes.spawning.river.saved_point import SavedPoint
from salmon_bayes.spawning.wording import stated

Unit = Literal["eggs", "spawners"]
FACTORS = ("eggs", "spawners", "area", "density")


@dataclass(frozen=True)
class Limit:
    """Draws of the limit and of any upper target, both in `unit`."""

    unit: Unit
    draws: np.ndarray
    upper: np.ndarray | None
    males_per_female: float | None

    @property
    def males_wanted(self) -> float:
        """For each female. A river that requires none is still told its chance of fewer males than females."""
        return self.males_per_female or 1

    def amount(self, spawning: Spawning) -> np.ndarray:
        return spawning.eggs if self.unit == "eggs" else spawning.spawners

    def has_males(self, spawning: Spawning) -> np.ndarray | bool:
        return self.males_per_female is None or enough_males(spawning, self.males_per_female)

    def met_by(self, spawning: Spawning) -> np.ndarray:
        return reaches(self.amount(spawning), self.draws) & self.has_males(spawning)


class UpperTarget(Uncertain, SavedPoint):
    """A quantity, or a point of a fit. What it does not say of the fit is as for the limit."""

    def check(self) -> None:
        if not self.keys_given:
            super().check()
        elif self.given:
            raise ValueError("give a quantity or a point of a fit, not both")


class Requirement(SavedPoint):
    eggs: Positive | None = None
    spawners: Positive | None = None
    area: Positive | None = None
    density: Positive | None = None
    upper_target: UpperTarget | None = None
    males_per_female: Annotated[float, Field(gt=0, le=10)] | None = None

    @property
    def unit(self) -> Unit:
        if self.fit:
            return self.fitted.unit
        return "spawners" if self.spawners else "eggs"

    @cached_property
    def upper_point(self) -> SavedPoint | None:
        upper = self.upper_target
        if upper is None or not upper.keys_given:
            return None
        inherited = {} if upper.fit else {"fit": self.fit, "point": self.point, "stock": self.stock}
        return SavedPoint().model_copy(update=inherited | {key: getattr(upper, key) for key in upper.keys_given})

    @property
    def saved_points(self) -> list[SavedPoint]:
        return [point for point in (self, self.upper_point) if point is not None and point.fit]

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        given = {key: factor for key in FACTORS if (factor := getattr(self, key))}
        if [*given, *self.keys_given[:1]] not in (["eggs"], ["spawners"], ["area", "density"], ["fit"]):
            raise ValueError(
                "give one of: eggs, spawners, both area and density, or fit (with point, stock, multiplier, quantile)"
            )
        if self.upper_point and not self.upper_point.fit:
            raise ValueError("upper_target needs a fit, as the limit has none")
        for point in self.saved_points:
            point.check_fit()
            if point.fitted.unit != self.unit:
                raise ValueError(f"the limit is in {self.unit}, but the fit of upper_target is in {point.fitted.unit}")
        limit = np.median(self.values()) if self.fit else math.prod(factor.centre for factor in given.values())
        if self.upper_target:
            upper = np.median(self.upper_point.values()) if self.upper_point else self.upper_target.centre
            if upper < limit:
                raise ValueError(f"upper_target is in {self.unit}, and cannot be below the limit of {limit:,.0f}")
        return self

    def limit(self, seed: int, size: int) -> Limit:
        factors = [factor.draw(stream(seed, key), size) for key in FACTORS if (factor := getattr(self, key))]
        draws, upper = self.draws(seed, size) if self.fit else np.prod(factors, axis=0), None
        if self.upper_point:
            upper = np.maximum(self.upper_point.draws(seed, size), draws)
        elif self.upper_target:
            upper = np.maximum(self.upper_target.draw(stream(seed, "upper target"), size), draws)
        return Limit(self.unit, draws, upper, self.males_per_female)

    def sentence(self) -> str:
        if self.fit:
            limit = self.described()
        elif self.area and self.density:
            limit = f"{stated(self.density, 'eggs')} for each of {stated(self.area, 'units of area')}"
        else:
            limit = stated(getattr(self, self.unit), self.unit)
        if males := self.males_per_female:
            limit += f", with at least {males:g} {'male' if males == 1 else 'males'} for each female"
        if self.upper_target is None:
            return f"The limit is {limit}."
        upper = self.upper_point.described() if self.upper_point else stated(self.upper_target, self.unit)
        return f"The limit is {limit}. The upper target is {upper}."
