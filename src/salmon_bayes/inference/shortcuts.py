"""Changes to numba and PyTensor that halve the time of compiling. Only the compiling process makes them."""

from typing import Any

from numba.core import codegen
from pytensor.link.numba.dispatch import basic


def defer_code_generation() -> None:
    """numba optimises and assembles each of a model's many hundred small functions, though only the whole is run."""

    def no_address(library: Any, _: str) -> int:
        library._ensure_finalized()
        return 0

    for step in ("_optimize_functions", "_optimize_final_module", "_finalize_specific"):
        setattr(codegen.JITCodeLibrary, step, lambda *_: None)
    codegen.JITCodeLibrary.get_pointer_to_function = no_address
    codegen.JITCPUCodegen.set_env = lambda *_: None


def share_equal_operations() -> None:
    """PyTensor writes a new function for each node of a graph. Those with one key for its disk cache can be shared."""
    functions: dict[Any, Any] = {}

    def shared(op: Any, node: Any = None, **options: Any) -> tuple[Any, Any]:
        function, key = basic.numba_funcify_and_cache_key(op, node=node, **options)
        if key is None or node is None:
            return function, key
        variables = (*node.inputs, *node.outputs)
        kinds = tuple((getattr(each, "dtype", None), getattr(each, "broadcastable", None)) for each in variables)
        return functions.setdefault((key, kinds), function), key

    basic.numba_funcify_ensure_cache = shared
