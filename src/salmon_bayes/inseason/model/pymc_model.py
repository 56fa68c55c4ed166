"""One day of the season in PyMC. Fish are in units of the pre-season forecast's median."""

from typing import Any

import pymc as pm


def season(data: dict[str, Any]) -> None:
    """The signs are the logs of the fish so far, of the last days and of the last week; see `shape.py`."""
    # A season that has strayed from the usual shape is likely to go on straying.
    oddness = pm.math.sqrt(pm.InverseGamma("squared_oddness", data["df"] / 2, data["df"] / 2))
    log_size = pm.Deterministic("log_size", pm.Normal("size_score") * oddness * data["size_sd"])

    expected = data["usual_signs"] + log_size
    pm.MvNormal("signs", expected, chol=oddness * data["signs_cholesky"], observed=data["log_signs"], dims="sign")

    # Few fish so far but many of late: the run is late, and more than usual is still to come.
    from_shape = (data["slopes"] * (data["log_signs"] - expected)).sum()
    usual_rest = data["usual_rest"] + data["follows_size"] * log_size
    pm.Deterministic("log_rest", usual_rest + from_shape + pm.Normal("rest_score") * oddness * data["rest_sd"])
