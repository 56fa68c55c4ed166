"""The eigen-analysis of Caswell and others (1984), for every draw of the rates at once."""

from dataclasses import dataclass

import numpy as np

from salmon_bayes.lifecycle.graph import Graph

BATCH = 250


@dataclass(frozen=True)
class Analysis:
    """The first axis is the draws; matrices are (draw, from, to). NaN marks what is undefined.

    A sensitivity is to the pair's edge (the quickest, if it has several), or else to a new edge of one year.
    """

    growth_rate: np.ndarray
    stable_structure: np.ndarray
    reproductive_value: np.ndarray
    sensitivity: np.ndarray
    elasticity: np.ndarray
    elasticity_of_waiting: np.ndarray
    rate_sensitivity: dict[str, np.ndarray]
    net_reproductive_rate: np.ndarray
    generation_time: np.ndarray
    periodic: bool


def analyse(graph: Graph) -> Analysis:
    values, count = graph.values(), len(graph.stages)
    batches = [_dominant(_one_year_matrices(graph, values[:, at : at + BATCH])) for at in range(0, graph.draws, BATCH)]
    growth, right, left, periodic = (np.concatenate(part) for part in zip(*batches, strict=True))
    with np.errstate(divide="ignore", invalid="ignore"):
        one_year = (right[:, :count, None] * left[:, None, :count]) / (right * left).sum(axis=1)[:, None, None]
        # Equation (2): each year that an edge takes beyond its first divides its effect by lambda.
        by_edge = np.array([one_year[:, e.source, e.target] * growth ** (1 - e.years) for e in graph.edges])
        elasticities = by_edge * values / growth
        structure = right[:, :count] / right[:, :count].sum(axis=1, keepdims=True)
        value = left[:, :count] / (left[:, :count] * structure).sum(axis=1, keepdims=True)
        births = elasticities[[edge.reproduction for edge in graph.edges]].sum(axis=0)
        generation_time = np.where(births > 1e-9, 1 / births, np.nan)

    sensitivity, elasticity = one_year, one_year * 0
    for index, edge in sorted(enumerate(graph.edges), key=lambda item: -item[1].years):
        sensitivity[:, edge.source, edge.target] = by_edge[index]
        elasticity[:, edge.source, edge.target] += elasticities[index]
    return Analysis(
        growth_rate=growth,
        stable_structure=structure,
        reproductive_value=value,
        sensitivity=sensitivity,
        elasticity=elasticity,
        elasticity_of_waiting=np.array([edge.years - 1 for edge in graph.edges]) @ elasticities,
        rate_sensitivity={
            name: np.sum(
                [own * edge.rate.derivative(graph.rates, name) for edge, own in zip(graph.edges, by_edge, strict=True)],
                axis=0,
            )
            for name in graph.rates
        },
        net_reproductive_rate=_net_reproductive_rate(graph, values),
        generation_time=generation_time,
        periodic=bool(periodic.any()),
    )


def _one_year_matrices(graph: Graph, values: np.ndarray) -> np.ndarray:
    """(draw, to, from). An edge of several years passes through waiting stages, added after the named ones."""
    matrices = np.zeros((values.shape[1], graph.expanded_size, graph.expanded_size))
    waiting = len(graph.stages)
    for edge, value in zip(graph.edges, values, strict=True):
        path = [edge.source, *range(waiting, waiting + edge.years - 1), edge.target]
        waiting += edge.years - 1
        matrices[:, path[1], path[0]] += value
        matrices[:, path[2:], path[1:-1]] = 1
    return matrices


def _dominant(matrices: np.ndarray) -> tuple[np.ndarray, ...]:
    """The eigenvalue with the largest real part: in a periodic matrix others have the same modulus."""
    draws, vectors = np.arange(len(matrices)), []
    for matrix in (matrices, matrices.transpose(0, 2, 1)):
        eigenvalues, eigenvectors = np.linalg.eig(matrix)
        largest = eigenvalues.real.argmax(axis=1)
        vectors.append(abs(eigenvectors[draws, :, largest]))
    growth = eigenvalues.real[draws, largest]
    # Where two parts of a reducible life cycle grow equally fast, no one structure is stable.
    repeated = (abs(eigenvalues - growth[:, None]) <= 1e-7 * growth[:, None]).sum(axis=1) > 1
    periodic = (abs(eigenvalues) > growth[:, None] * (1 - 1e-9)).sum(axis=1) > 1
    right, left = (np.where(repeated[:, None], np.nan, vector) for vector in vectors)
    return growth, right, left, periodic & ~repeated


def _net_reproductive_rate(graph: Graph, values: np.ndarray) -> np.ndarray:
    """The dominant eigenvalue of F (I - U)^-1: offspring per newborn, over its life."""
    count = len(graph.stages)
    survival, births = np.zeros((2, graph.draws, count, count))
    for edge, value in zip(graph.edges, values, strict=True):
        (births if edge.reproduction else survival)[:, edge.target, edge.source] += value
    # The tiny mortality keeps the inverse finite where a stage never dies.
    lifetime = np.linalg.inv(np.eye(count) - survival * (1 - 1e-13))
    rate = abs(np.linalg.eigvals(births @ lifetime)).max(axis=1)
    return np.where(rate < 1e9, rate, np.nan)
