"""Short seeded versions of the benchmarks that check the models."""

import shutil

import pytest

from benchmarks import calibration, jags
from salmon_bayes import transitions
from salmon_bayes.studies import bundled

pytestmark = pytest.mark.usefixtures("models")
SLOW = ("transitions", "pooled_fecundity", "year_to_year")


@pytest.mark.parametrize(
    "case", [pytest.param(case, marks=[pytest.mark.slow] * (case in SLOW)) for case in calibration.CASES]
)
def test_true_values_rank_uniformly(case):
    places, _ = calibration.ranks(case, 20 if case in SLOW else 40)
    assert calibration.uniformity(places) > calibration.THRESHOLD


def test_a_wrong_likelihood_is_caught():
    assert calibration.uniformity(calibration.ranks("fecundity", 40, wrong=True)[0]) < calibration.THRESHOLD


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("jags"), reason="JAGS is not installed")
def test_jags_agrees_within_monte_carlo_error():
    scores, ratios = jags.differences(transitions.fit(bundled.analysis("little-codroy")).posterior, jags.run(10_000)[0])
    assert abs(scores).max() < 4  # of 68 parameters
    assert abs(ratios - 1).max() < 0.2
