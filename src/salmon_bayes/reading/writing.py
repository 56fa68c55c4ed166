"""Descriptions -> TOML with a comment on each line, and the choices that are still open."""

import json
import os
from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

from salmon_bayes.reading.description import OPEN, Column, Description


@dataclass(frozen=True)
class Question:
    """An open choice: a `key` of the table, or of the `column` at this position in its description."""

    key: str
    candidates: tuple[str, ...]
    column: int | None = None


def to_toml(tables: Sequence[Description], questions: Sequence[Question] = (), folder: Path = Path()) -> str:
    """`questions` are about the last table. Files are named relative to the `folder` that the text will be saved in."""
    lines = []
    for table in tables:
        asked = questions if table is tables[-1] else ()
        lines += ["", "[[table]]" if tables[1:] else "[table]", *_lines(table, asked, None, folder)]
        for position, column in enumerate(table.column):
            lines += ["", "[[table.column]]", *_lines(column, asked, position, folder)]
    return "\n".join(lines[1:]) + "\n"


def _lines(keys: Description | Column, questions: Sequence[Question], column: int | None, folder: Path) -> list[str]:
    candidates = {question.key: question.candidates for question in questions if question.column == column}
    lines, defaults = [], type(keys)()
    for key in (own for own in fields(keys) if own.metadata):
        value, about = getattr(keys, key.name), key.metadata["about"]
        if key.name in candidates:
            listed = ", ".join(own if key.name in ("add", "header") else _value(own) for own in candidates[key.name])
            value, about = OPEN, f"CHOOSE {listed}: {about}" if listed else f"FILL IN {about}"
        elif key.name == "file":
            value = _relative(value, folder)
        elif value == getattr(defaults, key.name):
            continue
        lines.append(f"{f'{key.name} = {_value(value)}':<24}  # {about}")
    return lines


def _relative(file: Any, folder: Path) -> str:
    if not isinstance(file, str | os.PathLike):
        return OPEN  # a DataFrame has no name
    with suppress(ValueError):  # on another drive
        file = os.path.relpath(Path(file).resolve(), folder.resolve())
    return Path(file).as_posix()


def _value(value: Any) -> str:
    if isinstance(value, Mapping):
        return "{ " + ", ".join(f"{_value(key)} = {_value(own)}" for key, own in value.items()) + " }"
    if isinstance(value, tuple):
        return _value(value[0]) if len(value) == 1 else f"[{', '.join(map(_value, value))}]"
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")
