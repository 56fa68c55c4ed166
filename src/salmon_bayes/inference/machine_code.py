"""A numba function -> an object file that holds no address of this process, and so can be saved."""

import re
from importlib import import_module
from typing import Any

import llvmlite.binding as llvm
import numba
import numpy as np
from numba.extending import get_cython_function_address

from salmon_bayes.inference.native import DENSITY, KEEP, target_machine

INTEGER, COUNT, POINTER = numba.types.int64, numba.types.uint64, numba.types.CPointer(numba.types.double)
SCIPY_MODULES = ("scipy.special.cython_special", "scipy.linalg.cython_blas", "scipy.linalg.cython_lapack")
# Where the code keeps the address of a SciPy function. PyTensor 2 writes it in; PyTensor 3 asks Python on first use.
WRITTEN_ADDRESS = re.compile(r"^(@numba\.dynamic\.globals\.[\w.]+) = .*inttoptr \(i64 (\d+) to ptr\).*$", re.MULTILINE)
ASKED_ADDRESS = re.compile(r'^(@"?_ptr_cache_scipy\.(blas|lapack|special)\.(?:cython_special\.)?(\w+)\S*) = .*$', re.M)


def object_file(function: Any, size: int, data_size: int) -> tuple[bytes, list[str]]:
    """The code of the two functions that nutpie calls, and the SciPy functions that it needs, as `module.name`."""
    callbacks = {DENSITY: _density(function, size, data_size), KEEP: _keep(data_size)}
    module, imports = llvm.parse_assembly(""), set()
    for name, callback in callbacks.items():
        text, needed = _name_scipy_functions(callback.inspect_llvm())
        part = llvm.parse_assembly(text)
        part.get_function(callback.native_name).name = name
        module.link_in(part)
        imports |= needed
    for symbol in (*module.functions, *module.global_variables):
        if not symbol.is_declaration and symbol.name not in callbacks and not _is_address(symbol):
            symbol.linkage = "internal"

    # The arrays are short, so anything more would cost compile time and gain nothing.
    tuning = llvm.create_pipeline_tuning_options(speed_level=1)
    tuning.loop_vectorization = tuning.loop_unrolling = tuning.loop_interleaving = False
    machine = target_machine()
    builder = llvm.create_pass_builder(machine, tuning)
    passes = builder.getModulePassManager()
    passes.add_refprune_pass()  # numba's own: drops the reference counts that cancel
    passes.run(module, builder)
    if any(map(_is_address, module.global_variables)):
        raise RuntimeError("it calls a function by an address that changes from run to run")
    return machine.emit_object(module), sorted(imports)


def _is_address(symbol: Any) -> bool:
    return symbol.name.startswith("numba.dynamic.globals")


def _name_scipy_functions(text: str) -> tuple[str, set[str]]:
    """Refer to SciPy's compiled functions by name, for the loader to look up."""
    by_address = {
        get_cython_function_address(module, name): f"{module}.{name}"
        for module in SCIPY_MODULES
        for name in import_module(module).__pyx_capi__
    }
    pointers = {}
    for line in WRITTEN_ADDRESS.finditer(text):
        if int(line[2]) in by_address:
            pointers[line] = by_address[int(line[2])]
    for line in ASKED_ADDRESS.finditer(text):
        (module,) = (module for module in SCIPY_MODULES if module.endswith(line[2]))
        pointers[line] = f"{module}.{line[3]}"
    for line, function in pointers.items():
        text = text.replace(line[0], f"{line[1]} = private global ptr @{function}, align 64")
        text = re.sub(rf"{re.escape(line[1])}(?![\w.])", line[1].replace("numba.dynamic.globals", "named"), text)
    functions = set(pointers.values())
    return text + "".join(f"\ndeclare void @{function}()" for function in sorted(functions)), functions


def _density(function: Any, size: int, data_size: int) -> Any:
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


def _keep(data_size: int) -> Any:
    """What nutpie calls to store a draw. The slot after the data counts the draws, for the progress bar."""

    @numba.cfunc(INTEGER(COUNT, COUNT, POINTER, POINTER, POINTER))
    def keep(size: int, _: int, position: Any, output: Any, data: Any) -> int:
        for index in range(np.int64(size)):
            output[index] = position[index]
        data[data_size] += 1
        return 0

    return keep
