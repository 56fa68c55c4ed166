"""Writing files in ways that also work on Windows."""

import os
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TypeVar

T = TypeVar("T")
PAUSES = (0.05, 0.1, 0.2, 0.4, 0.8, 1.6)  # seconds


@contextmanager
def scratch_file(folder: Path) -> Iterator[Path]:
    """A new, empty file. On Windows before Python 3.13, `tempfile` tries for ever in a folder that refuses it."""
    path = folder / f".salmon-bayes-{os.urandom(8).hex()}"
    path.touch(exist_ok=False)
    try:
        yield path
    finally:
        with suppress(OSError):
            patiently(path.unlink)


def try_writing(folder: Path) -> None:
    """Raises an `OSError` if the folder takes no new file."""
    with scratch_file(folder):
        pass


def patiently(action: Callable[..., T], *arguments: object) -> T:
    """A virus scanner or OneDrive holds a new file for a moment, and Windows then refuses to move or delete it."""
    for pause in PAUSES:
        try:
            return action(*arguments)
        except PermissionError:
            time.sleep(pause)
    return action(*arguments)
