"""Real public files, which are not in the repository. docs/benchmarks.md lists them."""

import pytest

from benchmarks.recruitment import distances, kuskokwim
from salmon_bayes import recruitment
from salmon_bayes.reading.cells.source import Reading
from salmon_bayes.recruitment.options import Options, plan_of


@pytest.mark.parametrize("file", ["Igushik.csv", pytest.param("fr_pk_spw_har.csv", marks=pytest.mark.slow)])
def test_medians_agree_with_the_published_ones(outside, file):
    result = recruitment.fit(outside / "recruitment" / file)
    assert result.diagnostics.passed
    assert max(map(abs, distances(result, file).values())) < 0.15


@pytest.mark.slow
def test_kuskokwim_samples_cleanly(outside):
    assert recruitment.fit(kuskokwim(outside / "recruitment")).diagnostics.passed


def test_broods_that_are_only_partly_back_are_left_out(outside):
    plan = plan_of(outside / "recruitment" / "full.dat.4.csv", Reading(), Options(stock="Kenai"))
    assert plan.separate[0].broods["year"].max() == 2011  # the file gives 2013 just 964 recruits
