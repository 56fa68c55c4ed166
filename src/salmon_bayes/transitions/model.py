"""The hierarchical latent-abundance model. The equations between censuses are in `biology.py`."""

from typing import Any

import numpy as np
import pymc as pm
import pytensor.tensor as pt

from salmon_bayes.inference.guiding import guided_normal, spread
from salmon_bayes.transitions.biology import project


def define(data: dict[str, Any], parents: Any, cells: Any, stages: Any, guided: bool) -> None:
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
    cohorts = project(entering, pm.math.sigmoid(logit), parents, data, pt)

    # A census sees its total with log-normal error, and its make-up through a clustered sample.
    fish = cohorts.ravel()[np.ravel(cells)].reshape(np.shape(cells)) * data["counted"]
    total = fish.sum(axis=1)
    pm.Normal("log_total", pt.log(total), data["total_sd"], observed=data["observed_log_total"], dims="census")
    clustering = pm.LogNormal("clustering", data["log_clustering"], data["clustering_sd"], dims="stage")
    concentration = data["sample_size"] / clustering[np.asarray(stages)]
    pm.DirichletMultinomial(
        "sample",
        n=data["sample_size"],
        # A cell that was not counted has no weight; the small constant keeps its term finite.
        a=fish * (concentration / total)[:, None] + 1e-10,
        observed=data["observed_sample"],
        dims=("census", "cell"),
    )
