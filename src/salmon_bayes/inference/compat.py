"""All calls into ArviZ and nutpie. Python 3.11 gets ArviZ 0.23, and later Pythons get ArviZ 1.x."""

import dataclasses
import warnings
from functools import cache
from types import SimpleNamespace
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr


@cache
def _arviz() -> Any:
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", message=r"\s*ArviZ is undergoing", category=FutureWarning)
        import arviz

    if arviz.__version__.startswith("0."):
        arviz.Numba.disable_numba()  # it would compile for longer than it then runs
    return arviz


def convergence(draws: xr.Dataset) -> pd.DataFrame:
    """Rank-normalised R-hat and bulk and tail ESS: a row for each scalar, in the order of `draws`."""
    arviz = _arviz()
    shape = (draws.sizes["chain"], draws.sizes["draw"], -1)
    values = np.concatenate([variable.values.reshape(shape) for variable in draws.data_vars.values()], axis=2)
    varies = np.isfinite(values).all(axis=(0, 1)) & (values != values[:1, :1]).any(axis=(0, 1))
    table = pd.DataFrame(np.nan, index=range(len(varies)), columns=["ess_bulk", "ess_tail", "r_hat"])
    if varies.any():
        flat = xr.Dataset({"x": (("chain", "draw", "scalar"), values[:, :, varies])})
        with np.errstate(invalid="ignore", divide="ignore"):
            table.loc[varies, "ess_bulk"] = arviz.ess(flat, method="bulk")["x"].values
            table.loc[varies, "ess_tail"] = arviz.ess(flat, method="tail", prob=(0.05, 0.95))["x"].values
            table.loc[varies, "r_hat"] = arviz.rhat(flat, method="rank")["x"].values
    return table


def inference_data(groups: dict[str, xr.Dataset]) -> Any:
    """The container that the installed ArviZ takes."""
    arviz = _arviz()
    return arviz.InferenceData(**groups) if arviz.__version__.startswith("0.") else xr.DataTree.from_dict(groups)


def leave_one_out(log_likelihood: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Pareto-smoothed leave-one-out log density and Pareto k of each point, from (chain, draw, point)."""
    arviz = _arviz()
    pointwise = xr.Dataset({"y": (("chain", "draw", "point"), log_likelihood)})
    with warnings.catch_warnings():
        # The caller refits every point whose k is high.
        warnings.filterwarnings("ignore", message="Estimated shape parameter of Pareto")
        if arviz.__version__.startswith("0."):
            fit = arviz.loo(arviz.InferenceData(posterior=pointwise, log_likelihood=pointwise), pointwise=True)
            return fit.loo_i.values, fit.pareto_k.values
        fit = arviz.loo(xr.DataTree.from_dict({"posterior": pointwise, "log_likelihood": pointwise}), pointwise=True)
    return fit.elpd_i.values, fit.pareto_k.values


def run_nuts(density: int, keep: int, size: int, data: np.ndarray, **settings: Any) -> tuple[np.ndarray, xr.Dataset]:
    """Sample a log density at this address. Returns the positions (chain, draw, size) and the statistics."""
    _arviz()
    import nutpie
    from nutpie.compile_pymc import CompiledPyMCModel

    # nutpie's public `from_pyfunc` holds Python's lock, which is five times slower on two cores.
    fields: dict[str, Any] = {field.name: None for field in dataclasses.fields(CompiledPyMCModel)}
    fields.update(
        compiled_logp_func=SimpleNamespace(address=density),
        compiled_expand_func=SimpleNamespace(address=keep),
        initial_point_func=lambda seed: np.random.default_rng(seed).uniform(-1, 1, size),
        user_data=data,
        n_expanded=size,
        shape_info=(["position"], [slice(0, size)], [(size,)]),
        dims={},
        _coords={},
        _n_dim=size,
        _shapes={"position": (size,)},
    )
    # A blocking call would swallow Ctrl-C and return half a sample.
    sampler = nutpie.sample(
        CompiledPyMCModel(**fields), blocking=False, progress_bar=False, save_warmup=False, **settings
    )
    try:
        trace = sampler.wait()
    except BaseException:
        sampler.cancel()
        raise
    return trace.posterior["position"].values, xr.Dataset(
        {name: trace.sample_stats[name] for name in ("diverging", "energy", "depth")}
    )
