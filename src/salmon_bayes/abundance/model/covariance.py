"""The prior covariance of a river's state, and how the file revises the SDs that it is made of."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from salmon_bayes.abundance.model.effects import EFFECTS, correlation
from salmon_bayes.abundance.model.evidence import Evidence
from salmon_bayes.abundance.model.river import River

PARTS = ("steady", "restless", "shared")


@dataclass
class Tally:
    """Sums over the rivers of what the residuals say of a covariance: `found`, and `expected` if it were right."""

    found: np.ndarray
    expected: np.ndarray

    def add(self, other: "Tally", block: Any, factor: float) -> None:
        self.found[block] += factor * other.found[block]
        self.expected[block] += factor * other.expected[block]

    def worth(self, variance: float, pattern: np.ndarray, block: Any) -> float:
        """The number of independent values that would tell the effect's variance as well as the data do."""
        part = variance * self.expected[block] @ pattern
        return float(np.vdot(part, part.T))

    def revised(self, variance: float, pattern: np.ndarray, block: Any, usual: float, weight: float) -> float:
        """MacKay's step: an effect's sum of squares, over the number of its values that the data pin down."""
        squares = variance**2 * np.vdot(self.found[block], pattern)
        pinned = variance * np.vdot(self.expected[block], pattern)
        return float((squares + weight * usual) / (pinned + weight))


class Prior:
    """The covariance of one river's state: its own, and what is `shared` with every other river."""

    def __init__(self, rivers: Sequence[River], fields: list[str], sds: Mapping[str, float]) -> None:
        self.fields, self.cells, shape = fields, rivers[0].present.size, rivers[0].present.shape
        self.patterns = {e: correlation(e, shape, rivers[0].priors) for e in EFFECTS if e.field in self.fields}
        self.set_sds({effect.name: sds[effect.name] for effect in self.patterns})

    def set_sds(self, sds: dict[str, float]) -> None:
        self.sds, size = sds, self.cells * len(self.fields)
        self.steady, self.restless, self.shared = np.zeros((3, size, size))
        for effect, pattern in self.patterns.items():
            part = self.shared if effect.shared else self.restless if effect.restless else self.steady
            part[self.block(effect.field)] += sds[effect.name] ** 2 * pattern

    def own(self, evidence: Evidence) -> np.ndarray:
        own = evidence.restlessness * self.restless
        own += self.steady
        return own

    def block(self, field: str) -> tuple[slice, slice]:
        start = self.fields.index(field) * self.cells
        return slice(start, start + self.cells), slice(start, start + self.cells)

    def empty_tallies(self) -> dict[str, Tally]:
        return {part: Tally(np.zeros_like(self.shared), np.zeros_like(self.shared)) for part in PARTS}

    def revise(self, tallies: Mapping[str, Tally], priors: Mapping[str, float]) -> None:
        sds, weight = dict(self.sds), priors["sd_weight"]
        for effect, pattern in self.patterns.items():
            if not effect.fixed:
                tally = tallies["shared" if effect.shared else "restless" if effect.restless else "steady"]
                now, usual = sds[effect.name] ** 2, priors[f"{effect.name}_sd"] ** 2
                sds[effect.name] = tally.revised(now, pattern, self.block(effect.field), usual, weight) ** 0.5
        self.set_sds(sds)

    def learn_from(self, evidence: Evidence, own: Tally, tallies: Mapping[str, Tally]) -> None:
        """Add one river's tally to those of the file, if any are kept, and revise that river's restlessness."""
        if tallies:
            tallies["steady"].add(own, ..., 1)
        if "catch" not in self.fields:
            return
        block, weight = self.block("catch"), evidence.river.priors["river_weight"]
        if tallies:
            tallies["restless"].add(own, block, evidence.restlessness)
        if not evidence.river.effort_is_known:
            evidence.restlessness = own.revised(evidence.restlessness, self.restless[block], block, 1, weight)
            evidence.restlessness_weight = weight + own.worth(evidence.restlessness, self.restless[block], block)
