"""A model's saved machine code, loaded and called. Needs neither PyMC nor a compiler."""

import base64
import ctypes
from collections.abc import Mapping
from typing import Any

import numpy as np

DENSITY, KEEP = "salmon_bayes_density", "salmon_bayes_keep"
_SIGNATURE = ctypes.CFUNCTYPE(ctypes.c_int64, ctypes.c_uint64, *[ctypes.c_void_p] * 4)


def processor() -> tuple[str, str, str]:
    """The system, the processor's name and its features, which numba's settings may narrow."""
    from numba.core.registry import cpu_target

    return cpu_target.target_context.codegen().magic_tuple()


def target_machine() -> Any:
    import llvmlite.binding as llvm

    triple, name, features = processor()
    return llvm.Target.from_triple(triple).create_target_machine(cpu=name, features=features, jit=True)


class NativeModel:
    """`entry` is what `compiling.py` wrote. `density` and `keep` are the addresses that nutpie calls."""

    def __init__(self, entry: Mapping[str, Any]) -> None:
        import llvmlite.binding as llvm
        from numba.core.registry import cpu_target
        from numba.core.runtime import rtsys
        from numba.extending import get_cython_function_address

        rtsys.initialize(cpu_target.target_context)
        for function in entry["imports"]:
            llvm.add_symbol(function, get_cython_function_address(*function.rsplit(".", 1)))
        # The engine owns the code. Each model has its own, since all use the same names.
        self._engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), target_machine())
        self._engine.add_object_file(llvm.ObjectFileRef.from_data(base64.b64decode(entry["code"])))
        self._engine.finalize_object()
        self.density: int = self._engine.get_function_address(DENSITY)
        self.keep: int = self._engine.get_function_address(KEEP)
        self.size: int = entry["size"]
        self.shapes: dict[str, list[int]] = entry["shapes"]
        self.dims: dict[str, list[str]] = entry["dims"]

    def evaluate(self, positions: np.ndarray, data: np.ndarray) -> tuple[np.ndarray, np.ndarray, dict[str, np.ndarray]]:
        """The log density, its gradient and the kept variables, with a row for each position."""
        ends = np.cumsum([self.size, *(int(np.prod(shape)) for shape in self.shapes.values())])
        positions = np.ascontiguousarray(positions, dtype=np.float64)
        logp, values = np.full(len(positions), np.nan), np.full((len(positions), ends[-1]), np.nan)
        function, width, data_address = _SIGNATURE(self.density), int(ends[-1]), data.ctypes.data
        for position, row, density in zip(*map(_row_addresses, (positions, values, logp)), strict=True):
            function(width, position, row, density, data_address)
        gradient, *parts = np.split(values, ends[:-1], axis=1)
        shaped = zip(self.shapes.items(), parts, strict=True)
        return logp, gradient, {name: part.reshape(len(part), *shape) for (name, shape), part in shaped}


def _row_addresses(array: np.ndarray) -> range:
    return range(array.ctypes.data, array.ctypes.data + array.nbytes, array.strides[0])
