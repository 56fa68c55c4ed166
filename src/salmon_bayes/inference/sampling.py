"""Sampling a blueprint with nutpie."""

import ctypes
from collections.abc import Callable
from dataclasses import dataclass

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


def sample(
    blueprint: Blueprint, seed: int, draws: int, derive: Callable[[xr.Dataset], xr.Dataset] | None = None
) -> Sample:
    """`draws` is for each chain. What `derive` adds to the posterior is diagnosed with the rest."""
    posterior, divergences = draw(blueprint, seed, draws)
    if derive is not None:
        posterior = derive(posterior)
    return Sample(posterior, diagnose(posterior, divergences))


def draw(blueprint: Blueprint, seed: int, draws: int) -> tuple[xr.Dataset, int]:
    """The model's named variables, and the number of divergences."""
    check_seed(seed)
    check_draws(draws)
    (model,) = compiled([blueprint])
    data = blueprint.packed_data()
    with step(f"Sampling {blueprint.label}"):
        positions, diverging = run_nuts(
            model.density,
            model.keep,
            model.size,
            data,
            draws=draws,
            tune=TUNING_STEPS,
            chains=CHAINS,
            target_accept=TARGET_ACCEPT,
            seed=int(stream(seed, "nuts").integers(2**62)),
        )
    shapes = {name: [len(blueprint.coords[dim]) for dim in dims] for name, dims in model.dims.items()}
    ends = np.cumsum([model.size, *(int(np.prod(shape)) for shape in shapes.values())])
    points = np.ascontiguousarray(positions.reshape(-1, model.size))
    values, logp, evaluate = np.empty((len(points), ends[-1])), np.empty(1), _SIGNATURE(model.density)
    for point, row in zip(points, values, strict=True):
        evaluate(len(row), point.ctypes.data, row.ctypes.data, logp.ctypes.data, data.ctypes.data)
    variables = {
        name: (model.dims[name], values[:, start:stop].reshape(-1, *shape))
        for (name, shape), start, stop in zip(shapes.items(), ends, ends[1:], strict=False)
    }
    return dataset(variables, blueprint.coords), int(diverging.sum())
