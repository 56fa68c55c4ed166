"""A TOML file -> a validated description, or one message that lists what is wrong with it."""

import os
import types
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, TypeVar, get_args

from pydantic import AfterValidator, BaseModel, ConfigDict, ValidationError, ValidationInfo, model_validator

from salmon_bayes.errors import listing, raise_problems
from salmon_bayes.reading.cells import text
from salmon_bayes.reading.cells.source import Reading

SpecSource = str | os.PathLike[str] | Mapping[str, Any]


class Spec(BaseModel):
    """A TOML table whose keys are all known."""

    model_config = ConfigDict(frozen=True, allow_inf_nan=False, coerce_numbers_to_str=True, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _known_keys(cls, given: Any) -> Any:
        given = cls.expand(given)
        if isinstance(given, Mapping):
            fields = {field.alias or name: field for name, field in cls.model_fields.items()}
            if extra := [key for key in given if key not in fields]:
                raise ValueError(f"unknown key {listing(map(repr, extra))}. Valid keys: {listing(fields)}")
            for key, value in given.items():
                kind = fields[key].annotation
                kinds = get_args(kind) if isinstance(kind, types.UnionType) else (kind,)
                if isinstance(value, bool) and bool not in kinds:
                    raise ValueError(f"'{key}' cannot be true or false")
        return given

    @classmethod
    def expand(cls, given: Any) -> Any:
        """The table that a shorthand, such as a lone number, stands for."""
        return given


def _beside_toml(path: Path, info: ValidationInfo) -> Path:
    # Forward slashes work everywhere, so a file written on Windows opens elsewhere too.
    return Path(info.context["folder"] if info.context else "") / Path(str(path).replace("\\", "/")).expanduser()


RelativePath = Annotated[Path, AfterValidator(_beside_toml)]


class FileOptions(Spec):
    """What settles an ambiguous file, as on the command line."""

    columns: dict[str, str] | None = None
    sheet: str | None = None
    decimal: str | None = None
    layout: str | None = None
    age_notation: str | None = None

    def reading(self, command_line: Reading | None = None) -> Reading:
        given = command_line or Reading()
        return Reading(**{key: value or getattr(self, key) for key, value in vars(given).items()})


class DataFile(FileOptions):
    file: RelativePath

    @classmethod
    def expand(cls, given: Any) -> Any:
        return {"file": given} if isinstance(given, str | os.PathLike) else given


S = TypeVar("S", bound=Spec)


def read_spec(source: SpecSource, kind: type[S]) -> S:
    """Paths in the file are relative to it. A mapping stands for a file in the working folder."""
    return validated(kind, *opened(source))


def opened(source: SpecSource) -> tuple[Mapping[str, Any], str, Path]:
    """Its keys, its name in messages, and the folder that its paths start from."""
    if isinstance(source, Mapping):
        return source, "The description", Path()
    return text.read_toml(Path(source)), Path(source).name, Path(source).parent


def validated(kind: type[S], content: Mapping[str, Any], name: str, folder: Path) -> S:
    try:
        return kind.model_validate(content, context={"folder": folder})
    except ValidationError as error:
        problems = [_explain(problem) for problem in error.errors()]
    raise_problems(name, list(dict.fromkeys(problems)))
    raise AssertionError("a failed validation names a problem")


def _explain(problem: Any) -> str:
    place = ".".join(str(part + 1 if isinstance(part, int) else part) for part in problem["loc"])
    if problem["type"] == "missing":
        return f"'{place}' is missing."
    message = problem["msg"].removeprefix("Value error, ").rstrip(".")
    if problem["type"] == "model_type":
        message = "should be a table, written in [brackets] or {braces}"
    elif problem["type"] != "value_error":
        message = f"{message.removeprefix('Input ')}, not {str(problem['input'])[:40]}"
    return f"'{place}': {message}." if place else f"{message}."
