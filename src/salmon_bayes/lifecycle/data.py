"""A life cycle from a TOML graph or from a matrix."""

import re
from collections.abc import Sequence
from typing import Annotated, Self

import numpy as np
from pydantic import Field, model_validator

from salmon_bayes.errors import InputError, listing, unknown
from salmon_bayes.inference.draws import flat, resampled, stream
from salmon_bayes.inference.uncertain import Uncertain, as_share
from salmon_bayes.lifecycle.graph import Edge, Graph
from salmon_bayes.lifecycle.products import NAME, Factor, Product, parse_product
from salmon_bayes.reading.cells import names, numbers
from salmon_bayes.reading.cells.source import Reading, Source, read_table
from salmon_bayes.reading.cells.table import Table
from salmon_bayes.reading.toml import RelativePath, Spec
from salmon_bayes.reporting.blocks import Section
from salmon_bayes.results import netcdf

DRAWS = 4000
PRINTED_ROUNDING = 0.0051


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


def read_matrix(source: Source, reading: Reading, births_into: Sequence[str]) -> tuple[Graph, list[str]]:
    """Columns are "from" and rows are "to". Labels are optional."""
    table = read_table(source, reading, matrix=True)
    stages, columns = _stages(table)
    mark = table.settle_decimal_mark(columns, large=False)
    matrix = np.column_stack([table.values(column, mark=mark) for column in columns])
    for row, column in np.argwhere(np.isnan(matrix)).tolist():
        if numbers.is_missing(table.rows[row][columns[column]]):
            table.complain(row, columns[column], "is blank. Enter 0 where there is no transition.")
    table.check()
    for stage in births_into:
        if stage not in stages:
            raise unknown("stage", stage, stages)

    rows, sources = np.indices(matrix.shape)
    if births_into:
        births = np.isin(rows, [stages.index(stage) for stage in births_into]) & (rows != sources)
    else:
        births = (rows < sources) & ((rows == 0) | (matrix.sum(axis=0) > 1 + PRINTED_ROUNDING))
    # The first stage's own entry is reproduction in a Leslie matrix, or where it cannot be survival.
    is_leslie = not matrix.diagonal()[1:].any()
    too_large = matrix[1:, 0].sum() <= 1 < matrix[:, 0].sum() - PRINTED_ROUNDING
    births[0, 0] = len(stages) == 1 or ((is_leslie or too_large) and (matrix * births).any())
    edges = [
        Edge(j, i, Product(f"{matrix[i, j]:g}", (Factor(matrix[i, j]),)), 1, bool(births[i, j]))
        for i, j in np.argwhere(matrix > 0).tolist()
    ]
    graph = Graph(stages, edges, rounding=PRINTED_ROUNDING)
    graph.check('check that columns are "from" and name the newborn stages with --births-into')
    breeding = listing((f"{stages[e.source]} to {stages[e.target]}" for e in edges if e.reproduction), 8)
    table.notes.append(
        f'{table.source}: a matrix of {len(stages)} stages; columns are "from". Taken as reproduction: {breeding}. '
        "--births-into changes this, and with it the net reproductive rate and generation time."
    )
    return graph, table.notes


def _stages(table: Table) -> tuple[list[str], list[int]]:
    """The stages' names, and the columns that hold them. Puts the rows into the columns' order."""
    size, width = len(table.rows), len(table.headers)
    labelled = width == size + 1 and (any(table.headers) or not any(map(numbers.is_number, table.cells(0))))
    if width != size + labelled:
        raise InputError(
            f"{table.source} is not a square matrix: it has {size} rows and {width} columns, counting any labels."
        )
    columns = list(range(labelled, width))
    stages = [table.headers[column] for column in columns]
    labels = table.labels(0) if labelled else [str(n + 1) for n in range(size)]
    if not any(stages):
        stages = labels
        table.headers[labelled:] = stages
    if len(set(stages)) < size:
        raise InputError(f"{table.source} names a stage twice: {listing(stages)}.")
    wanted, found = list(map(names.plain, stages)), list(map(names.plain, labels))
    if labelled and sorted(wanted) == sorted(found) and len(set(found)) == size:
        order = [found.index(stage) for stage in wanted]
        table.rows, table.row_numbers = [table.rows[i] for i in order], [table.row_numbers[i] for i in order]
    return stages, columns
