"""A limit or an upper target that is taken from a saved recruitment fit."""

from functools import cached_property
from typing import Annotated

import numpy as np
from pydantic import Field

from salmon_bayes.errors import InputError
from salmon_bayes.reading.toml import RelativePath, Spec
from salmon_bayes.recruitment.limits import FittedPoint, Productivity, read_point
from salmon_bayes.reporting import words
from salmon_bayes.spawning.river.streams import at_places

KEYS = ("fit", "point", "stock", "multiplier", "quantile", "productivity")
DOOMED = 0.5  # of the draws; below this, advice counts them as failures


class SavedPoint(Spec):
    fit: RelativePath | None = None
    point: str | None = None
    stock: str | None = None
    multiplier: Annotated[float, Field(gt=0, le=1e9)] | None = None
    quantile: Annotated[float, Field(gt=0, lt=1)] | None = None
    productivity: Productivity | None = None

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
        return read_point(self.fit, self.point, self.stock, self.productivity)

    def values(self) -> np.ndarray:
        """Of the draws in which the stock can replace itself."""
        draws = self.fitted.draws[np.isfinite(self.fitted.draws)] * (self.multiplier or 1)
        return draws if self.quantile is None else np.quantile(draws, [self.quantile])

    def fails(self, places: np.ndarray) -> np.ndarray:
        return np.isnan(at_places(self.fitted.draws, places))

    def draws(self, places: np.ndarray) -> np.ndarray:
        """Two points of one fit come from one curve at each place. A draw that fails borrows another's number."""
        borrowed = at_places(self.values(), places * len(self.fitted.draws) % 1)
        if self.quantile is not None:
            return borrowed
        return np.where(self.fails(places), borrowed, at_places(self.fitted.draws, places) * (self.multiplier or 1))

    def check_fit(self, most_failing: float = DOOMED) -> None:
        if self.fitted.share_failing > most_failing:
            raise InputError(
                f"The stock cannot replace itself in {words.chance(self.fitted.share_failing)} of the fit's draws, "
                "even with no fishing. No catch is then sustainable, and no point of this fit is a safe limit."
            )

    def described(self, draws: np.ndarray, unit: str) -> str:
        """`draws` are those in use, in the river's `unit`."""
        low, median, high = map(words.fish, np.quantile(draws, [0.05, 0.5, 0.95]))
        source = f"{f'{self.multiplier:,.10g} times ' if self.multiplier else ''}{self.fitted.description}"
        if self.quantile is not None:
            return f"{median} {unit}: the {words.level(self.quantile)} quantile of {source}"
        return f"{median} {unit} (90% interval {low} to {high}): {source}"
