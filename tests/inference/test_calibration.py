"""Short seeded versions of the benchmarks that check the models."""

import shutil

import pytest

from benchmarks import calibration, jags
from benchmarks.calibration import harness
from salmon_bayes import transitions
from salmon_bayes.studies import bundled

pytestmark = pytest.mark.usefixtures("models")
CASES = calibration.all_cases()


@pytest.mark.parametrize(
    "case", [pytest.param(case, id=name, marks=[pytest.mark.slow] * case.slow) for name, case in CASES.items()]
)
def test_true_values_rank_uniformly_but_not_in_a_posterior_twice_too_wide(case):
    draws, truths, _ = harness.fitted_sets(case, case.tested_on)
    assert harness.uniformity(harness.places_among(draws, truths)) > harness.THRESHOLD
    assert harness.uniformity(harness.places_among(harness.stretched(draws, 2), truths)) < harness.THRESHOLD


@pytest.mark.slow
def test_a_wrong_likelihood_is_caught():
    assert harness.uniformity(harness.ranks(CASES["fecundity"], 40, wrong=True)[0]) < harness.THRESHOLD


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("jags"), reason="JAGS is not installed")
def test_jags_agrees_within_monte_carlo_error():
    scores, ratios = jags.differences(transitions.fit(bundled.analysis("little-codroy")).posterior, jags.run(10_000)[0])
    assert abs(scores).max() < 4  # of 68 parameters
    assert abs(ratios - 1).max() < 0.2
