"""The papers' tables and analyses, which ship inside the wheel."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from salmon_bayes.errors import InputError, unknown

# Each study, and the command that runs its example.
COMMANDS = {
    "little-codroy": "transitions",
    "millbank": "forecast",
    "miramichi": "advise",
    "western-arm-brook": "growth",
    "matamek": "lifecycle",
}
SIMULATED = "simulated"  # an example, but no study
EXAMPLES = COMMANDS | {SIMULATED: "recruitment"}
_PACKAGE = Path(__file__).parents[1]
ROOT = _PACKAGE / "bundled" if (_PACKAGE / "bundled" / "data").is_dir() else _PACKAGE.parents[1]  # or a checkout


def _tidy(name: str) -> str:
    return name.strip().lower().replace("_", "-")


def chosen(studies: Sequence[str] | str) -> list[str]:
    names = [_tidy(name) for name in ([studies] if isinstance(studies, str) else studies)]
    for name in names:
        if name not in COMMANDS:
            raise unknown("study", name, COMMANDS)
    return [name for name in COMMANDS if name in names or not names]


def table(study: str, name: str, **options: Any) -> pd.DataFrame:
    return pd.read_csv(ROOT / "data" / study / f"{name}.csv", **options)


def analysis(study: str) -> Path:
    return ROOT / "models" / f"{study}.toml"


def example(name: str, folder: str | os.PathLike[str]) -> Path:
    """Copy a study's data and TOML file into `folder`, to edit. Returns the TOML file's path."""
    study, folder = _tidy(name), Path(folder)
    if study not in EXAMPLES:
        raise unknown("study", study, EXAMPLES)
    text = analysis(study).read_text(encoding="utf-8")
    sources = {path.name: path for path in (ROOT / "data" / study).glob("*.csv")}
    for path in (ROOT / "data").glob("*/*.csv"):
        if (reference := f"../data/{path.parent.name}/{path.name}") in text:
            text, sources[path.name] = text.replace(reference, path.name), path
    files = {folder / name: path.read_bytes() for name, path in sources.items()}
    files[folder / f"{study}-data.md"] = (ROOT / "data" / study / "README.md").read_bytes()
    files[folder / f"{study}.toml"] = text.encode()
    try:
        for path, content in files.items():
            if path.is_symlink() or (path.exists() and path.read_bytes() != content):
                raise InputError(
                    f"{path} exists and differs from the example, so nothing was copied. Choose another folder."
                )
        folder.mkdir(parents=True, exist_ok=True)
        for path, content in files.items():
            if not path.exists():
                path.write_bytes(content)
    except OSError as error:
        raise InputError(f"Cannot write into {folder}: {error.strerror}.") from None
    return folder / f"{study}.toml"
