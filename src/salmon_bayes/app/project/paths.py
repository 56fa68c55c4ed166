"""Keeps every name in an upload, a zip or a TOML file inside its own folder."""

import re
from collections.abc import Collection, Iterator, Mapping
from pathlib import Path
from typing import Any

from salmon_bayes.errors import InputError, listing
from salmon_bayes.reading.toml import Spec, read_spec

LONGEST_NAME = 120
_FORBIDDEN = re.compile(r'[\x00-\x1f\x7f<>:"|?*\\/]')
_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)  # of Windows, in any folder


def plain_name(name: str) -> str:
    """A name that is one file of the folder on any system, and that no command takes for an option."""
    name = _FORBIDDEN.sub("_", re.split(r"[\\/]", name)[-1])
    name = name.encode(errors="replace")[-LONGEST_NAME:].decode(errors="ignore").lstrip("~-. ").rstrip(". ")
    return f"_{name}" if _DEVICE.fullmatch(name) else name or "table"


def inside(path: str) -> str:
    """A relative path, written plainly with forward slashes."""
    parts = [part for part in re.split(r"[\\/]", path) if part not in ("", ".")]
    if not parts or ".." in parts or re.match(r"[\\/]|~[^$]|~$|[A-Za-z]:", path):
        raise InputError(f"The path '{path}' leads outside its own folder. The page reads only what was uploaded.")
    return "/".join(map(plain_name, parts))


def checked_paths(
    table: Mapping[str, Any], kind: type[Spec], tables: Collection[str], fits: Collection[str] = ()
) -> list[str]:
    """The paths in a TOML file's table, which must be valid, and name nothing but these `tables` and `fits`.

    The paths are found by their type, so a key that is added later is checked too. No file is looked at.
    """
    try:
        spec = read_spec(table, kind)
    except RuntimeError:
        raise InputError("A path starts at a home folder. The page reads only what was uploaded.") from None
    found = list(_paths("", spec.model_dump()))
    for key, path in found:
        if path in (fits if key == "fit" else tables):
            continue
        name = inside(path)
        if key == "fit":
            raise InputError(f"The page opens no saved fit, such as '{name}'. Name the table that it was fitted to.")
        raise InputError(f"'{name}' is not among the uploaded tables, which are {listing(tables)}.")
    return [path for _, path in found]


def _paths(key: str, value: Any) -> Iterator[tuple[str, str]]:
    if isinstance(value, Path):
        yield key, value.as_posix()
    elif isinstance(value, dict):
        for inner, part in value.items():
            yield from _paths(inner, part)
    elif isinstance(value, list | tuple):
        for part in value:
            yield from _paths(key, part)
