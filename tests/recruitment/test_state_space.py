import numpy as np
import pytest

import salmon_bayes
from salmon_bayes import recruitment
from salmon_bayes.recruitment import simulate
from salmon_bayes.recruitment.simulate import Truth

TRUTH = Truth(1.5, 1e-4, 0.45, 0.3)


@pytest.mark.slow
def test_missing_values_are_estimated(tmp_path):
    whole = simulate.run_table(TRUTH, np.random.default_rng(0), cvs=(0.1, 0.05))
    table = whole.drop(index=20)
    table.loc[8, "spawners"], table.loc[14, "harvest"], table.loc[3, "age_4":] = np.nan, np.nan, np.nan
    result = recruitment.fit(table)
    assert result.diagnostics.passed
    for name, row in (("spawners", 8), ("harvest", 14), ("spawners", 20)):
        estimate = result.row(name, year=1990 + row)
        assert estimate["q2.5"] < whole.loc[row, name] < estimate["q97.5"]
    with_gaps, without = (own.row("spawners_msy") for own in (result, recruitment.fit(whole)))
    for quantile in ("q5", "q50", "q95"):
        assert with_gaps[quantile] == pytest.approx(without[quantile], rel=0.05)
    assert [row["q50"] for row in result.rows("maturity")] == pytest.approx([0.15, 0.4, 0.35, 0.1], abs=0.04)

    result.save(tmp_path)
    loaded = salmon_bayes.load(tmp_path)
    assert repr(loaded) == repr(result)
    assert loaded.to_arviz().log_likelihood["log_count"].shape[-1] == table[["spawners", "harvest"]].count().sum()
