"""Sampling saved machine code with nutpie, through its private `CompiledPyMCModel`.

Its public `from_pyfunc` holds Python's lock, which is five times slower on two cores.
"""

import dataclasses
import sys
from collections.abc import Callable
from functools import cache
from types import ModuleType, SimpleNamespace
from typing import Any

import numpy as np

from salmon_bayes.inference.native import NativeModel

# nutpie's statistics, under the names that PyMC gives them and ArviZ looks for.
STATISTICS = {
    "diverging": "diverging",
    "energy": "energy",
    "logp": "lp",
    "depth": "tree_depth",
    "maxdepth_reached": "reached_max_treedepth",
    "n_steps": "n_steps",
    "step_size": "step_size",
    "mean_tree_accept": "acceptance_rate",
}
NEEDED_FIELDS = {"compiled_logp_func", "compiled_expand_func", "initial_point_func", "user_data", "shape_info"}


def _from_arviz(name: str) -> Any:
    from salmon_bayes.inference.compat import import_arviz

    return getattr(import_arviz(), name)


@cache
def import_nutpie() -> Any:
    """nutpie imports ArviZ, which takes longer than a small fit. A stand-in puts that off until it is used."""
    stand_in = ModuleType("arviz")
    vars(stand_in).update(InferenceData=Any)  # named in nutpie's annotations
    postponed = sys.modules.setdefault("arviz", stand_in) is stand_in
    try:
        import nutpie
    except (ImportError, AttributeError):
        postponed = False
    finally:
        if sys.modules["arviz"] is stand_in:
            del sys.modules["arviz"]
    del stand_in.InferenceData
    vars(stand_in).update(__getattr__=_from_arviz)
    if not postponed:
        _from_arviz("__version__")
        import nutpie
    return nutpie


def takes_native_code() -> bool:
    """Whether the private interface looks as it did. `checking.py` then tries it."""
    try:
        fields = dataclasses.fields(import_nutpie().compile_pymc.CompiledPyMCModel)
    except (AttributeError, TypeError):
        return False
    return {field.name for field in fields} >= NEEDED_FIELDS


def wait(sampler: Any, tick: Callable[[], None]) -> Any:
    """The trace of a sampler that runs in the background. A blocking one would swallow Ctrl-C and return half."""
    try:
        while True:
            try:
                return sampler.wait(timeout=0.2)
            except TimeoutError:
                tick()
    except BaseException:
        sampler.cancel()
        raise


def run_native(
    model: NativeModel, data: np.ndarray, report: Callable[[float], None], **settings: Any
) -> tuple[np.ndarray, dict[str, np.ndarray]]:
    """The positions (chain, draw, size), and the statistics (chain, draw). `report` hears the share that is done."""
    import pyarrow

    nutpie, size = import_nutpie(), model.size
    kind = nutpie.compile_pymc.CompiledPyMCModel
    data_and_count = np.append(data, 0)
    fields: dict[str, Any] = {field.name: None for field in dataclasses.fields(kind)}
    fields.update(
        compiled_logp_func=SimpleNamespace(address=model.density),
        compiled_expand_func=SimpleNamespace(address=model.keep),
        initial_point_func=lambda seed: np.random.default_rng(seed).uniform(-1, 1, size),
        user_data=data_and_count,
        n_expanded=size,
        shape_info=(["position"], [slice(0, size)], [(size,)]),
        dims={},
        _coords={},
        _n_dim=size,
        _shapes={"position": (size,)},
    )
    sampler = nutpie.sample(kind(**fields), blocking=False, progress_bar=False, return_raw_trace=True, **settings)
    steps = settings["chains"] * (settings["tune"] + settings["draws"])
    draws, statistics = wait(sampler, lambda: report(data_and_count[-1] / steps)).get_arrow_trace()

    def after_tuning(batch: Any, name: str) -> Any:
        return pyarrow.array(batch.column(name))[settings["tune"] :]

    positions = [after_tuning(chain, "position").flatten().to_numpy() for chain in draws]
    return np.reshape(positions, (settings["chains"], settings["draws"], size)), {
        ours: np.array([after_tuning(chain, name).to_numpy(zero_copy_only=False) for chain in statistics])
        for name, ours in STATISTICS.items()
    }
