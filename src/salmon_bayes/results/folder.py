"""Writing a set of files so that a folder holds the old set or the new one, never a mixture that looks whole.

The files are first written to a hidden folder, which is renamed once it is complete. Only then are
the old files removed and the new ones moved into place. The next reader or writer finishes a move
that a killed process left undone.
"""

import os
import shutil
import tempfile
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from salmon_bayes.errors import InputError

FILES = ("report.html", "summary.csv", "posterior.nc")
STAGING, READY, LOCK = ".salmon-bayes-staging", ".salmon-bayes-ready", ".salmon-bayes-lock"
# What the start of each kind of file holds when it is ours.
SIGNATURES = {
    ".html": b'name="generator" content="salmon-bayes',
    ".md": b"<!-- Written by salmon-bayes",
    ".csv": b"parameter,mean,sd,q2.5,q5,q10,",
    ".png": b"Software\x00salmon-bayes",
    ".nc": b"salmon-bayes",
}


def is_ours(path: Path) -> bool:
    if path.is_symlink() or not path.is_file() or path.suffix not in SIGNATURES:
        return False
    with path.open("rb") as file:
        return SIGNATURES[path.suffix] in file.read(65536 if path.suffix == ".nc" else 400)


@contextmanager
def _explained(folder: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"Cannot write into {folder}: {error.strerror or error}.") from None


def check_writable(folder: Path, names: Iterable[str]) -> None:
    """Refuse a folder that cannot take these files, before any work is done for it."""
    with _explained(folder):
        for path in (folder / name for name in names):
            if (path.exists() or path.is_symlink()) and not is_ours(path):
                raise InputError(
                    f"{path} is in the way, and salmon-bayes did not write it. Move it, or choose another folder."
                )
            nearest = next(parent for parent in path.absolute().parents if parent.exists())
            if not nearest.is_dir():
                raise InputError(f"{nearest} is a file, where a folder is needed. Choose another folder.")
            tempfile.TemporaryFile(dir=nearest).close()


@contextmanager
def _locked(folder: Path) -> Iterator[None]:
    from filelock import FileLock

    with _explained(folder), FileLock(folder / LOCK):
        yield


def publish(folder: Path, files: Mapping[str, bytes]) -> None:
    with _explained(folder):
        folder.mkdir(parents=True, exist_ok=True)
    with _locked(folder):
        _move_into_place(folder)
        check_writable(folder, files)
        staging = folder / STAGING
        shutil.rmtree(staging, ignore_errors=True)
        try:
            for name, content in files.items():
                # The suffix keeps a half-written file from passing for a result.
                path = staging / f"{name}.part"
                path.parent.mkdir(parents=True, exist_ok=True)
                with path.open("wb") as file:
                    file.write(content)
                    file.flush()
                    os.fsync(file.fileno())
            staging.rename(folder / READY)
        finally:
            shutil.rmtree(staging, ignore_errors=True)
            _move_into_place(folder)


def finish_interrupted(folder: Path) -> None:
    for candidate in (folder, folder.absolute().parent):  # a study's folder is written with its parent
        if (candidate / READY).is_dir():
            with _locked(candidate):
                _move_into_place(candidate)


def _move_into_place(folder: Path) -> None:
    ready = folder / READY
    if not ready.is_dir():
        return
    moves = {part: folder / part.relative_to(ready).with_suffix("") for part in ready.rglob("*.part")}
    check_writable(folder, [str(target.relative_to(folder)) for target in moves.values()])
    # Reports go first and come back last, so that none stands beside another run's numbers.
    order = sorted(moves, key=lambda part: moves[part].name.startswith("report."))
    for part in reversed(order):
        moves[part].unlink(missing_ok=True)
    for part in order:
        moves[part].parent.mkdir(parents=True, exist_ok=True)
        part.replace(moves[part])
    shutil.rmtree(ready)
