"""A quantity in a TOML file: a number, or a number with its uncertainty."""

import math
from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self

import numpy as np
from pydantic import AfterValidator, Field, model_validator
from scipy import special

from salmon_bayes.inference.draws import even_normals, triangular
from salmon_bayes.reading.toml import Spec

FORMS = ({"mean"}, {"mean", "sd"}, {"median", "cv"}, {"low", "high"}, {"low", "mode", "high"}, {"successes", "trials"})
Size = Annotated[float, Field(ge=0, le=1e15)]


class Uncertain(Spec):
    """A quantity that cannot be negative."""

    mean: Size | None = None
    sd: Size | None = None
    median: Size | None = None
    cv: Annotated[float, Field(ge=0, le=100)] | None = None
    low: Size | None = None
    mode: Size | None = None
    high: Size | None = None
    successes: Size | None = None
    trials: Size | None = None
    distribution: Literal["lognormal", "beta", "gamma", "normal"] | None = None

    @classmethod
    def expand(cls, given: Any) -> Any:
        return given if isinstance(given, Mapping | Spec) else {"mean": given}

    @property
    def given(self) -> dict[str, float]:
        return {key: value for key in sorted(set().union(*FORMS)) if (value := getattr(self, key)) is not None}

    @model_validator(mode="after")
    def _one_form(self) -> Self:
        self.check()
        return self

    def check(self) -> None:
        given = self.given
        if set(given) not in FORMS:
            raise ValueError(
                "give a number, or {mean, sd}, {median, cv}, {low, high}, {low, mode, high} or {successes, trials}"
            )
        for smaller, larger in (("low", "high"), ("low", "mode"), ("mode", "high"), ("successes", "trials")):
            if given.get(smaller, 0) > given.get(larger, math.inf):
                raise ValueError(f"'{smaller}' is above '{larger}'")
        if self.distribution and "sd" not in given:
            raise ValueError("'distribution' goes with {mean, sd}")
        mean, sd = given.get("mean", 0), given.get("sd", 0)
        if sd and not mean:
            raise ValueError("a quantity with an sd needs a mean above 0")
        if self.distribution == "beta" and sd and sd**2 >= mean * (1 - mean):
            raise ValueError(f"a share with mean {mean:g} cannot have an sd as large as {sd:g}")

    @property
    def centre(self) -> float:
        given = self.given
        if "trials" in given:
            return (given["successes"] + 0.5) / (given["trials"] + 1)
        if "low" in given:  # the mean of a range or of a triangle
            return sum(given.values()) / len(given)
        return given.get("mean", given.get("median", 0))

    def draw(self, rng: np.random.Generator, size: int) -> np.ndarray:
        given, normal = self.given, even_normals(rng, size)
        uniform = special.ndtr(normal)
        if "mode" in given:
            return triangular(uniform, given["low"], given["mode"], given["high"])
        if "low" in given:
            return given["low"] + (given["high"] - given["low"]) * uniform
        if "trials" in given:  # the posterior under Jeffreys' prior
            return special.betaincinv(given["successes"] + 0.5, given["trials"] - given["successes"] + 0.5, uniform)
        if "cv" in given:
            return given["median"] * np.exp(math.sqrt(math.log1p(given["cv"] ** 2)) * normal)
        mean, sd = given["mean"], given.get("sd", 0)
        if sd == 0:
            return np.full(size, mean)
        if self.distribution == "beta":
            weight = mean * (1 - mean) / sd**2 - 1
            return special.betaincinv(mean * weight, (1 - mean) * weight, uniform)
        if self.distribution == "gamma":
            return special.gammaincinv((mean / sd) ** 2, uniform) * sd**2 / mean
        if self.distribution == "normal":  # cut at zero
            below = special.ndtr(-mean / sd)
            return mean + sd * special.ndtri(below + (1 - below) * uniform)
        spread = math.sqrt(math.log1p((sd / mean) ** 2))
        return mean * np.exp(spread * normal - spread**2 / 2)

    def __str__(self) -> str:
        shown = {key: f"{value:,.10g}" for key, value in self.given.items()}
        if "mode" in shown:
            return f"{shown['mode']} (from {shown['low']} to {shown['high']})"
        if "low" in shown:
            return f"anywhere from {shown['low']} to {shown['high']}"
        if "trials" in shown:
            return f"{shown['successes']} of {shown['trials']}"
        if "cv" in shown:
            return f"{shown['median']} (median; CV {shown['cv']})"
        return f"{shown['mean']} (SD {shown['sd']})" if self.sd else f"{shown['mean']} (taken as exact)"


def as_share(quantity: Uncertain) -> Uncertain:
    """The same quantity, kept between 0 and 1."""
    if max(quantity.centre, quantity.high or 0) > 1:
        raise ValueError("a share lies from 0 to 1: write 45% as 0.45")
    if quantity.cv or quantity.distribution not in (None, "beta"):
        raise ValueError("a share stays from 0 to 1, so give it as {mean, sd}, {low, high} or {successes, trials}")
    share = quantity.model_copy(update={"distribution": "beta"}) if quantity.sd else quantity
    share.check()
    return share


def _above_zero(quantity: Uncertain) -> Uncertain:
    if quantity.centre <= 0 or (quantity.low == 0 and not quantity.mode):
        raise ValueError("must be above 0")
    return quantity


Share = Annotated[Uncertain, AfterValidator(as_share)]
Positive = Annotated[Uncertain, AfterValidator(_above_zero)]
PositiveShare = Annotated[Share, AfterValidator(_above_zero)]
