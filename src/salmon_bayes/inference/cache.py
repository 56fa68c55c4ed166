"""Compiled models, kept on disk as machine code.

Compiling takes far longer than sampling, and PyTensor's own cache saves only half of it. A model is
compiled in a separate process and always run from the saved bytes, so the first run and later runs
give the same numbers, and none imports PyMC. The folder can be deleted at any time.
"""

import base64
import hashlib
import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import cache
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np
from platformdirs import user_cache_path

from salmon_bayes.inference.blueprint import Blueprint
from salmon_bayes.progress import log, step

COMPILER_ENVIRONMENT = {
    # No C compiler: PyTensor's small helper functions run as Python.
    "PYTENSOR_FLAGS": "cxx=,mode=FAST_COMPILE,numba__cache=False",
    # The arrays are short, so vector instructions cost compile time and gain nothing.
    "NUMBA_LOOP_VECTORIZE": "0",
    "PYTHONHASHSEED": "0",
}
MOST_COMPILERS = 2  # each takes most of a gigabyte


@dataclass(frozen=True)
class Compiled:
    """The addresses of the two functions in `compiling.py`, and the layout of the first one's output."""

    density: int
    keep: int
    size: int
    dims: dict[str, list[str]]
    libraries: object  # keep the machine code in memory


_loaded: dict[str, Compiled] = {}


def compiled(blueprints: Sequence[Blueprint]) -> list[Compiled]:
    """Load these models, compiling side by side those that are not on disk."""
    keys = [_key(blueprint) for blueprint in blueprints]
    missing = {}
    for key, blueprint in zip(keys, blueprints, strict=True):
        if key not in _loaded:
            if body := _read(key):
                _loaded[key] = _load(body)
            else:
                missing[key] = blueprint
    if missing:
        _compile_all(missing)
    return [_loaded[key] for key in keys]


def _compile_all(blueprints: dict[str, Blueprint]) -> None:
    labels = ", ".join(dict.fromkeys(blueprint.label for blueprint in blueprints.values()))
    pool = ThreadPoolExecutor(min(MOST_COMPILERS, os.cpu_count() or 1))
    running: list[subprocess.Popen[bytes]] = []
    try:
        with step(f"Compiling {labels} (a minute or two; later runs reuse the result)"):
            bodies = pool.map(lambda blueprint: _compile(blueprint, running), blueprints.values())
            for key, body in zip(blueprints, bodies, strict=True):
                _write(key, body)
                _loaded[key] = _load(body)
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
        for process in running:
            process.kill()


def sources(module: str) -> list[Path]:
    """The files whose text decides a model's code. A model imports nothing else from this package."""
    spec = find_spec(module)
    assert spec is not None and spec.origin is not None
    model, here = Path(spec.origin), Path(__file__)
    shared = [here.with_name(name) for name in ("blueprint.py", "compiling.py", "guiding.py")]
    return [path for path in (model, model.with_name("biology.py"), *shared) if path.exists()]


@cache
def _toolchain() -> list[Any]:
    from numba.core.registry import cpu_target

    packages = [version(package) for package in ("pymc", "pytensor", "numba", "llvmlite", "numpy")]
    processor = cpu_target.target_context.codegen().magic_tuple()
    return [packages, sys.version, processor, COMPILER_ENVIRONMENT]


def _key(blueprint: Blueprint) -> str:
    facts = [
        blueprint.function,
        [(name, values.shape, values.dtype.kind) for name, values in blueprint.arrays().items()],
        blueprint.lengths(),
        {name: np.asarray(value).tolist() for name, value in blueprint.structure.items()},
        _toolchain(),
    ]
    texts = b"".join(path.read_bytes() for path in sources(blueprint.module))
    return hashlib.sha256(repr(facts).encode() + texts).hexdigest()[:32]


def _compile(blueprint: Blueprint, running: list[subprocess.Popen[bytes]]) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder, "model")
        process = subprocess.Popen(
            # -P keeps the user's working folder off the import path.
            [sys.executable, "-P", "-m", "salmon_bayes.inference.compiling", str(output)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            env={**os.environ, **COMPILER_ENVIRONMENT},
        )
        running.append(process)
        printed, _ = process.communicate(blueprint.to_json().encode())
        if process.returncode:
            raise RuntimeError(f"Compiling {blueprint.label} failed:\n{printed.decode(errors='replace')}")
        return output.read_bytes()


def _load(body: bytes) -> Compiled:
    from numba.core.codegen import JITCPUCodegen
    from numba.core.registry import cpu_target
    from numba.core.runtime import rtsys

    rtsys.initialize(cpu_target.target_context)
    entry = json.loads(body)
    addresses, libraries = [], []
    for saved in (entry["density"], entry["keep"]):
        # An engine for each: code compiled in separate processes shares symbol names.
        code = tuple(map(base64.b64decode, saved["code"]))
        libraries.append(JITCPUCodegen("salmon_bayes").unserialize_library((saved["library"], "object", code)))
        addresses.append(libraries[-1].get_pointer_to_function(saved["symbol"]))
    return Compiled(addresses[0], addresses[1], entry["size"], entry["dims"], libraries)


def _path(key: str) -> Path:
    return Path(os.environ.get("SALMON_BAYES_CACHE") or user_cache_path("salmon-bayes"), f"{key}.model")


def _read(key: str) -> bytes | None:
    try:
        digest, _, body = _path(key).read_bytes().partition(b"\n")
    except OSError:
        return None
    return body if digest == hashlib.sha256(body).hexdigest().encode() else None


def _write(key: str, body: bytes) -> None:
    path = _path(key)
    try:
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=path.parent) as staging:
            staged = Path(staging, path.name)
            staged.write_bytes(hashlib.sha256(body).hexdigest().encode() + b"\n" + body)
            staged.replace(path)
    except OSError as error:
        log.warning("The compiled model could not be kept for later runs (set SALMON_BAYES_CACHE): %s", error)
