"""The Millbank paper's regression in PyMC."""

from typing import Any

import pymc as pm

from salmon_bayes.inference.guiding import guided_normal


def regression(data: dict[str, Any], guided: bool) -> None:
    """The paper's regression on centred predictors, with Student-t errors; a very large `df` makes them normal.

    A year counts where `counted` is 1, so one compiled model serves every case and every refit.
    """
    sigma = pm.LogNormal("sigma", 0, data["log_sigma_sd"])
    guide = (data["rough"], data["rough_precision"] / sigma**2) if guided else None
    coefficients = guided_normal("coefficients", 0, data["prior_sd"], ("coefficient",), guide)
    expected = (data["predictors"] * coefficients).sum(axis=1)
    density = pm.logp(pm.StudentT.dist(nu=data["df"], mu=expected, sigma=sigma), data["response"])
    pm.Potential("log_count", (data["counted"] * density).sum())
