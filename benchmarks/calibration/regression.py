"""Calibration of the Millbank regression."""

from dataclasses import replace

import numpy as np

from benchmarks.calibration.harness import Case
from salmon_bayes.forecast.model import regression
from salmon_bayes.inference.priors import resolve
from salmon_bayes.studies.millbank.replica import case_data


def return_regression(rng, wrong):
    """The Millbank predictors with Student-t errors. Wrong: the errors are taken as normal."""
    predictors, _, counted = case_data(1)
    priors = resolve(regression.PRIORS, {"coefficient_sd": 1, "log_sigma_sd": 1})
    model = regression.Regression(predictors, np.zeros(10), counted, np.ones(2, dtype=bool), not wrong, priors)
    truth = {"coefficients": rng.normal(size=3), "sigma": rng.lognormal()}
    response = model.design(predictors) @ truth["coefficients"] + truth["sigma"] * rng.standard_t(3, 10)
    return replace(model, response=response).blueprint(), truth


CASES = [Case(return_regression, slow=True)]
