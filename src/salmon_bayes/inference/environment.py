"""What PyTensor and ArviZ need from the environment, with the user's own settings kept."""

import atexit
import os
import shlex
import shutil
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path

from platformdirs import user_cache_path

from salmon_bayes.disk import try_writing
from salmon_bayes.inference.sources import file_of

# With no C compiler, PyTensor's small helper functions run as Python. nutpie takes only double precision.
PINNED_FLAGS = {"cxx": "", "mode": "FAST_COMPILE", "floatX": "float64"}


def user_flags() -> list[str]:
    return [flag for flag in os.environ.get("PYTENSOR_FLAGS", "").split(",") if flag.strip()]


def for_compiler(module: str, folder: Path) -> dict[str, str]:
    """For a process that must import the same copy of `module` as this one, and write only into `folder`."""
    pinned = [f"{name}={value}" for name, value in PINNED_FLAGS.items()]
    return {
        **os.environ,
        # Of two settings, PyTensor takes the later.
        "PYTENSOR_FLAGS": ",".join([_compile_folder(folder), *user_flags(), *pinned, "numba__cache=False"]),
        "PYTHONPATH": os.pathsep.join(_import_path(module)),
        "PYTHONHASHSEED": "0",
        **({} if _home_is_writable() else {"XDG_CACHE_HOME": str(folder)}),
    }


def _import_path(module: str) -> list[str]:
    """Ours, without the working folder, where a user's `pymc.py` may lie, unless the source itself is there."""
    folders = [Path(folder).absolute() for folder in sys.path]
    folders = [folder for folder in folders if folder != Path.cwd()]
    for name in ("salmon_bayes.inference.blueprint", module):
        file = file_of(name)
        if file and (root := file.absolute().parents[name.count(".")]) not in folders:
            folders.insert(0, root)
    return list(map(str, folders))


def _compile_folder(folder: Path) -> str:
    return f"base_compiledir={shlex.quote(str(folder))}"


def _home_is_writable() -> bool:
    try:
        user_cache_path().mkdir(parents=True, exist_ok=True)
        for folder in (Path.home(), user_cache_path()):
            try_writing(folder)
    except (OSError, RuntimeError):
        return False
    return True


@cache
def _scratch() -> Path:
    folder = tempfile.mkdtemp(prefix="salmon-bayes-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return Path(folder)


@contextmanager
def somewhere_to_write() -> Iterator[None]:
    """Import PyMC or ArviZ inside this. Both write under the home folder as they load, and fail if they cannot."""
    if _home_is_writable():
        yield
        return
    changes = {
        "XDG_CACHE_HOME": str(_scratch()),
        "PYTENSOR_FLAGS": ",".join([_compile_folder(_scratch()), *user_flags()]),
    }
    before = {name: os.environ[name] for name in changes if name in os.environ}
    os.environ.update(changes)
    try:
        yield
    finally:
        for name in changes:
            del os.environ[name]
        os.environ.update(before)
