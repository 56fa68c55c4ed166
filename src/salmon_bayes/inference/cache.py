"""Compiled models on disk. The folder can be deleted at any time."""

import hashlib
import os
import re
import sys
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np
from platformdirs import user_cache_path

from salmon_bayes.disk import patiently, scratch_file
from salmon_bayes.inference.blueprint import Blueprint
from salmon_bayes.inference.environment import user_flags
from salmon_bayes.inference.native import processor
from salmon_bayes.progress import log

MOST_BYTES = 200_000_000  # a model takes under a megabyte
OUR_NAMES = re.compile(r"[0-9a-f]{32}\.model")


def key_of(blueprint: Blueprint, source_digest: str) -> str:
    """Follows the source, the shapes, the structure and the toolchain, but not the values of the data."""
    facts = [
        source_digest,
        blueprint.function,
        [(name, values.shape, values.dtype.kind) for name, values in blueprint.arrays().items()],
        blueprint.lengths(),
        {name: np.asarray(value).tolist() for name, value in blueprint.structure.items()},
        [flag for flag in user_flags() if "compiledir" not in flag],
        _toolchain(),
    ]
    return hashlib.sha256(repr(facts).encode()).hexdigest()[:32]


@cache
def _toolchain() -> list[Any]:
    packages = ("pymc", "pytensor", "numba", "llvmlite", "numpy", "scipy", "nutpie")
    return [*map(version, packages), sys.version, processor()]


def _path(key: str) -> Path:
    return Path(os.environ.get("SALMON_BAYES_CACHE") or user_cache_path("salmon-bayes"), f"{key}.model")


def read(key: str) -> bytes | None:
    """None if the entry is missing or damaged."""
    try:
        checksum, _, body = _path(key).read_bytes().partition(b"\n")
    except OSError:
        return None
    with suppress(OSError):
        _path(key).touch()  # marks it as in use
    return body if checksum == hashlib.sha256(body).hexdigest().encode() else None


def write(key: str, body: bytes) -> None:
    path = _path(key)
    try:
        path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
        with scratch_file(path.parent) as staged:
            staged.write_bytes(hashlib.sha256(body).hexdigest().encode() + b"\n" + body)
            patiently(staged.replace, path)
    except OSError as error:
        log.warning("The compiled model could not be kept for later runs (set SALMON_BAYES_CACHE): %s", error)
    with suppress(OSError):  # another process may be doing the same
        _drop_least_used(path.parent)


def _drop_least_used(folder: Path) -> None:
    entries = {path: path.stat() for path in folder.iterdir() if OUR_NAMES.fullmatch(path.name)}
    total = 0
    for path in sorted(entries, key=lambda path: -entries[path].st_mtime):
        total += entries[path].st_size
        if total > MOST_BYTES:
            path.unlink()
