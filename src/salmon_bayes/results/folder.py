"""Writing a set of files so that a folder holds the old set or the new one, never a mixture that looks whole.

The files are first written to a hidden folder, which is renamed once it is complete. Only then are
the old files set aside and the new ones moved into place. If an old file cannot be moved, the others
are put back. The next reader or writer finishes a move that a killed process left undone.
"""

import os
import shutil
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path

from salmon_bayes.disk import patiently, try_writing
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
    "estimated-runs.csv": b"stock,year,spawners,spawners_cv,run,run_cv",
    "advice-by-river.csv": b"river,year,status,grade,last_status_year,forecast,",
}
# The further tables that a topic also writes as CSV files. Each has its own signature.
TABLE_FILES = {"abundance": {"estimated-runs.csv": "runs"}, "advise": {"advice-by-river.csv": "rivers"}}


def is_ours(path: Path) -> bool:
    if path.is_symlink() or not path.is_file() or path.suffix not in SIGNATURES:
        return False
    signature = SIGNATURES.get(path.name, SIGNATURES[path.suffix])
    with path.open("rb") as file:
        return signature in file.read(65536 if path.suffix == ".nc" else 400)


@contextmanager
def _explained(folder: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise InputError(f"Cannot write into {folder}: {error.strerror or error}.") from None


def _in_use(path: Path, error: OSError) -> InputError:
    return InputError(
        f"Cannot replace {path}: {error.strerror or error}. If it is open in another program, such as Excel, "
        "close it and try again. The earlier result is unchanged."
    )


def _check_replaceable(path: Path) -> None:
    try:
        if not patiently(is_ours, path):
            raise InputError(
                f"{path} is in the way, and salmon-bayes did not write it. Move it, or choose another folder."
            )
        if os.access(path, os.W_OK):
            patiently(path.open, "r+b").close()  # Windows refuses this while another program holds the file
    except OSError as error:
        raise _in_use(path, error) from None


def check_writable(folder: Path, names: Iterable[str]) -> None:
    """Refuse a folder that cannot take these files, before any work is done for it."""
    with _explained(folder):
        for path in (folder / name for name in names):
            if path.exists() or path.is_symlink():
                _check_replaceable(path)
            nearest = next(parent for parent in path.absolute().parents if parent.exists())
            if not nearest.is_dir():
                raise InputError(f"{nearest} is a file, where a folder is needed. Choose another folder.")
            try_writing(nearest)


@contextmanager
def _locked(folder: Path) -> Iterator[None]:
    from filelock import FileLock

    with _explained(folder), FileLock(folder / LOCK):
        yield


def publish(folder: Path, files: Mapping[str, bytes], stale: Callable[[Path], Iterable[str]] | None = None) -> None:
    """`stale` names the files of the earlier result, which go even if no new file takes their place."""
    with _explained(folder):
        folder.mkdir(parents=True, exist_ok=True)
    with _locked(folder):
        _move_into_place(folder)
        check_writable(folder, files)
        staging = folder / STAGING
        shutil.rmtree(staging, ignore_errors=True)
        try:
            # The suffixes keep a half-written file from passing for a result.
            marks = {f"{name}.stale": b"" for name in (stale(folder) if stale else ()) if name not in files}
            for name, content in (marks | {f"{name}.part": content for name, content in files.items()}).items():
                path = staging / name
                path.parent.mkdir(parents=True, exist_ok=True)
                with path.open("wb") as file:
                    file.write(content)
                    file.flush()
                    os.fsync(file.fileno())
            patiently(staging.rename, folder / READY)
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
    # Reports go first and come back last, so that none stands beside another run's numbers.
    staged = sorted(ready.rglob("*.*"), key=lambda path: path.name.startswith("report."))
    homes = {path: folder / path.relative_to(ready).with_suffix("") for path in staged if path.is_file()}
    new = {path: home for path, home in homes.items() if path.suffix == ".part"}
    old = {path: home for path, home in homes.items() if path.suffix in (".part", ".stale")}
    try:
        for path, home in reversed(old.items()):
            _set_aside(home, path.with_suffix(".old"))
    except InputError:
        for path, home in old.items():
            if path.with_suffix(".old").exists():
                patiently(path.with_suffix(".old").replace, home)
        shutil.rmtree(folder / STAGING, ignore_errors=True)
        shutil.rmtree(patiently(ready.rename, folder / STAGING), ignore_errors=True)
        raise
    for path, home in new.items():
        home.parent.mkdir(parents=True, exist_ok=True)
        patiently(path.replace, home)
    for emptied in {home.parent for home in old.values()} - {folder}:
        with suppress(OSError):  # it holds other files
            emptied.rmdir()
    patiently(shutil.rmtree, ready)


def _set_aside(path: Path, aside: Path) -> None:
    if path.exists() or path.is_symlink():
        _check_replaceable(path)
        try:
            patiently(path.rename, aside)
        except OSError as error:
            raise _in_use(path, error) from None
