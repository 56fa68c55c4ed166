"""Real public files, which are not in the repository. docs/benchmarks.md lists them."""

from numpy.testing import assert_allclose

from salmon_bayes import lifecycle


def test_textbook_matrices(outside):
    whale, teasel = (lifecycle.fit(outside / "matrices" / f"{name}.csv") for name in ("whale", "teasel"))
    assert_allclose([whale.row("lambda")["q50"], teasel.row("lambda")["q50"]], [1.0254, 2.3340], atol=5e-5)
    assert_allclose([row["q50"] for row in whale.rows("reproductive_value")], [1.1416, 1.1976, 1.7939, 0], atol=5e-5)
