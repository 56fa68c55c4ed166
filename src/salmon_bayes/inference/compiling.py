"""A PyMC model -> machine code for one function of its parameters and its data.

Runs as a process of its own (see `cache.py`): a blueprint as JSON in, the compiled model out.
"""

import base64
import json
import sys
from pathlib import Path
from typing import Any

import numba
import numpy as np
import pytensor
import pytensor.tensor as pt
from pymc.pytensorf import compile as compile_graph
from pytensor.compile import SharedVariable
from pytensor.compile.mode import get_mode
from pytensor.graph import FunctionGraph, graph_replace, rewrite_graph
from pytensor.graph.rewriting.basic import in2out, node_rewriter
from pytensor.graph.traversal import graph_inputs

from salmon_bayes.inference.blueprint import Blueprint

INTEGER, COUNT, POINTER = numba.types.int64, numba.types.uint64, numba.types.CPointer(numba.types.double)


def compile_model(blueprint: Blueprint) -> tuple[Any, dict[str, Any]]:
    """The numba `cfunc`, and the layout of its output: the gradient, then every named variable."""
    model = blueprint.build()
    start = model.initial_point()
    size = sum(start[value.name].size for value in model.value_vars)
    position = pt.tensor("position", shape=(size,))
    data = pt.tensor("data", shape=blueprint.packed_data().shape)

    # Offsets are the sampler's own coordinates; each has a named variable that stands for it.
    named = [rv for rv in model.free_RVs if not rv.name.endswith("_offset")] + model.deterministics
    graphs = [model.logp(), *model.replace_rvs_by_values(named)]
    replacements = _slices(data, {model[name]: v.shape for name, v in blueprint.arrays().items()})
    for leaf in graph_inputs(graphs):
        if isinstance(leaf, SharedVariable) and leaf not in replacements:
            replacements[leaf] = pt.constant(leaf.get_value())
    graphs = graph_replace(graphs, replacements, strict=False)
    logp, *tracked = rewrite_graph(graphs, include=["canonicalize", "stabilize", "local_remove_check_parameter"])
    gradient = pytensor.grad(logp, model.value_vars)
    values = pt.concatenate([part.ravel() for part in (*gradient, *tracked)])
    free = _slices(position, {value: start[value.name].shape for value in model.value_vars})
    outputs = FunctionGraph(outputs=graph_replace([logp, values], free, strict=False), clone=False)
    in2out(_inline_digamma).rewrite(outputs)
    try:
        function = compile_graph([position, data], outputs.outputs, mode="NUMBA")
    except ValueError:
        # PyTensor 3.4 cannot build one of its fused loops when a dimension has length 1, as with one group.
        unfused = get_mode("NUMBA").excluding("fuse_indexed_into_elemwise")
        function = compile_graph([position, data], outputs.outputs, mode=unfused)
    native = _native(function.vm.jit_fn, size, data.type.shape[0])

    dims = {variable.name: list(model.named_vars_to_dims.get(variable.name, ())) for variable in named}
    return native, {"size": size, "dims": dims}


def _slices(vector: Any, shapes: dict[Any, tuple[int, ...]]) -> dict[Any, Any]:
    slices, start = {}, 0
    for variable, shape in shapes.items():
        stop = start + int(np.prod(shape))
        slices[variable] = (vector[start:stop].reshape(shape) if shape else vector[start]).astype(variable.dtype)
        start = stop
    return slices


def digamma(x: Any) -> Any:
    """For x > 0: six steps of the recurrence, then the asymptotic series."""
    far = x + 6.0
    inverse = 1.0 / (far * far)
    series = inverse * (1 / 12 - inverse * (1 / 120 - inverse * (1 / 252 - inverse / 240)))
    return np.log(far) - 0.5 / far - series - sum(1.0 / (x + float(k)) for k in range(6))


@node_rewriter([pt.psi])
def _inline_digamma(graph: Any, node: Any) -> list[Any]:
    # PyTensor calls SciPy's digamma through a memory address, which cannot be saved for a later run.
    return [digamma(node.inputs[0].astype("float64")).astype(node.outputs[0].dtype)]


def _native(function: Any, size: int, data_size: int) -> Any:
    """Wrap in the C signature that nutpie calls. `wanted` is how much of the output to write."""

    @numba.cfunc(INTEGER(COUNT, POINTER, POINTER, POINTER, POINTER))
    def evaluate(wanted: int, position: Any, output: Any, logp: Any, data: Any) -> int:
        try:
            density, values = function(numba.carray(position, (size,)), numba.carray(data, (data_size,)))
        except Exception:
            return 1
        logp[0] = density.item()
        check = logp[0]
        for index in range(np.int64(wanted)):
            output[index] = values[index]
            check += values[index]
        return 0 if np.isfinite(check) else 3

    return evaluate


def _keep_position(size: int, _: int, position: Any, output: Any, data: Any) -> int:
    """What nutpie calls to store a draw. In Python it would take longer than a small model's sampling."""
    for index in range(np.int64(size)):
        output[index] = position[index]
    return 0


def _saved(native: Any) -> dict[str, Any]:
    if native._library.has_dynamic_globals:
        raise RuntimeError("The model calls a function by its address in this process, so it cannot be saved.")
    name, _, parts = native._library.serialize_using_object_code()
    return {"library": name, "symbol": native.native_name, "code": [base64.b64encode(part).decode() for part in parts]}


def main() -> None:
    density, layout = compile_model(Blueprint(**json.load(sys.stdin)))
    keep = numba.cfunc(INTEGER(COUNT, COUNT, POINTER, POINTER, POINTER))(_keep_position)
    Path(sys.argv[1]).write_text(json.dumps({**layout, "density": _saved(density), "keep": _saved(keep)}))


if __name__ == "__main__":
    main()
