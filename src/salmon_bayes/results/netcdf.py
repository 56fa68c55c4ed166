"""Reading the NetCDF file that `file_format.py` lays out, in this format or an older one."""

import json
from collections.abc import Callable
from pathlib import Path
from typing import Any

import xarray as xr

from salmon_bayes.errors import InputError
from salmon_bayes.inference.diagnostics import Diagnostics
from salmon_bayes.reporting.blocks import Section
from salmon_bayes.results.file_format import CREATOR, FILE_FORMAT, FILE_NAME, OPTIONAL_DRAWS, RECORDED
from salmon_bayes.results.folder import finish_interrupted
from salmon_bayes.results.result import Result

Describers = Callable[[str], Callable[[Result], Section]]


def read(path: Path, describers: Describers) -> Result:
    """`path` is the file or its folder. `describers` finds the report that goes with a topic."""
    path = path / FILE_NAME if path.is_dir() else path
    finish_interrupted(path.parent)
    if not path.is_file():
        raise InputError(f"There is no saved result at {path}. Save one with --out.")
    try:
        with xr.open_datatree(path, engine="h5netcdf", phony_dims="sort") as tree:
            if tree.attrs.get("created_by") != CREATOR:
                raise InputError(f"{path} was not saved by salmon-bayes.")
            if int(tree.attrs["format"]) > FILE_FORMAT:
                raise InputError(
                    f"{path} has format {tree.attrs['format']}, which is newer than this version reads "
                    f"({FILE_FORMAT}). Upgrade salmon-bayes."
                )
            return _result(tree.load(), describers)
    except InputError:
        raise
    except (OSError, ValueError, KeyError, RuntimeError):
        raise InputError(
            f"{path} cannot be opened: it is truncated, damaged or not a saved result. Run the analysis again."
        ) from None


def _result(tree: Any, describers: Describers) -> Result:
    record = json.loads(tree["record"]["json"].values.tobytes())
    if int(tree.attrs["format"]) == 1:
        # It has no sampler statistics. `Diagnostics` marks the checks that need them as not recorded.
        record["worst_fit"] = None
    if record["worst_fit"] is not None:
        record["fits"][record["worst_fit"]]["worst_draws"] = tree["worst_parameter"]["values"].values
    return Result(
        **{name: record[name] for name in RECORDED},
        describe=describers(record["topic"]),
        posterior=tree["posterior"].to_dataset(),
        **{name: tree[name].to_dataset() for name in OPTIONAL_DRAWS if name in tree.children},
        fits={label: Diagnostics(**fit) for label, fit in record["fits"].items()},
        parts={name: _result(tree[f"part_{index}"], describers) for index, name in enumerate(record["parts"])},
        versions=record["versions"],
    )
