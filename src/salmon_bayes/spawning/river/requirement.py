"""What a river needs, in eggs, spawners or kilograms of females: the `[requirement]` table, and its draws."""

from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from salmon_bayes.inference.uncertain import Positive, Uncertain
from salmon_bayes.spawning.river.biology import Spawning, enough_males, reaches
from salmon_bayes.spawning.river.saved_point import SavedPoint
from salmon_bayes.spawning.river.streams import Streams
from salmon_bayes.spawning.wording import UNIT_WORDS, stated

Unit = Literal["eggs", "spawners", "females", "female_kg"]
FACTORS = ("eggs", "spawners", "female_kg", "area", "density")


@dataclass(frozen=True)
class Limit:
    """Draws of the limit and of any upper target, both in `unit`.

    `can_be_met` is false in the draws of a fit in which the stock cannot replace itself.
    """

    unit: Unit
    draws: np.ndarray
    upper: np.ndarray | None
    males_per_female: float | None
    can_be_met: np.ndarray | bool = True

    @property
    def males_wanted(self) -> float:
        """For each female. A river that requires none is still told its chance of fewer males than females."""
        return self.males_per_female or 1

    def amount(self, spawning: Spawning) -> np.ndarray:
        return spawning.spawners if self.unit == "spawners" else spawning.eggs

    def has_males(self, spawning: Spawning) -> np.ndarray | bool:
        return self.males_per_female is None or enough_males(spawning, self.males_per_female)

    def met_by(self, spawning: Spawning) -> np.ndarray:
        return reaches(self.amount(spawning), self.draws) & self.has_males(spawning) & self.can_be_met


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
    female_kg: Positive | None = None
    area: Positive | None = None
    density: Positive | None = None
    upper_target: UpperTarget | None = None
    males_per_female: Annotated[float, Field(gt=0, le=10)] | None = None

    @property
    def unit(self) -> Unit:
        if self.fit:
            return self.fitted.unit
        return "spawners" if self.spawners else "female_kg" if self.female_kg else "eggs"

    @cached_property
    def upper_point(self) -> SavedPoint | None:
        upper = self.upper_target
        if upper is None or not upper.keys_given:
            return None
        inherited = {} if upper.fit else {key: getattr(self, key) for key in ("fit", "point", "stock", "productivity")}
        return SavedPoint().model_copy(update=inherited | {key: getattr(upper, key) for key in upper.keys_given})

    @property
    def saved_points(self) -> list[SavedPoint]:
        return [point for point in (self, self.upper_point) if point is not None and point.fit]

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        given = {key: factor for key in FACTORS if (factor := getattr(self, key))}
        if [*given, *self.keys_given[:1]] not in (["eggs"], ["spawners"], ["female_kg"], ["area", "density"], ["fit"]):
            raise ValueError(
                "give one of: eggs, spawners, female_kg, both area and density, or fit (with point, stock, multiplier, "
                "quantile, productivity)"
            )
        if self.upper_point and not self.upper_point.fit:
            raise ValueError("upper_target needs a fit, as the limit has none")
        for point in self.saved_points:
            point.check_fit()
            if point.fitted.unit != self.unit:
                raise ValueError(f"the limit is in {self.unit}, but the fit of upper_target is in {point.fitted.unit}")
        return self

    def limit(self, seed: int, size: int) -> Limit:
        """As it is written. `in_force.py` puts a fit's points into the unit of the river's fish."""
        streams, upper = Streams(seed, Requirement.limit, size), None
        places = streams.places("saved point")
        if self.upper_point:
            upper = self.upper_point.draws(places)
        elif self.upper_target:
            upper = streams.draw(self.upper_target, "upper target")
        if self.fit:
            return Limit(self.unit, self.draws(places), upper, self.males_per_female, ~self.fails(places))
        factors = [streams.draw(factor, key) for key in FACTORS if (factor := getattr(self, key))]
        return Limit(self.unit, np.prod(factors, axis=0), upper, self.males_per_female)

    def sentence(self, in_force: Limit | None = None) -> str:
        unit = UNIT_WORDS[in_force.unit if in_force else self.unit]
        if self.fit:
            limit = self.described(in_force.draws if in_force else self.values(), unit)
        elif self.area and self.density:
            limit = f"{stated(self.density, 'eggs')} for each of {stated(self.area, 'units of area')}"
        else:
            limit = stated(getattr(self, self.unit), unit)
        if males := self.males_per_female:
            limit += f", with at least {males:g} {'male' if males == 1 else 'males'} for each female"
        if self.upper_target is None:
            return f"The limit is {limit}."
        upper = stated(self.upper_target, unit)
        if self.upper_point:
            in_use = self.upper_point.values() if in_force is None or in_force.upper is None else in_force.upper
            upper = self.upper_point.described(in_use, unit)
        return f"The limit is {limit}. The upper target is {upper}."

    def range_caution(self) -> list[str]:
        """Two ends with nothing between them are more often an escapement goal than a statement of doubt."""
        quantity = None if self.fit else getattr(self, self.unit)
        if quantity is None or set(quantity.given) != {"low", "high"} or quantity.low == quantity.high:
            return []
        return [
            f"The limit of {stated(quantity, UNIT_WORDS[self.unit])} was read as doubt: it could lie anywhere between "
            f"them. If they are the two ends of a goal, write {self.unit} = {quantity.low:.10g} and "
            f"upper_target = {quantity.high:.10g}."
        ]
