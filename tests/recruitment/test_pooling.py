import numpy as np
import pandas as pd
import pytest

import salmon_bayes
from salmon_bayes import recruitment
from salmon_bayes.inference.compiler import compiled
from salmon_bayes.reading.cells.source import Reading
from salmon_bayes.recruitment.model import curves, tuned_arrays
from salmon_bayes.recruitment.options import Options, plan_of
from salmon_bayes.studies import bundled

pytestmark = pytest.mark.slow
BROODS, RIVERS = (bundled.table("simulated", f"simulated-{name}") for name in ("broods", "rivers"))


def test_a_river_with_no_series_gets_its_limit_from_the_others(tmp_path):
    twice = pd.concat([RIVERS, RIVERS[-1:].assign(stock="Twice", area=2 * RIVERS["area"].iloc[-1])])
    result = recruitment.fit(BROODS, rivers=twice, covariates="latitude")
    assert result.diagnostics.passed
    for river in RIVERS[-2:].itertuples():
        capacity = river.area * 4 * np.exp(0.1 * (river.latitude - 52))
        usual = curves.yield_points("ricker", np.array(1.3), 1 / capacity)["spawners_msy"]
        limit = result.row("spawners_msy", stock=river.stock)
        assert limit["q10"] < usual < limit["q90"]
    assert result.row("spawners_msy", stock="Twice")["q50"] == pytest.approx(2 * limit["q50"], rel=0.05)
    slope = result.table("pooling").set_index("name").loc["log_capacity_slope"]
    assert slope["q2.5"] < 0.1 < slope["q97.5"]
    left_out = result.table("left_out")
    assert len(left_out) == 8 and left_out["own"].between(left_out["q5"], left_out["q95"]).sum() >= 6

    result.save(tmp_path)
    loaded = salmon_bayes.load(tmp_path)
    assert repr(loaded) == repr(result)
    assert loaded.to_arviz().log_likelihood["log_recruits_per_spawner"].shape[-1] == len(BROODS)


def test_a_river_that_is_left_out_says_nothing():
    def log_densities(broods):
        plan = plan_of(broods, Reading(), Options(rivers=RIVERS, covariates=["latitude"]))
        blueprint = tuned_arrays.without_broods(plan.groups[0].blueprint(plan.form), [0])
        rough = {name: np.zeros(4) for name in blueprint.data if name.endswith("_rough_line")}
        blueprint.data.update(rough)
        (model,) = compiled([blueprint])
        return model.evaluate(np.random.default_rng(0).uniform(-1, 1, (3, model.size)), blueprint.packed_data())[0]

    def with_more_recruits(stock):
        return BROODS.assign(recruits=BROODS["recruits"] * np.where(BROODS["stock"] == stock, 3, 1))

    assert log_densities(with_more_recruits("Simulated A")) == pytest.approx(log_densities(BROODS))
    assert log_densities(with_more_recruits("Simulated B")) != pytest.approx(log_densities(BROODS))
