"""Matrices -> a life cycle. Which entries are births is given, or clear, or only a guess."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from salmon_bayes.errors import InputError, listing, unknown
from salmon_bayes.lifecycle.graph import Edge, Graph
from salmon_bayes.lifecycle.matrices import BIRTHS, CLONES, SURVIVAL, WHOLE, Matrix, read_matrices
from salmon_bayes.lifecycle.products import Factor, Product
from salmon_bayes.reading.cells.source import Reading, Source

PRINTED_ROUNDING = 0.0051
_SIZE_CLASS = re.compile(r"small|medium|large|size|petit|moyen|grand|\d ?[cm]m\b", re.IGNORECASE)


@dataclass(frozen=True)
class MatrixCycle:
    graph: Graph
    births_are_known: bool
    matrix: Matrix
    notes: list[str]


def read_cycle(
    source: Source, reading: Reading, births: Source | None = None, births_into: Sequence[str] = ()
) -> MatrixCycle:
    matrices = read_matrices(source, reading)
    if births is not None:
        given = read_matrices(births, Reading(decimal=reading.decimal))
        matrices[BIRTHS] = given.get(BIRTHS) or next(iter(given.values()))
    main = matrices.get(SURVIVAL) or matrices.get(WHOLE)
    if main is None or (SURVIVAL in matrices and BIRTHS not in matrices and WHOLE not in matrices):
        raise InputError(f"{next(iter(matrices.values())).table.source} needs matrices of both survival and births.")
    notes = list(dict.fromkeys(note for matrix in matrices.values() for note in matrix.table.notes))
    if len(matrices) == 1:
        return _from_one(main, births_into, notes)
    if births_into:
        raise InputError("Give either the matrix of births or --births-into, but not both.")
    return _from_two(main, matrices, notes)


def _from_two(main: Matrix, matrices: Mapping[str, Matrix], notes: list[str]) -> MatrixCycle:
    values = {letter: matrix.ordered_as(main) for letter, matrix in matrices.items()}
    births = values.get(BIRTHS, values.get(WHOLE, 0) - main.values).clip(0) + values.get(CLONES, 0)
    survival, what = main.values, "survival and births"
    if SURVIVAL not in matrices and _includes(main.values, births):
        survival, what = (main.values - births).round(12).clip(0), "the whole life cycle, and its births"
    graph = _graph(main.stages, survival, births)
    graph.check('check that columns are "from", and that survival comes first and births second')
    sources = listing(dict.fromkeys(matrix.table.source for matrix in matrices.values()))
    notes.append(f'{sources}: matrices of {what}, for {len(main.stages)} stages; columns are "from".')
    return MatrixCycle(graph, True, main, notes)


def _includes(matrix: np.ndarray, births: np.ndarray) -> bool:
    """Whether a matrix has the births in it already, as COMPADRE's matA does."""
    breeds = births > 0
    is_more_than_survival = (matrix.sum(axis=0) > 1 + PRINTED_ROUNDING).any() or (matrix == births)[breeds].any()
    return bool(is_more_than_survival and (matrix >= births - PRINTED_ROUNDING)[breeds].all())


def _from_one(matrix: Matrix, births_into: Sequence[str], notes: list[str]) -> MatrixCycle:
    stages, values = matrix.stages, matrix.values
    for stage in births_into:
        if stage not in stages:
            raise unknown("stage", stage, stages)
    is_birth = _likely_births(values, [stages.index(stage) for stage in births_into])
    graph = _graph(stages, values * ~is_birth, values * is_birth)
    graph.check(
        'check that columns are "from", and give the births with --births FILE, or the newborn stages with '
        "--births-into"
    )

    def named(entries: np.ndarray) -> str:
        return listing((f"{stages[source]} to {stages[to]}" for to, source in np.argwhere(entries & (values > 0))), 8)

    opening = f'{matrix.table.source}: a matrix of {len(stages)} stages; columns are "from".'
    doubtful = _doubtful(values, is_birth, stages)
    if doubtful.any() and not births_into:
        notes.append(
            f"{opening} It does not show whether these are births or survival: {named(doubtful)}. The net "
            "reproductive rate and generation time depend on that, so they are withheld. To get them, give survival "
            "as FILE and births as a second matrix, with --births."
        )
        return MatrixCycle(graph, False, matrix, notes)
    staying = f" Taken as survival: {named(doubtful & ~is_birth)}." if (doubtful & ~is_birth).any() else ""
    notes.append(
        f"{opening} Taken as reproduction: {named(is_birth)}.{staying} --births or --births-into changes this, and "
        "with it the net reproductive rate and generation time."
    )
    return MatrixCycle(graph, True, matrix, notes)


def _likely_births(values: np.ndarray, newborn: Sequence[int]) -> np.ndarray:
    to, source = np.indices(values.shape)
    if newborn:
        births = np.isin(to, newborn) & (to != source)
    else:
        births = (to < source) & ((to == 0) | (values.sum(axis=0) > 1 + PRINTED_ROUNDING))
    # The first stage's own entry is reproduction in a Leslie matrix, or where it cannot be survival.
    is_leslie = not values.diagonal()[1:].any()
    too_large = values[1:, 0].sum() <= 1 < values[:, 0].sum() - PRINTED_ROUNDING
    births[0, 0] = len(values) == 1 or ((is_leslie or too_large) and (values * births).any())
    return births


def _doubtful(values: np.ndarray, is_birth: np.ndarray, stages: Sequence[str]) -> np.ndarray:
    """The entries that could as well be the other kind."""
    to, source = np.indices(values.shape)
    survival = values * ~is_birth
    could_be_survival = is_birth & (values > 0) & (values + survival.sum(axis=0) <= 1 + PRINTED_ROUNDING)
    # A stage that dies after it breeds, and whose young are plainly of several stages, has only births.
    could_be_survival[:, ((values > 1).sum(axis=0) > 1) & ~survival.any(axis=0)] = False
    # Nobody grows younger, but where the stages are sizes, the living can shrink into the first.
    by_age = not survival[(to != source + 1) & (source < len(values) - 1)].any()
    can_shrink = survival[0, 0] > 0 or survival[to < source].any() or any(map(_SIZE_CLASS.search, stages))
    doubtful = could_be_survival & ((to > 0) | (can_shrink and not (by_age and values[0, 0] == 0)))
    # If the second stage breeds then so may the first, unless its own entry is known to be births.
    second_breeds = len(values) > 1 and values[0, 1] > 0
    doubtful[0, 0] = values[0, 0] > 0 and (not by_age if is_birth[0, 0] else second_breeds)
    return doubtful


def _graph(stages: list[str], survival: np.ndarray, births: np.ndarray) -> Graph:
    edges = [
        Edge(source, to, Product(f"{value:g}", (Factor(value),)), 1, breeds)
        for to, source in np.argwhere(survival + births > 0).tolist()
        for value, breeds in ((survival[to, source], False), (births[to, source], True))
        if value > 0
    ]
    return Graph(stages, edges, rounding=PRINTED_ROUNDING)
