"""A forecast member in PyMC."""

from typing import Any

import pymc as pm
import pytensor.tensor as pt

from salmon_bayes.inference.guiding import guided_normal


def member(data: dict[str, Any], guided: bool) -> None:
    """One component of one member; `kalman.py` has the equation.

    Drift and spells are integrated out: the log counts and predictors arrive multiplied by the
    inverse Cholesky factor of their covariance, which leaves independent errors.
    """
    years, noise = data["prior_years"], data["prior_noise"]
    sigma = pm.Deterministic("sigma", pt.sqrt(pm.InverseGamma("variance", years / 2, years * noise / 2)))
    coefficients = guided_normal(
        "coefficients",
        data["prior_mean"],
        data["prior_sd"] * sigma,
        ("coefficient",),
        (data["rough"], data["rough_precision"] / sigma**2) if guided else None,
    )
    expected = (data["predictors"] * coefficients).sum(axis=1)
    pm.Normal("log_count", expected, sigma ** data["counted"], observed=data["whitened"], dims="year")

    # Old one-step errors count for less as evidence about sigma: take back the forgotten part.
    pm.Potential("forgetting", data["forgotten_years"] * pt.log(sigma) + data["forgotten_squares"] / (2 * sigma**2))

    # Next year's log count is normal, given the parameters.
    pm.Deterministic("forecast_location", data["next_shift"] + (data["next_predictors"] * coefficients).sum())
    pm.Deterministic("forecast_scale", sigma * data["next_sd"])
