"""A limit or an upper target that is taken from a saved recruitment fit."""

from functools import cached_property
from typing import Annotated

import numpy as np
from pydantic import Field

from salmon_bayes.inference.draws import resampled, stream
from salmon_bayes.reading.toml import RelativePath, Spec
from salmon_bayes.recruitment.limits import FittedPoint, read_point
from salmon_bayes.reporting import words

KEYS = ("fit", "point", "stock", "multiplier", "quantile")
MOST_WITHOUT = 0.25  # of the draws may lack the point
FEWEST = {"eggs": 1000, "spawners": 10}  # a smaller limit is in thousands or millions, or is fish called eggs


class SavedPoint(Spec):
    fit: RelativePath | None = None
    point: str | None = None
    stock: str | None = None
    multiplier: Annotated[float, Field(gt=0, le=1e9)] | None = None
    quantile: Annotated[float, Field(gt=0, lt=1)] | None = None

    @property
    def keys_given(self) -> list[str]:
        return [key for key in KEYS if getattr(self, key) is not None]

    @cached_property
    def fitted(self) -> FittedPoint:
        assert self.fit is not None
        if not self.fit.exists():
            raise ValueError(
                f"there is no fit at {self.fit}. Save one with: salmon-bayes recruitment FILE --out {self.fit}"
            )
        return read_point(self.fit, self.point, self.stock)

    def values(self) -> np.ndarray:
        draws = self.fitted.draws * (self.multiplier or 1)
        return draws if self.quantile is None else np.quantile(draws, [self.quantile])

    def draws(self, seed: int, size: int) -> np.ndarray:
        """Points that exist in the same draws of one fit keep one order, so each pair comes from one curve."""
        return resampled(self.values(), size, stream(seed, "saved point"))

    def check_fit(self) -> None:
        fitted = self.fitted
        if fitted.share_without > MOST_WITHOUT:
            raise ValueError(
                f"the stock cannot replace itself in {words.chance(fitted.share_without)} of the fit's draws, which "
                f'have no {fitted.name}. No catch may be sustainable; point = "spawners_half" exists in every draw'
            )
        if (usual := float(np.median(self.values()))) < FEWEST[fitted.unit]:
            raise ValueError(
                f"the fit gives {words.number(usual)} {fitted.unit}, which is too few. If its file was in thousands "
                "or millions, give that as the `multiplier`; and check that its column says rightly eggs or spawners"
            )

    def described(self) -> str:
        low, median, high = map(words.fish, np.quantile(self.values(), [0.05, 0.5, 0.95]))
        source = f"{f'{self.multiplier:,.10g} times ' if self.multiplier else ''}{self.fitted.description}"
        if self.quantile is not None:
            return f"{median} {self.fitted.unit}: the {words.level(self.quantile)} quantile of {source}"
        return f"{median} {self.fitted.unit} (90% interval {low} to {high}): {source}"
