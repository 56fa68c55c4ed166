"""Sampling through nutpie's public interface alone. It takes any model, but compiles anew in every process."""

import warnings
from contextlib import suppress
from typing import Any

import numpy as np

from salmon_bayes.inference import nuts
from salmon_bayes.inference.blueprint import Blueprint
from salmon_bayes.inference.cache import key_of
from salmon_bayes.inference.compat import import_arviz
from salmon_bayes.inference.environment import PINNED_FLAGS, somewhere_to_write
from salmon_bayes.inference.sources import digest
from salmon_bayes.progress import step

_compiled: dict[str, tuple[Any, dict[str, Any]]] = {}


def run(blueprint: Blueprint, **settings: Any) -> tuple[dict[str, tuple[Any, np.ndarray]], dict[str, np.ndarray]]:
    """Each kept variable's dimensions and values (draw, ...), and the statistics (chain, draw)."""
    key = key_of(blueprint, digest(blueprint.module))
    if key not in _compiled:
        with step(f"Compiling {blueprint.label} with nutpie (a few minutes at most)"):
            _compiled[key] = _compile(blueprint)
    model, dims = _compiled[key]
    # nutpie drops the data that a model does not use, and refuses to update them.
    for name, values in blueprint.arrays().items():
        with suppress(KeyError):
            model = model.with_data(**{name: values})
    with step(f"Sampling {blueprint.label}"):
        sampler = nuts.import_nutpie().sample(model, blocking=False, progress_bar=False, save_warmup=False, **settings)
        trace = nuts.wait(sampler, lambda: None)
    variables = {name: (own, np.concatenate(trace.posterior[name].values)) for name, own in dims.items()}
    stats = {
        ours: trace.sample_stats[name].values for name, ours in nuts.STATISTICS.items() if name in trace.sample_stats
    }
    return variables, stats


def _compile(blueprint: Blueprint) -> tuple[Any, dict[str, Any]]:
    import_arviz()
    with somewhere_to_write():
        import pytensor

        from salmon_bayes.inference.density import kept_variables

    with pytensor.config.change_flags(**PINNED_FLAGS), warnings.catch_warnings():
        warnings.filterwarnings("ignore", message=".*Cannot cache compiled function")
        model = blueprint.build()
        dims = {each.name: model.named_vars_to_dims.get(each.name, ()) for each in kept_variables(model)}
        return nuts.import_nutpie().compile_pymc_model(model), dims
