"""Sampling a blueprint with nutpie."""

import ctypes
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
import xarray as xr

from salmon_bayes.inference.blueprint import Blueprint
from salmon_bayes.inference.cache import compiled
from salmon_bayes.inference.compat import run_nuts
from salmon_bayes.inference.diagnostics import Diagnostics, diagnose
from salmon_bayes.inference.draws import CHAINS, check_draws, check_seed, dataset, stream
from salmon_bayes.progress import step

TUNING_STEPS = 400
TARGET_ACCEPT = 0.9
_SIGNATURE = ctypes.CFUNCTYPE(ctypes.c_int64, ctypes.c_uint64, *[ctypes.c_void_p] * 4)


@dataclass(frozen=True)
class Sample:
    posterior: xr.Dataset
    diagnostics: Diagnostics
    stats: xr.Dataset = field(default_factory=xr.Dataset)


def sample(
    blueprint: Blueprint,
    seed: int,
    draws: int,
    derive: Callable[[xr.Dataset], xr.Dataset] | None = None,
    *,
    tune: int = TUNING_STEPS,
    target_accept: float = TARGET_ACCEPT,
) -> Sample:
    """`draws` is for each chain. What `derive` adds to the posterior is diagnosed with the rest."""
    posterior, stats = draw(blueprint, seed, draws, tune=tune, target_accept=target_accept)
    if derive is not None:
        posterior = derive(posterior)
    return Sample(posterior, diagnose(posterior, int(stats["diverging"].sum())), stats)


def draw(
    blueprint: Blueprint, seed: int, draws: int, *, tune: int = TUNING_STEPS, target_accept: float = TARGET_ACCEPT
) -> tuple[xr.Dataset, xr.Dataset]:
    """The model's named variables, and the sampler's statistics."""
    check_seed(seed)
    check_draws(draws)
    (model,) = compiled([blueprint])
    data = blueprint.packed_data()
    with step(f"Sampling {blueprint.label}"):
        positions, stats = run_nuts(
            model.density,
            model.keep,
            model.size,
            data,
            draws=draws,
            tune=tune,
            chains=CHAINS,
            target_accept=target_accept,
            seed=int(stream(seed, "nuts").integers(2**62)),
        )
    shapes = {name: [blueprint.lengths()[dim] for dim in dims] for name, dims in model.dims.items()}
    ends = np.cumsum([model.size, *(int(np.prod(shape)) for shape in shapes.values())])
    points = np.ascontiguousarray(positions.reshape(-1, model.size))
    values, logp, evaluate = np.empty((len(points), ends[-1])), np.empty(1), _SIGNATURE(model.density)
    for point, row in zip(points, values, strict=True):
        evaluate(len(row), point.ctypes.data, row.ctypes.data, logp.ctypes.data, data.ctypes.data)
    variables = {
        name: (model.dims[name], values[:, start:stop].reshape(-1, *shape))
        for (name, shape), start, stop in zip(shapes.items(), ends, ends[1:], strict=False)
    }
    real = {dim: slice(len(blueprint.coords[dim])) for dim in blueprint.padded}
    posterior = dataset(variables, {}).isel(real, missing_dims="ignore")
    return posterior.assign_coords({d: list(v) for d, v in blueprint.coords.items() if d in posterior.dims}), stats
