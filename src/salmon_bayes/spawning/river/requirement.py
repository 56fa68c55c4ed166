"""What a river needs, in eggs or in spawners: the `[requirement]` table, and its draws."""

import math
from dataclasses import dataclass
from typing import Annotated, Literal, Self

import numpy as np
from pydantic import Field, model_validator

from salmon_bayes.inference.draws import stream
from salmon_bayes.inference.uncertain import Positive
from salmon_bayes.reading.toml import Spec
from salmon_bayes.spawning.river.biology import Spawning, enough_males, reaches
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

    def amount(self, spawning: Spawning) -> np.ndarray:
        return spawning.eggs if self.unit == "eggs" else spawning.spawners

    def has_males(self, spawning: Spawning) -> np.ndarray | bool:
        return self.males_per_female is None or enough_males(spawning, self.males_per_female)

    def met_by(self, spawning: Spawning) -> np.ndarray:
        return reaches(self.amount(spawning), self.draws) & self.has_males(spawning)


class Requirement(Spec):
    eggs: Positive | None = None
    spawners: Positive | None = None
    area: Positive | None = None
    density: Positive | None = None
    upper_target: Positive | None = None
    males_per_female: Annotated[float, Field(gt=0, le=10)] | None = None

    @property
    def unit(self) -> Unit:
        return "spawners" if self.spawners else "eggs"

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        given = {key: factor for key in FACTORS if (factor := getattr(self, key))}
        if list(given) not in (["eggs"], ["spawners"], ["area", "density"]):
            raise ValueError("give one of: eggs, spawners, or both area and density")
        limit = math.prod(factor.centre for factor in given.values())
        if self.upper_target and self.upper_target.centre < limit:
            raise ValueError(f"upper_target is in {self.unit}, and cannot be below the limit of {limit:,.0f}")
        return self

    def limit(self, seed: int, size: int) -> Limit:
        factors = [factor.draw(stream(seed, key), size) for key in FACTORS if (factor := getattr(self, key))]
        draws, upper = np.prod(factors, axis=0), None
        if self.upper_target:
            upper = np.maximum(self.upper_target.draw(stream(seed, "upper target"), size), draws)
        return Limit(self.unit, draws, upper, self.males_per_female)

    def sentence(self) -> str:
        if self.area and self.density:
            limit = f"{stated(self.density, 'eggs')} for each of {stated(self.area, 'units of area')}"
        else:
            limit = stated(getattr(self, self.unit), self.unit)
        if males := self.males_per_female:
            limit += f", with at least {males:g} {'male' if males == 1 else 'males'} for each female"
        upper = f" The upper target is {stated(self.upper_target, self.unit)}." if self.upper_target else ""
        return f"The limit is {limit}.{upper}"
