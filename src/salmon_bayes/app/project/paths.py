"""Keeps every name in an upload, a zip or a TOML file inside its own folder."""

import re
from collections.abc import Collection, Iterator, Mapping
from pathlib import Path, PurePosixPath
from typing import Any, get_args, get_origin

from salmon_bayes.errors import InputError, listing
from salmon_bayes.reading.toml import Spec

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
    if not parts or ".." in parts or re.match(r"[\\/]|(\.[\\/])*~|[A-Za-z]:", path):
        raise InputError(f"The path '{path}' leads outside its own folder. The page reads only what was uploaded.")
    return "/".join(map(plain_name, parts))


def checked_paths(table: Any, kind: type[Spec], tables: Collection[str], fits: Collection[str] = ()) -> list[str]:
    """The paths in a TOML file's table, which must name nothing but these `tables` and `fits`.

    This comes before the table is validated, since validating opens some of its files.
    """
    names = []
    for key, path in paths_in(table, kind):
        name, is_fit = inside(path), key == "fit"
        if is_fit and path not in fits:
            raise InputError(f"The page opens no saved fit, such as '{name}'. Name the table that it was fitted to.")
        if not is_fit and (name not in tables or name != PurePosixPath(path.replace("\\", "/")).as_posix()):
            raise InputError(f"'{path}' is not among the uploaded tables, which are {listing(tables)}.")
        names.append(name)
    return names


def paths_in(given: Any, kind: Any, key: str = "") -> Iterator[tuple[str, str]]:
    """Each path and its key. They are found by the types of `kind`, so a key that is added later is found too."""
    container, inner = get_origin(kind), get_args(kind)
    if kind is Path:
        yield key, str(given)
    elif container is dict:
        for part in given.values() if isinstance(given, Mapping) else ():
            yield from paths_in(part, inner[1], key)
    elif container in (tuple, list):
        for part in given if isinstance(given, list) else ():
            yield from paths_in(part, inner[0], key)
    elif container is not None:  # a union, or a type with annotations
        for alternative in inner:
            yield from paths_in(given, alternative, key)
    elif isinstance(kind, type) and issubclass(kind, Spec) and isinstance(table := kind.expand(given), Mapping):
        for name, field in kind.model_fields.items():
            if (written := field.alias or name) in table:
                yield from paths_in(table[written], field.annotation, written)
