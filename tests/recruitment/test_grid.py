"""The quadrature and the NumPy likelihoods, against SciPy's multivariate normal."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from scipy import stats
from scipy.special import logsumexp

from salmon_bayes.inference.priors import resolve
from salmon_bayes.recruitment import simulate
from salmon_bayes.recruitment.model import classical, priors, quadrature, residuals
from salmon_bayes.recruitment.model.series import Form, Series, series_of

STEPS = np.array([0, 1, 2, 5, 6, 8, 9, 10])
PROCESSES = {
    "autocorrelated": ({"phi": -0.6}, 0.25 * (-0.6) ** abs(STEPS[:, None] - STEPS) / (1 - 0.36)),
    "drifting": ({"drift": 0.3}, 0.25 * np.eye(8) + 0.09 * (10 - np.maximum.outer(STEPS, STEPS))),
}


def series(count=15):
    rng = np.random.default_rng(3)
    years = np.delete(np.arange(count + 1), 4)
    return series_of(simulate.pairs(simulate.Truth(1.5, 1e-3, 0.4, 0.4), years, rng.uniform(100, 2500, count), rng))


@pytest.mark.parametrize(("parameters", "covariance"), PROCESSES.values(), ids=PROCESSES)
def test_residuals_across_gaps(parameters, covariance):
    rng = np.random.default_rng(1)
    draws = {name: np.full(40_000, value) for name, value in {"sigma": 0.5, **parameters}.items()}
    process = residuals.process_of(STEPS, draws)
    simulated = process.simulate(rng)
    assert np.cov(simulated.T) == pytest.approx(covariance, abs=0.03)
    one = simulated[0]
    without = [np.delete(range(8), brood) for brood in range(8)]
    others = [stats.multivariate_normal.logpdf(one[kept], cov=covariance[np.ix_(kept, kept)]) for kept in without]
    assert process.log_likelihood(simulated)[0] == pytest.approx(
        stats.multivariate_normal.logpdf(one, cov=covariance) - others
    )
    # Smoothing data from the prior gives back the prior of the lasting part.
    noise = 0.25 * np.eye(8) * ("drift" in parameters)
    assert np.cov(process.lasting(simulated, rng).T) == pytest.approx(covariance - noise, abs=0.03)


def test_leave_one_out_equals_a_refit():
    whole, form = series(), Form("beverton-holt", "constant", resolve(priors.every("beverton-holt"), {}))
    rest = Series(whole.steps[1:], whole.log_spawners[1:], whole.log_ratio[1:], whole.most_spawners)
    draws = quadrature.solve(rest, form).draw(200_000, np.random.default_rng(0))
    expected = draws["log_alpha"] - np.log1p(np.exp(whole.log_spawners[0] - draws["log_bend"]))
    refit = logsumexp(stats.norm.logpdf(whole.log_ratio[0], expected, np.exp(draws["log_sigma"]))) - np.log(200_000)
    assert quadrature.solve(whole, form).leave_one_out()[0] == pytest.approx(refit, abs=0.02)


def test_a_long_series_gives_least_squares():
    long = series(300)
    line = sm.OLS(long.log_ratio, pd.DataFrame({"a": 1, "b": -np.exp(long.log_spawners)})).fit()
    solved = quadrature.solve(long, Form("ricker", "constant", resolve(priors.every("ricker"), {})))
    assert solved.moments("log_alpha") == pytest.approx((line.params["a"], line.bse["a"] ** 2), rel=0.03)
    assert np.exp(-solved.moments("log_bend")[0]) == pytest.approx(line.params["b"], rel=0.005)
    assert classical.ricker_regression(long)["beta"] == pytest.approx(line.params["b"] / long.most_spawners)
