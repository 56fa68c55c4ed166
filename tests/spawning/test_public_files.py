"""Real public files, which are not in the repository. docs/benchmarks.md lists them."""

import pandas as pd
import pytest
from numpy.testing import assert_allclose

from benchmarks import advice
from salmon_bayes import spawning

SCORFF = """
name = "Scorff"

[requirement]
eggs = 630_000

[returns]
file = '{folder}/Bilan_Scorff_2024.csv'
columns = {{ 1SW = "1HM (retour)", MSW = "PHM (retour)" }}

[spawners]
file = '{folder}/Table8_Scorff.csv'

[groups.1SW]
female_share = 0.45
fecundity = 3485

[groups.MSW]
female_share = 0.80
fecundity = 5569
"""


def test_scorff_past_eggs_agree_with_the_observatory(outside, write):
    result = spawning.advise(write(SCORFF.format(folder=outside.absolute() / "returns"), "scorff.toml"))
    theirs = pd.read_csv(outside / "returns" / "Table8_Scorff.csv").dropna()
    assert_allclose(result.table("status")["eggs"], theirs["eggs (million)"] * 1e6, rtol=0.023)
    assert result.row("eggs")["year"] == 2025


@pytest.mark.slow
def test_the_75_percent_quota_meets_the_limit_in_70_to_85_percent_of_years(outside):
    rows = advice.backtests(outside, "ten")
    assert 0.70 <= rows.query("quota > 0")["realised"].mean() <= 0.85
    assert rows["met"].equals(rows["realised"])
