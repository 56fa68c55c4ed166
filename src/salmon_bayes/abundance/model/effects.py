"""The normal effects that add up to a run, and to the shares of it that are caught, trapped and seen."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal

import numpy as np

Years = Literal["level", "wander", "noise"]


@dataclass(frozen=True)
class Effect:
    """One term of a field. Over the `years` it is constant, carries over in part, or is new each year.

    A `shared` effect is the same in every river, and one that is not `by_age` is the same for every age.
    `sd` is its usual size, which a file revises unless the effect is `fixed`. A `restless` effect is larger in
    some rivers than in others.
    """

    field: str
    years: Years
    sd: float
    meaning: str
    by_age: bool = False
    shared: bool = False
    fixed: bool = False
    restless: bool = False

    @property
    def name(self) -> str:
        """As `catch_wander_by_age`."""
        return f"{'shared_' * self.shared}{self.field}_{self.years}{'_by_age' * self.by_age}"


EFFECTS = (
    Effect("run", "level", 1.5, "how rivers differ in size"),
    Effect("run", "level", 1.0, "an age's usual part in a river's run", by_age=True),
    Effect("run", "wander", 0.4, "a river's good and bad spells"),
    Effect("run", "wander", 0.3, "spells of one age", by_age=True),
    Effect("run", "noise", 0.2, "a river's good and bad years"),
    Effect("run", "noise", 0.3, "years of one age", by_age=True),
    Effect("run", "level", 5.0, "the usual run of all rivers: vague", shared=True, fixed=True),
    Effect("run", "level", 1.0, "an age's usual part in all rivers", by_age=True, shared=True, fixed=True),
    Effect("run", "wander", 0.25, "spells of one age in all rivers", by_age=True, shared=True),
    Effect("run", "noise", 0.15, "good and bad years in all rivers", shared=True),
    Effect("run", "noise", 0.2, "years of one age in all rivers", by_age=True, shared=True),
    Effect("catch", "level", 0.6, "how rivers differ"),
    Effect("catch", "level", 0.4, "how a river's ages differ", by_age=True),
    Effect("catch", "wander", 0.45, "a river's slow changes", restless=True),
    Effect("catch", "wander", 0.2, "slow changes for one age", by_age=True),
    Effect("catch", "noise", 0.22, "a river's good and bad seasons", restless=True),
    Effect("catch", "noise", 0.3, "seasons for one age", by_age=True),
    Effect("catch", "level", 3.0, "the usual odds in all rivers: vague", shared=True, fixed=True),
    Effect("catch", "level", 0.3, "how ages differ in all rivers", by_age=True, shared=True, fixed=True),
    Effect("catch", "wander", 0.2, "slow changes in all rivers", shared=True),
    Effect("catch", "noise", 0.12, "good and bad seasons in all rivers", shared=True),
    Effect("trap", "level", 1.5, "how traps differ"),
    Effect("trap", "level", 0.5, "how a trap's ages differ", by_age=True),
    Effect("trap", "wander", 0.25, "a trap's slow changes"),
    Effect("trap", "noise", 0.3, "a trap's good and bad seasons"),
    Effect("trap", "noise", 0.2, "seasons for one age", by_age=True),
    Effect("trap", "level", 3.0, "the usual odds at all traps: vague", shared=True, fixed=True),
    Effect("trap", "level", 0.3, "how ages differ at all traps", by_age=True, shared=True, fixed=True),
    # The squares add up to 1, since the file gives the size of this error.
    Effect("seen", "level", 0.5, "the part that is the same every year", fixed=True),
    Effect("seen", "noise", 0.75**0.5, "the part that is new each year", fixed=True),
)


def terms(effect: Effect, shape: tuple[int, int], priors: Mapping[str, float]) -> np.ndarray:
    """(term, cell): what each of the effect's independent normals adds to a (year, age) grid, taken year by year."""
    years, ages = shape
    if effect.years == "wander":
        apart = abs(np.subtract.outer(np.arange(years), np.arange(years)))
        over_years = np.linalg.cholesky(priors[f"{effect.field}_carried"] ** apart).T
    else:
        over_years = np.ones((1, years)) if effect.years == "level" else np.eye(years)
    return np.kron(over_years, np.eye(ages) if effect.by_age else np.ones((1, ages)))


def correlation(effect: Effect, shape: tuple[int, int], priors: Mapping[str, float]) -> np.ndarray:
    """Between those cells."""
    parts = terms(effect, shape, priors)
    return parts.T @ parts
