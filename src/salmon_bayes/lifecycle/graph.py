"""A life cycle graph with draws of its rates, and the checks that it must pass."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from salmon_bayes.errors import InputError, listing
from salmon_bayes.lifecycle.products import Product, Rates

MOST_STAGES = 200
MOST_ENTRIES = 20_000_000  # stages squared, times draws


@dataclass(frozen=True)
class Edge:
    source: int
    target: int
    rate: Product
    years: int = 1
    reproduction: bool = False


@dataclass(frozen=True)
class Graph:
    """`rounding` is how far above 1 survival may add up, for values that were printed with few digits."""

    stages: list[str]
    edges: list[Edge]
    rates: Rates = field(default_factory=dict)
    rounding: float = 1e-9

    @property
    def draws(self) -> int:
        return max((len(values) for values in self.rates.values()), default=1)

    @property
    def expanded_size(self) -> int:
        """The stages, and one more for each year that an edge takes beyond its first."""
        return len(self.stages) + sum(edge.years - 1 for edge in self.edges)

    def values(self) -> np.ndarray:
        """(edge, draw)"""
        return np.array([np.broadcast_to(edge.rate.value(self.rates), self.draws) for edge in self.edges])

    def edge_rows(self) -> list[dict[str, Any]]:
        return [
            {"from": self.stages[edge.source], "to": self.stages[edge.target], "rate": edge.rate.text}
            | {"years": edge.years, "reproduction": edge.reproduction}
            for edge in self.edges
        ]

    def check(self, advice: str) -> None:
        """`advice` says how to mark reproduction in this kind of file."""
        if self.expanded_size > MOST_STAGES or len(self.stages) ** 2 * self.draws > MOST_ENTRIES:
            raise InputError(
                f"The life cycle is too large: the limit is {MOST_STAGES} stages and waiting years, or 70 "
                "stages with uncertain rates."
            )
        for edge in self.edges:
            if any((factor.base(self.rates) < -1e-12).any() for factor in edge.rate.factors):
                raise InputError(f"The rate '{edge.rate.text}' can be negative: a complement takes away more than 1.")
        values = self.values().reshape(len(self.edges), self.draws)
        if not np.isfinite(values).all() or (values > 1e15).any():
            raise InputError("An edge's value is too large. Check its rates and powers.")
        for index, stage in enumerate(self.stages):
            survival = values[[edge.source == index and not edge.reproduction for edge in self.edges]].sum(axis=0)
            if (over := survival > 1 + self.rounding).any():
                how = (
                    f"is {survival.max():.4g}"
                    if np.ptp(survival) == 0
                    else f"reaches {survival.max():.4g} ({over.sum()} of {len(over)} draws)"
                )
                raise InputError(
                    f"Survival out of stage '{stage}' {how}, which is above 1. Correct its rates, or split one "
                    f"survival with a share and its complement. If an edge is reproduction, {advice}."
                )
        alive = [edge for edge, own in zip(self.edges, values, strict=True) if own.any()]
        reach = np.eye(len(self.stages), dtype=bool)
        for edge in alive:
            reach[edge.source, edge.target] = True
        for _ in range(len(self.stages).bit_length()):
            reach = reach @ reach
        if not any(edge.reproduction and reach[edge.target, edge.source] for edge in alive):
            raise InputError(
                f"The life cycle has no reproduction: no offspring ever reach a stage that breeds "
                f"(stages {listing(self.stages, 8)}). Add the missing edges; to mark reproduction, {advice}."
            )
