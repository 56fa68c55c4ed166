"""Where uploads land. They stay on disk only until they are read."""

import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from shiny.types import FileInfo

from salmon_bayes.errors import InputError


@contextmanager
def own_temporary_folder() -> Iterator[None]:
    """Every temporary file of the server, Shiny's too, goes into one private folder that ends with it."""
    earlier = tempfile.tempdir
    with tempfile.TemporaryDirectory(prefix="salmon-bayes-page-", ignore_cleanup_errors=True) as folder:
        tempfile.tempdir = folder
        try:
            yield
        finally:
            tempfile.tempdir = earlier


def taken(files: Sequence[FileInfo]) -> dict[str, bytes]:
    """Each upload by its name. Shiny lets a client set an input to anything, so its paths are not trusted."""
    uploads, folder = {}, Path(tempfile.gettempdir()).resolve()
    for file in files:
        path = Path(file["datapath"]).resolve()
        if not (path.is_relative_to(folder) and path.is_file()):
            raise InputError("That file was not uploaded.")
        uploads[file["name"]] = path.read_bytes()
        path.unlink()
    return uploads
