"""One day's evidence, as the data of the PyMC model."""

from typing import Any

import numpy as np

from salmon_bayes.inference.blueprint import Blueprint
from salmon_bayes.inseason.model.exact import Evidence
from salmon_bayes.inseason.model.shape import REST, SIGN_NAMES, SIGNS


def data_of(evidence: Evidence, day: int) -> dict[str, Any]:
    shape = evidence.shape
    return {
        "df": evidence.df,
        "size_sd": evidence.size_sd[day],
        "log_signs": evidence.log_signs[day],
        "usual_signs": shape.mean[day, SIGNS],
        "signs_cholesky": np.linalg.cholesky(shape.covariance[day, SIGNS, SIGNS]),
        "usual_rest": shape.mean[day, REST],
        "follows_size": shape.follows_size[day],
        "slopes": shape.slopes[day],
        "rest_sd": np.sqrt(shape.rest_variance[day]),
    }


def blueprint_of(data: dict[str, Any]) -> Blueprint:
    return Blueprint("the season", "salmon_bayes.inseason.model.pymc_model", "season", data, {"sign": SIGN_NAMES})
