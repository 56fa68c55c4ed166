"""The hierarchical latent-abundance model. The equations between censuses are in `biology.py`."""

from typing import Any

import pymc as pm
import pytensor.tensor as pt

from salmon_bayes.inference.guiding import guided_normal, spread
from salmon_bayes.transitions.biology import LEAST_CONCENTRATION, project


def define(data: dict[str, Any], ages: int, guided: bool) -> None:
    """See `Design` for the indices."""
    # Rates vary between years around a mean for each age, on the logit scale.
    rate_mean = pm.Normal("rate_mean", 0, data["rate_mean_sd"], dims=("rate", "age"))
    year_sd = spread("year_sd", data["year_sd_scale"], dims=("rate",))
    logit = guided_normal(
        "rate_logit",
        rate_mean[:, :, None],
        year_sd[:, None, None],
        dims=("rate", "age", "year"),
        guide=(data["rough_logit"], data["rough_precision"]) if guided else None,
    )

    # Cohorts whose parents were not counted start the chain; equations (1) give all the others.
    entering = pm.Normal("entering", dims=("entering_cohort", "class"))
    cohorts = project(entering, pm.math.sigmoid(logit), data["parents"], ages, data, pt)

    # A census sees its total with log-normal error, and its make-up through a clustered sample.
    fish = cohorts.ravel()[data["cells"].ravel()].reshape(data["cells"].type.shape) * data["counted"]
    total = fish.sum(axis=1)
    pm.Normal("log_total", pt.log(total), data["total_sd"], observed=data["observed_log_total"], dims="census")
    clustering = pm.LogNormal("clustering", data["log_clustering"], data["clustering_sd"], dims="stage")
    concentration = data["sample_size"] / clustering[data["stages"]]
    pm.DirichletMultinomial(
        "sample",
        n=data["sample_size"],
        a=fish * (concentration / total)[:, None] + LEAST_CONCENTRATION,
        observed=data["observed_sample"],
        dims=("census", "cell"),
    )
