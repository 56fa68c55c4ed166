"""A PyMC model as one function: (position, data) -> the log density, then its gradient and every kept variable."""

from typing import Any

import numpy as np
import pytensor
import pytensor.tensor as pt
from pymc.pytensorf import compile as compile_graph
from pytensor.compile import SharedVariable
from pytensor.compile.mode import Mode, get_mode
from pytensor.graph import graph_replace, rewrite_graph
from pytensor.graph.traversal import graph_inputs


def kept_variables(model: Any) -> list[Any]:
    """Offsets are the sampler's own coordinates; each has a named variable that stands for it."""
    return [rv for rv in model.free_RVs if not rv.name.endswith("_offset")] + model.deterministics


def free_shapes(model: Any) -> dict[Any, tuple[int, ...]]:
    """The parts of the position, on the unconstrained scale."""
    start = model.initial_point()
    return {value: start[value.name].shape for value in model.value_vars}


def numba_function(model: Any, shapes: dict[Any, tuple[int, ...]], arrays: dict[str, np.ndarray]) -> Any:
    """The function for numba to compile. Its data are `arrays`, flattened and joined."""
    position = pt.tensor("position", shape=(sum(int(np.prod(shape)) for shape in shapes.values()),))
    data = pt.tensor("data", shape=(sum(values.size for values in arrays.values()),))
    graphs = [model.logp(), *model.replace_rvs_by_values(kept_variables(model))]
    replacements = _slices(data, {model[name]: values.shape for name, values in arrays.items()})
    for leaf in graph_inputs(graphs):
        if isinstance(leaf, SharedVariable) and leaf not in replacements:
            replacements[leaf] = pt.constant(leaf.get_value())
    graphs = graph_replace(graphs, replacements, strict=False)
    logp, *kept = rewrite_graph(graphs, include=["canonicalize", "stabilize", "local_remove_check_parameter"])
    gradient = pytensor.grad(logp, model.value_vars)
    values = pt.concatenate([part.ravel().astype("float64") for part in (*gradient, *kept)])
    outputs = graph_replace([logp, values], _slices(position, shapes), strict=False)
    options = {"inputs": [position, data], "outputs": outputs, "on_unused_input": "ignore"}
    try:
        return compile_graph(**options, mode="NUMBA").vm.jit_fn
    except ValueError:
        # PyTensor 3.4 cannot build one of its fused loops when a dimension has length 1, as with one group.
        return compile_graph(**options, mode=get_mode("NUMBA").excluding("fuse_indexed_into_elemwise")).vm.jit_fn


def _slices(vector: Any, shapes: dict[Any, tuple[int, ...]]) -> dict[Any, Any]:
    slices, start = {}, 0
    for variable, shape in shapes.items():
        stop = start + int(np.prod(shape))
        part = vector[start:stop].reshape(shape) if shape else vector[start]
        slices[variable], start = part.astype(variable.dtype), stop
    return slices


def by_pymc(model: Any, shapes: dict[Any, tuple[int, ...]], positions: np.ndarray) -> list[list[np.ndarray]]:
    """At each position: PyMC's own log density, gradient and kept variables, evaluated by NumPy."""
    outputs = [model.logp(), model.dlogp(), *model.replace_rvs_by_values(kept_variables(model))]
    evaluate = compile_graph(list(shapes), outputs, mode=Mode("py", "merge"), on_unused_input="ignore")
    ends = np.cumsum([int(np.prod(shape)) for shape in shapes.values()])
    return [
        evaluate(*(part.reshape(shape) for part, shape in zip(np.split(position, ends), shapes.values(), strict=False)))
        for position in positions
    ]
