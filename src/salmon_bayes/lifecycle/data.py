"""A life cycle from a TOML graph."""

import re
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from salmon_bayes.errors import InputError, listing, unknown
from salmon_bayes.inference.draws import flat, resampled, stream
from salmon_bayes.inference.uncertain import Uncertain, as_share
from salmon_bayes.lifecycle.graph import Edge, Graph
from salmon_bayes.lifecycle.products import NAME, parse_product
from salmon_bayes.reading.toml import RelativePath, Spec
from salmon_bayes.reporting.blocks import Section
from salmon_bayes.results import netcdf

DRAWS = 4000


class Rate(Uncertain):
    """A quantity, or a variable of a saved posterior. Coordinates that `select` leaves open are pooled."""

    fit: RelativePath | None = None
    variable: str | None = None
    select: dict[str, str] | None = None

    def check(self) -> None:
        if not (self.fit or self.variable or self.select):
            super().check()
        elif self.given or not (self.fit and self.variable):
            raise ValueError("a saved posterior is given as {fit, variable} and, if needed, select")

    def __str__(self) -> str:
        return f"the posterior of {self.variable} in {self.fit.name}" if self.fit else super().__str__()


class EdgeSpec(Spec):
    source: str = Field(alias="from")
    to: str
    rate: str
    years: Annotated[int, Field(ge=1, le=100)] = 1
    reproduction: bool | None = None


class LifeCycle(Spec):
    name: str = ""
    stages: Annotated[list[str], Field(min_length=1)]
    rates: dict[str, Rate] = Field(default_factory=dict)
    edges: Annotated[list[EdgeSpec], Field(min_length=1)]

    @model_validator(mode="after")
    def _names_agree(self) -> Self:
        if len(set(self.stages)) < len(self.stages):
            raise ValueError("two stages have the same name")
        if odd := [name for name in self.rates if not re.fullmatch(NAME, name)]:
            raise ValueError(f"the rate '{odd[0]}' needs a name of letters, digits and underscores")
        for edge in self.edges:
            for kind, used, valid in (
                ("stage", (edge.source, edge.to), self.stages),
                ("rate", parse_product(edge.rate).names, list(self.rates)),
            ):
                if strange := [name for name in used if name not in valid]:
                    raise unknown(kind, strange[0], valid)
        return self


def graph_of(spec: LifeCycle, seed: int, notes: list[str]) -> Graph:
    marked = any(edge.reproduction for edge in spec.edges)
    if not marked:
        notes.append(
            f"No edge has reproduction = true, so edges from other stages into '{spec.stages[0]}' are taken as such."
        )
    edges = []
    for edge in spec.edges:
        source, target = spec.stages.index(edge.source), spec.stages.index(edge.to)
        breeds = edge.reproduction if edge.reproduction is not None else not marked and target == 0 != source
        edges.append(Edge(source, target, parse_product(edge.rate), edge.years, breeds))
    used = {name for edge in edges for name in edge.rate.names}
    if unused := [name for name in spec.rates if name not in used]:
        notes.append(f"No edge uses the rate {listing(unused)}.")
    shares = {
        name
        for edge in edges
        for factor in edge.rate.factors
        for name in factor.names
        if factor.sign < 0 or not edge.reproduction
    }
    rates = {name: _draws(name, rate, name in shares, seed) for name, rate in spec.rates.items() if name in used}
    if all(np.ptp(values) == 0 for values in rates.values()):
        rates = {name: values[:1] for name, values in rates.items()}
    graph = Graph(spec.stages, edges, rates)
    graph.check("add reproduction = true to it")
    return graph


def _draws(name: str, rate: Rate, is_share: bool, seed: int) -> np.ndarray:
    if rate.fit is None:
        try:
            quantity = as_share(rate) if is_share and rate.sd and rate.centre < 1 and not rate.distribution else rate
        except ValueError as error:
            raise InputError(f"The rate '{name}': {error}.") from None
        return quantity.draw(stream(seed, "rate", name), DRAWS)
    saved = netcdf.read(rate.fit, lambda topic: lambda _: Section(topic, ()))
    posterior = saved.posterior
    if rate.variable not in posterior.data_vars:
        raise unknown("variable", rate.variable, posterior.data_vars)
    variable = posterior[rate.variable]
    for dim, wanted in (rate.select or {}).items():
        if dim not in variable.dims[2:]:
            raise unknown("coordinate", dim, variable.dims[2:])
        labels = [f"{label:g}" if isinstance(label, float) else str(label) for label in variable[dim].values.tolist()]
        if wanted not in labels:
            raise unknown(dim, wanted, labels)
        variable = variable.isel({dim: labels.index(wanted)})
    # Rates from one fit take the same draws and years, and so keep their correlation; other fits take others.
    rng = stream(seed, "saved posterior", saved.estimates[:1])
    draws = resampled(flat(variable), DRAWS, rng).reshape(DRAWS, -1)
    return draws[np.arange(DRAWS), rng.integers(draws.shape[1], size=DRAWS)]
