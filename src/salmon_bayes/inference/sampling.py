"""Sampling a blueprint with nutpie."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import xarray as xr

from salmon_bayes.inference import plain
from salmon_bayes.inference.blueprint import Blueprint
from salmon_bayes.inference.compiler import NotCompiled, compiled
from salmon_bayes.inference.diagnostics import Diagnostics, diagnose, with_sampler_checks
from salmon_bayes.inference.draws import CHAINS, check_draws, check_seed, dataset, stream
from salmon_bayes.inference.nuts import run_native
from salmon_bayes.progress import step

TUNING_STEPS = 400
TARGET_ACCEPT = 0.9
Variables = dict[str, tuple[Any, np.ndarray]]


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
    """`draws` and `tune` are for each chain. What `derive` adds to the posterior is diagnosed with the rest."""
    posterior, stats = draw(blueprint, seed, draws, tune=tune, target_accept=target_accept)
    if derive is not None:
        posterior = derive(posterior)
    diagnostics = with_sampler_checks(diagnose(posterior, int(stats["diverging"].sum())), stats)
    return Sample(posterior, replace(diagnostics, note=stats.attrs.get("note", "")), stats)


def draw(
    blueprint: Blueprint, seed: int, draws: int, *, tune: int = TUNING_STEPS, target_accept: float = TARGET_ACCEPT
) -> tuple[xr.Dataset, xr.Dataset]:
    """The model's named variables, and the sampler's statistics."""
    check_seed(seed)
    check_draws(draws)
    nuts_seed = int(stream(seed, "nuts").integers(2**62))
    settings = {"draws": draws, "tune": tune, "chains": CHAINS, "target_accept": target_accept, "seed": nuts_seed}
    attributes = {}
    try:
        variables, stats = _run_saved_code(blueprint, settings)
    except NotCompiled as reason:
        variables, stats = plain.run(blueprint, **settings)
        attributes["note"] = (
            f"nutpie compiled {blueprint.label} itself, which is slower but as accurate, because {reason}."
        )
    statistics = dataset({name: ((), values.ravel()) for name, values in stats.items()}, {})
    return _without_padding(variables, blueprint), statistics.assign_attrs(attributes)


def _run_saved_code(blueprint: Blueprint, settings: dict[str, Any]) -> tuple[Variables, dict[str, np.ndarray]]:
    (model,) = compiled([blueprint])
    if isinstance(model, NotCompiled):
        raise model
    data = blueprint.packed_data()
    with step(f"Sampling {blueprint.label}") as report:
        try:
            positions, stats = run_native(model, data, report, **settings)
        except Exception as error:
            raise NotCompiled(f"sampling its saved code failed: {error}") from error
        _, _, kept = model.evaluate(positions.reshape(-1, model.size), data)
    return {name: (model.dims[name], values) for name, values in kept.items()}, stats


def _without_padding(variables: Variables, blueprint: Blueprint) -> xr.Dataset:
    real = {dim: slice(len(labels)) for dim, labels in blueprint.coords.items()}
    trimmed = {}
    for name, (given, values) in variables.items():
        dims = [dim or f"{name}_dim_{axis}" for axis, dim in enumerate(given or [None] * (values.ndim - 1))]
        trimmed[name] = dims, values[:, *(real.get(dim, slice(None)) for dim in dims)].copy()
    return dataset(trimmed, blueprint.coords)
