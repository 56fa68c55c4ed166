import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from salmon_bayes.spawning.river import whole_fish

LUCK = stats.norm.ppf((np.arange(20_000) + 0.5) / 20_000)


@pytest.mark.parametrize("chance", [0, 0.003, 0.1, 0.5, 0.86, 1])
@pytest.mark.parametrize("fish", [0, 1, 11, 47, 49, 101, 135, 4100, 10**7])
def test_the_binomial_agrees_with_scipy(fish, chance):
    counts = whole_fish.binomial(np.array([float(fish)]), np.array([chance]), LUCK)
    seen = np.unique(counts)
    assert_allclose(np.searchsorted(counts, seen, "right") / len(LUCK), stats.binom.cdf(seen, fish, chance), atol=0.001)


def test_rounding_keeps_each_mean_and_a_whole_total():
    fish = whole_fish.rounded(np.array([[1.25], [0.5], [3.25]]), stats.norm.cdf(LUCK))
    assert set(fish.sum(axis=0)) == {5}
    assert_allclose(fish.mean(axis=1), [1.25, 0.5, 3.25])


def test_the_search_finds_each_draws_largest_number():
    truth = np.array([-1, 0, 1, 77, 10**9 + 7, whole_fish.UNLIMITED])
    assert whole_fish.largest(lambda fish: fish <= truth, np.full(6, 50)).tolist() == truth.tolist()
