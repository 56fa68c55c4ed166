"""A result as one NetCDF file that ArviZ opens. docs/architecture.md describes the format."""

import io
import json
import platform
from importlib.metadata import version

import numpy as np
import pandas as pd
import xarray as xr

from salmon_bayes.results.contents import Contents
from salmon_bayes.version import __version__

FILE_NAME = "posterior.nc"
FILE_FORMAT = 3
CREATOR = "salmon-bayes"
RECORDED = ("topic", "estimates", "tables", "notes", "seed", "priors", "data", "details")
OPTIONAL_DRAWS = ("sample_stats", "model_draws")


def to_bytes(result: Contents) -> bytes:
    # Built in memory: HDF5 handles a full disk badly, and a plain write does not.
    file = io.BytesIO()
    xr.DataTree.from_dict(_groups(result, "")).to_netcdf(file, engine="h5netcdf")
    return file.getvalue()


def _groups(result: Contents, prefix: str) -> dict[str, xr.Dataset]:
    versions = dict(result.versions) or {
        CREATOR: __version__,
        "python": platform.python_version(),
        **{name: version(name) for name in ("pymc", "nutpie", "arviz", "numpy", "scipy")},
    }
    record = {name: getattr(result, name) for name in RECORDED} | {
        "fits": {label: fit.numbers() for label, fit in result.fits.items()},
        "worst_fit": result.worst_fit(),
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
    if (label := result.worst_fit()) is not None:
        ranked = xr.Dataset({"values": (("chain", "draw"), result.fits[label].worst_draws)})
        groups[f"{prefix}/worst_parameter"] = _checksummed(ranked)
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
        if variable.attrs.get("units") == "fish":  # whole numbers, which shrink to a third
            variable.encoding |= {"zlib": True, "complevel": 1, "shuffle": True}
    return group
