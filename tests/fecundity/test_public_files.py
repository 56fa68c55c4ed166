"""Real public files, which are not in the repository. docs/benchmarks.md lists them."""

import pytest
from numpy.testing import assert_allclose

from salmon_bayes import fecundity


@pytest.mark.parametrize(
    ("name", "slope", "error", "intercept", "sigma"),
    [("YukonChinookFecundity", 2.2770, 0.2077, -6.4109, 0.1840), ("LakeTroutEggs", 3.0323, 0.3534, -11.4556, 0.3556)],
)
def test_fecundity_agrees_with_least_squares(outside, name, slope, error, intercept, sigma):
    result = fecundity.fit(outside / "fecundity" / f"{name}.csv")
    found = [
        result.row("slope")["mean"],
        result.row("slope")["sd"],
        result.row("intercept")["mean"],
        result.row("sigma")["q50"],
    ]
    assert_allclose(found, [slope, error, intercept, sigma], rtol=0.015)
