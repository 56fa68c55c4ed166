"""A result as one NetCDF file that ArviZ opens. docs/architecture.md describes the format."""

import io
import json
import platform
from collections.abc import Callable
from importlib.metadata import version
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from salmon_bayes.errors import InputError
from salmon_bayes.inference.diagnostics import Diagnostics
from salmon_bayes.reporting.blocks import Section
from salmon_bayes.results.folder import finish_interrupted
from salmon_bayes.results.result import Result
from salmon_bayes.version import __version__

FILE_NAME = "posterior.nc"
FILE_FORMAT = 1
CREATOR = "salmon-bayes"
RECORDED = ("topic", "estimates", "tables", "notes", "seed", "priors", "data", "details")
OPTIONAL_DRAWS = ("sample_stats", "model_draws")
Describers = Callable[[str], Callable[[Result], Section]]


def to_bytes(result: Result) -> bytes:
    # Built in memory: HDF5 handles a full disk badly, and a plain write does not.
    file = io.BytesIO()
    xr.DataTree.from_dict(_groups(result, "")).to_netcdf(file, engine="h5netcdf")
    return file.getvalue()


def _groups(result: Result, prefix: str) -> dict[str, xr.Dataset]:
    versions = dict(result.versions) or {
        CREATOR: __version__,
        "python": platform.python_version(),
        **{name: version(name) for name in ("pymc", "nutpie", "arviz", "numpy", "scipy")},
    }
    record = {name: getattr(result, name) for name in RECORDED} | {
        "fits": {label: fit.numbers() for label, fit in result.fits.items()},
        "parts": list(result.parts),
        "versions": versions,
    }
    attributes = {
        "created_by": CREATOR,
        "format": FILE_FORMAT,
        "topic": result.topic,
        "seed": json.dumps(result.seed) if result.seed is None else result.seed,
        "priors": json.dumps(result.prior_values()),
        "versions": json.dumps(versions),
        "diagnostics": result.warning() or ("passed" if result.diagnostics else "not needed"),
    }
    text = np.frombuffer(json.dumps(record).encode(), dtype=np.uint8)
    groups = {
        prefix or "/": xr.Dataset(attrs=attributes),
        f"{prefix}/record": _checksummed(xr.Dataset({"json": ("byte", text)})),
        f"{prefix}/posterior": _checksummed(result.posterior.assign_attrs(attributes)),
    }
    for name in OPTIONAL_DRAWS:
        if draws := getattr(result, name):
            groups[f"{prefix}/{name}"] = _checksummed(draws)
    if result.data:
        table = pd.DataFrame(list(result.data))
        columns = {name: ("row", _storable(column)) for name, column in table.items()}
        groups[f"{prefix}/observed_data"] = xr.Dataset(columns)
    for index, part in enumerate(result.parts.values()):
        groups |= _groups(part, f"{prefix}/part_{index}")
    return groups


def _storable(column: pd.Series) -> np.ndarray:
    return column.to_numpy() if pd.api.types.is_numeric_dtype(column) else column.fillna("").to_numpy(dtype=str)


def _checksummed(group: xr.Dataset) -> xr.Dataset:
    group = group.drop_encoding()
    for name, variable in group.data_vars.items():
        variable.encoding = {"fletcher32": True, "zlib": name == "json"}
    return group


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
    return Result(
        **{name: record[name] for name in RECORDED},
        describe=describers(record["topic"]),
        posterior=tree["posterior"].to_dataset(),
        **{name: tree[name].to_dataset() for name in OPTIONAL_DRAWS if name in tree.children},
        fits={label: Diagnostics(**fit) for label, fit in record["fits"].items()},
        parts={name: _result(tree[f"part_{index}"], describers) for index, name in enumerate(record["parts"])},
        versions=record["versions"],
    )
