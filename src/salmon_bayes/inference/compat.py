"""All calls into ArviZ. Python 3.11 gets ArviZ 0.23, and later Pythons get ArviZ 1.x."""

import warnings
from collections.abc import Sequence
from functools import cache
from typing import Any

import numpy as np
import xarray as xr

from salmon_bayes.inference.environment import somewhere_to_write


@cache
def import_arviz() -> Any:
    with somewhere_to_write(), warnings.catch_warnings():
        warnings.filterwarnings("ignore", message=r"\s*ArviZ is undergoing", category=FutureWarning)
        import arviz

    if arviz.__version__.startswith("0."):
        arviz.Numba.disable_numba()  # it would compile for longer than it then runs
    return arviz


def inference_data(groups: dict[str, xr.Dataset]) -> Any:
    """The container that the installed ArviZ takes."""
    arviz = import_arviz()
    return arviz.InferenceData(**groups) if arviz.__version__.startswith("0.") else xr.DataTree.from_dict(groups)


def leave_one_out(log_likelihood: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Pareto-smoothed leave-one-out log density and Pareto k of each point, from (chain, draw, point)."""
    arviz = import_arviz()
    pointwise = xr.Dataset({"y": (("chain", "draw", "point"), log_likelihood)})
    with warnings.catch_warnings():
        # The caller refits every point whose k is high.
        warnings.filterwarnings("ignore", message="Estimated shape parameter of Pareto")
        if arviz.__version__.startswith("0."):
            fit = arviz.loo(arviz.InferenceData(posterior=pointwise, log_likelihood=pointwise), pointwise=True)
            return fit.loo_i.values, fit.pareto_k.values
        fit = arviz.loo(xr.DataTree.from_dict({"posterior": pointwise, "log_likelihood": pointwise}), pointwise=True)
    return fit.elpd_i.values, fit.pareto_k.values


def plot_ranks(draws: Any, axes: Any, colours: Sequence[str]) -> None:
    """ArviZ's rank plot of one parameter's (chain, draw), on these matplotlib axes."""
    arviz = import_arviz()
    posterior = xr.Dataset(
        {"x": (("chain", "draw"), draws)}, {"chain": range(len(draws)), "draw": range(draws.shape[1])}
    )
    colours = list(colours[: len(draws)])
    if arviz.__version__.startswith("0."):
        size = axes.xaxis.label.get_size()
        arviz.plot_rank(posterior, ax=axes, colors=colours, show=False)
        axes.set_title("")
        axes.tick_params(labelsize=size)
        for label in (axes.xaxis.label, axes.yaxis.label):
            label.set_size(size)
        return
    targets = xr.Dataset({"figure": np.array(axes.figure, dtype=object)})
    canvas = xr.DataTree.from_dict({"/": targets, "plot": xr.Dataset({"x": np.array(axes, dtype=object)})})
    plots = arviz.PlotCollection(posterior, canvas, aes={"color": ["chain"]}, backend="matplotlib", color=colours)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", FutureWarning)  # about ArviZ's own use of xarray
        arviz.plot_rank(inference_data({"posterior": posterior}), plot_collection=plots, visuals={"title": False})
    axes.axhline(0, color="black", linestyle="--", linewidth=1)
