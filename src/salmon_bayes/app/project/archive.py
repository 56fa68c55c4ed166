"""Zip files, which are read and written in memory."""

import io
import stat
import zipfile
import zlib
from collections.abc import Mapping
from contextlib import suppress

from salmon_bayes.app.project.paths import inside
from salmon_bayes.errors import InputError
from salmon_bayes.reading.cells import limits

MOST_ENTRIES = 200
NAMES_ARE_UTF8 = 0x800
_DAMAGED = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError)


def packed(files: Mapping[str, bytes]) -> bytes:
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, file in files.items():
            archive.writestr(name, file)
    return content.getvalue()


def unpacked(name: str, content: bytes) -> dict[str, bytes]:
    """Each file by its path, without those that an operating system adds."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            entries = [entry for entry in archive.infolist() if not _is_clutter(entry)]
            _check(name, entries)
            files = {}
            for entry in entries:
                with archive.open(entry) as file:
                    # An entry may understate its size, and only a read of stated length stops there.
                    files[inside(_name_of(entry))] = file.read(entry.file_size + 1)
    except InputError:
        raise
    except _DAMAGED:
        raise InputError(f"{name} cannot be opened: it is damaged, has a password, or is not a zip.") from None
    if len({path.casefold() for path in files}) < len(entries):
        raise InputError(f"{name} holds two files of the same name.")
    return files


def _name_of(entry: zipfile.ZipInfo) -> str:
    """A Mac writes names in UTF-8 without saying so, and Python then reads them in the code page of DOS."""
    if not entry.flag_bits & NAMES_ARE_UTF8:
        with suppress(UnicodeError):
            return entry.filename.encode("cp437").decode()
    return entry.filename


def _is_clutter(entry: zipfile.ZipInfo) -> bool:
    name = entry.filename.rpartition("/")[2]
    return not name or name.startswith(("._", "~$", ".~lock")) or name in (".DS_Store", "Thumbs.db")


def _check(name: str, entries: list[zipfile.ZipInfo]) -> None:
    if len(entries) > MOST_ENTRIES:
        raise InputError(f"{name} holds more than the limit of {MOST_ENTRIES} files.")
    if sum(entry.file_size for entry in entries) > limits.MOST_UNPACKED_BYTES:
        raise InputError(f"{name} is too large unpacked: the limit is {limits.MOST_UNPACKED_BYTES // 1_000_000} MB.")
    for entry in entries:
        if entry.file_size > limits.MOST_BYTES:
            raise InputError(f"{entry.filename} is too large: the limit is {limits.MOST_BYTES // 1_000_000} MB.")
        if stat.S_ISLNK(entry.external_attr >> 16):
            raise InputError(f"{entry.filename} is a link, which may lead outside its own folder. Zip the file itself.")
        if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):  # the others unpack without bound
            raise InputError(f"{name} is compressed in an unusual way. Zip its files again with the usual method.")
