"""The Millbank regression by NUTS, against its closed form."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from salmon_bayes.forecast.model.classical import least_squares
from salmon_bayes.inference.draws import flat
from salmon_bayes.inference.sampling import sample
from salmon_bayes.results.estimates import PROBABILITIES
from salmon_bayes.studies.millbank import replica
from salmon_bayes.studies.millbank.analysis import regressions

MODELS = {name: regression for name, _, regression in regressions()}
pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("models")]


def test_coefficients_and_forecast_are_student_t():
    model, classical = MODELS["case 3 + females"], replica.regression(3, 2)
    fitted = sample(model.blueprint(), 1, 3000)
    assert fitted.diagnostics.passed
    slopes = np.quantile(flat(fitted.posterior["coefficients"])[:, 1:], PROBABILITIES, axis=0)
    assert_allclose(
        stats.t.cdf(slopes, 6, classical.coefficients[1:], classical.se[1:]).T, [PROBABILITIES] * 2, atol=0.02
    )
    draws = 10 ** model.simulate(fitted.posterior, replica.later_years()[1], np.random.default_rng(0))
    assert_allclose(np.quantile(draws[:, -1], [0.05, 0.5, 0.95]), [173, 304, 535], rtol=0.04)


def test_leave_one_out_matches_exact_refits():
    model = MODELS["case 2 + females"]
    densities, refits = model.leave_one_out(sample(model.blueprint(), 1, 3000).posterior, 1)
    exact = []
    for row in range(10):
        others = np.arange(10) != row
        forecast = least_squares(model.predictors[others], model.response[others]).predict(model.predictors[row])
        exact.append(stats.t.logpdf(model.response[row], forecast.df, forecast.location, forecast.scale))
    assert 9 in refits  # the outlier of 1980
    assert_allclose(densities, exact, atol=0.25)


def test_student_t_errors_resist_the_outlier():
    effect = {
        name: np.median(flat(sample(MODELS[name].blueprint(), 1, 1500).posterior["coefficients"])[:, 2])
        for name in ("case 2 + females", "case 2 + females, Student t", "case 3 + females")
    }
    assert list(effect.values()) == sorted(effect.values(), reverse=True)
