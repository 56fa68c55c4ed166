"""A life cycle -> the distribution of its growth rate, and of what that rate depends on."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from salmon_bayes.errors import InputError
from salmon_bayes.inference import DEFAULT_SEED
from salmon_bayes.inference.draws import CHAINS, check_seed, dataset
from salmon_bayes.lifecycle.births import read_cycle
from salmon_bayes.lifecycle.classical import analyse
from salmon_bayes.lifecycle.data import LifeCycle, graph_of
from salmon_bayes.lifecycle.graph import Graph
from salmon_bayes.lifecycle.report import describe
from salmon_bayes.reading.cells.source import Reading, Source, is_toml
from salmon_bayes.reading.toml import read_spec
from salmon_bayes.results.estimates import estimate_rows
from salmon_bayes.results.result import Result


def fit(
    data: Source | Mapping[str, Any] | np.ndarray,
    *,
    births: Source | np.ndarray | None = None,
    births_into: Sequence[str] = (),
    seed: int = DEFAULT_SEED,
    sheet: str | int | None = None,
    decimal: str | None = None,
) -> Result:
    """Find a life cycle's growth rate, and what that rate depends on.

    Parameters
    ----------
    data : path, mapping, DataFrame or array
        A TOML graph (or a mapping with its keys), or a matrix whose columns are "from". One file may hold the
        matrices of both survival and births, as COMPADRE's matU and matF.
    births : path, DataFrame or array, optional
        The matrix of births. `data` is then that of survival, or the whole matrix.
    births_into : sequence of str, optional
        In place of `births`: the newborn stages, into which every entry from another stage is births.
    seed : int, optional
        The same seed gives the same numbers.
    sheet : str or int, optional
        A workbook's sheet, by name or number.
    decimal : {"point", "comma"}, optional
        The decimal mark, where the file leaves it open.

    Returns
    -------
    Result
        Without `net_reproductive_rate` and `generation_time` if one matrix leaves its births open.

    Examples
    --------
    >>> import numpy as np
    >>> from salmon_bayes import lifecycle
    >>> result = lifecycle.fit(np.array([[0, 0], [0.25, 0.5]]), births=np.array([[0, 4], [0, 0]]))
    >>> round(result.row("net_reproductive_rate")["q50"], 6)
    2.0
    """
    check_seed(seed)
    if isinstance(data, Mapping) or is_toml(data):
        if births is not None:
            raise InputError("--births goes with a matrix. In a TOML graph, mark the edges with reproduction = true.")
        spec, notes = read_spec(data, LifeCycle), list[str]()
        graph = graph_of(spec, seed, notes)
        return result_of(graph, spec.name, {name: str(spec.rates[name]) for name in graph.rates}, notes, seed)
    cycle = read_cycle(data, Reading(None, sheet, decimal), births, births_into)
    return result_of(cycle.graph, "", {}, cycle.notes, seed, cycle.births_are_known)


def result_of(
    graph: Graph, name: str, sources: Mapping[str, str], notes: list[str], seed: int, births_are_known: bool = True
) -> Result:
    found = analyse(graph)
    variables: dict[str, Any] = {
        "lambda": ((), found.growth_rate),
        "net_reproductive_rate": ((), found.net_reproductive_rate),
        "generation_time": ((), found.generation_time),
        "stable_structure": (("stage",), found.stable_structure),
        "reproductive_value": (("stage",), found.reproductive_value),
        "sensitivity": (("from", "to"), found.sensitivity),
        "elasticity": (("from", "to"), found.elasticity),
    }
    if not births_are_known:
        del variables["net_reproductive_rate"], variables["generation_time"]
    if any(edge.years > 1 for edge in graph.edges):
        variables["elasticity_of_waiting"] = (), found.elasticity_of_waiting
    if graph.rates:
        values, sensitivities = (np.column_stack(list(own.values())) for own in (graph.rates, found.rate_sensitivity))
        variables["vital_rate"] = ("rate",), values
        variables["rate_sensitivity"] = ("rate",), sensitivities
        variables["rate_elasticity"] = ("rate",), sensitivities * values / found.growth_rate[:, None]
    if graph.draws == 1:
        variables = {key: (dims, np.repeat(value, CHAINS, axis=0)) for key, (dims, value) in variables.items()}
    posterior = dataset(variables, dict.fromkeys(("stage", "from", "to"), graph.stages) | {"rate": list(graph.rates)})

    if np.isnan(found.stable_structure).any():
        notes.append(
            "Separate parts of the life cycle grow equally fast, so no structure is stable and sensitivities "
            "are undefined."
        )
    elif births_are_known and np.isnan(found.generation_time).any():
        notes.append(
            "A stage that never breeds can outlast the rest and set the growth rate; generation time is then undefined."
        )
    if found.periodic:
        notes.append(
            "The life cycle is periodic: numbers cycle for ever, and the stable structure is their long-run average."
        )
    return Result(
        "lifecycle",
        describe,
        posterior,
        estimate_rows(posterior, variables),
        tables={"decline": [{"probability": (found.growth_rate < 1 - 1e-9).mean()}]},
        notes=notes,
        seed=seed,
        data=[row if births_are_known else row | {"reproduction": None} for row in graph.edge_rows()],
        details={"name": name, "stages": graph.stages, "sources": sources, "uncertain": graph.draws > 1},
    )
