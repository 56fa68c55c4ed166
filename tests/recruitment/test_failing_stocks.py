"""Limits and quotas of stocks that are fished down, dying out or growing less productive."""

from itertools import product

import numpy as np
import pandas as pd
import pytest
from scipy.special import lambertw

import salmon_bayes
from benchmarks import limits
from salmon_bayes import InputError, recruitment, spawning
from salmon_bayes.inference.draws import flat
from salmon_bayes.recruitment.model.curves import SPAWNER_POINTS
from salmon_bayes.recruitment.simulate import Truth
from tests.recruitment.test_fitting import pairs, quick


def said(result):
    return " ".join(repr(result).split())


def advice(fit, run, **requirement):
    return spawning.advise({"requirement": {"fit": fit, **requirement}, "groups": {"all": {"returns": run}}})


def ricker_msy(log_alpha, beta):
    return (1 - lambertw(np.exp(1 - log_alpha)).real) / beta


@pytest.fixture(scope="module")
def held_low():
    truth = limits.truth_of(0.7)
    return limits.Stock(truth, "heavy", 40, np.random.default_rng(0)).broods().eval("year = year + 1970"), truth


def test_a_stock_that_was_held_low_is_told_so_until_its_habitat_is_stated(held_low):
    table, truth = held_low
    alone, stated = quick(table), quick(table, capacity=1 / truth.beta, capacity_cv=0.1)
    assert "held low" in said(alone) and "too low" in said(alone) and "held low" not in said(stated)
    assert alone.row("spawners_msy")["q95"] > limits.true_limit(truth)
    # These broods say little of the bend, so its posterior is nearly the stated log-normal.
    log_capacity = np.log(flat(stated.posterior["spawners_max"]))
    assert (log_capacity.mean(), log_capacity.std()) == pytest.approx((-np.log(truth.beta), 0.1), abs=0.03)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"capacity": 2.5}, "unit of the file's spawners"),
        ({"capacity": 2000, "capacity_cv": 40}, "write 40% as 0.4"),
        ({"capacity_cv": 0.4}, "doubt about --capacity"),
        ({"capacity": 2000, "pool": True}, "areas"),
        ({"capacity": -1}, "above 0"),
    ],
)
def test_a_capacity_that_cannot_be_right(options, message):
    with pytest.raises(InputError, match=message):
        recruitment.fit(pairs(), **options)


@pytest.mark.slow
def test_intervals_hold_the_limit_of_stocks_that_make_their_own_spawners():
    rows = limits.coverage_rows(limits.form_of("ricker"), 100, product([0.7], ["heavy"], limits.BROODS))
    assert (limits.summary(rows, "fishing", "broods")["held"] >= 0.85).all()


@pytest.fixture(scope="module")
def doubtful(tmp_path_factory):
    """A stock that may or may not replace itself, and whose mean correction is larger than its log_alpha."""
    table = pairs(Truth(0.35, 2e-4, 0.8))
    table["recruits"] *= np.exp(0.3 - np.polyfit(table["spawners"], np.log(table.eval("recruits / spawners")), 1)[1])
    folder = tmp_path_factory.mktemp("doubtful")
    quick(table, mean_correction=True).save(folder / "fit.nc")
    return folder / "fit.nc"


@pytest.mark.parametrize("requirement", [{}, {"point": "spawners_half"}, {"quantile": 0.5}])
def test_a_draw_that_cannot_replace_itself_fails_however_large_the_run(doubtful, requirement):
    fit = salmon_bayes.load(doubtful)
    failing = float((fit.posterior["log_alpha"] <= 0).mean())
    assert 0.05 < failing < 0.5 and fit.tables["stocks"][0]["probability_no_replacement"] == failing
    result = advice(doubtful, 1e12, multiplier=1, **requirement)
    assert result.tables["advice"][0]["probability"] == pytest.approx(1 - failing, abs=0.002)


def test_the_quota_counts_those_draws_as_the_benchmark_does(doubtful):
    draws = salmon_bayes.load(doubtful).posterior["spawners_msy"].values.ravel()
    river = {"requirement": {"fit": doubtful}, "groups": {"all": {"returns": 30_000}}}
    needed = np.sort(np.nan_to_num(draws, nan=np.inf))[len(draws) // 2 - 2 : len(draws) // 2 + 2]
    caught = spawning.advise(river, probability=0.5).tables["largest_catch"][0]["caught"]
    assert 30_000 - needed[-1] - 1 <= caught <= 30_000 - needed[0]
    assert limits.quota(np.full(4, 100), np.array([np.nan, np.nan, 10, 10])) == 0


def test_a_dying_stock_is_refused_with_no_way_around(tmp_path):
    quick(pairs(Truth(-0.5, 3e-4, 1.2)), mean_correction=True).save(tmp_path / "fit.nc")
    for point in SPAWNER_POINTS:
        with pytest.raises(InputError, match="cannot replace itself") as refusal:
            advice(tmp_path / "fit.nc", 5000, point=point)
        assert "spawners_" not in str(refusal.value)


@pytest.mark.slow
def test_a_fall_in_productivity_does_not_raise_the_quota(tmp_path):
    table = pairs(Truth(2, 1e-3, 0.1))
    fall = np.minimum(2004 - table["year"], 0) * 0.14
    table["recruits"] *= np.exp(fall)
    recruitment.fit(table, productivity="drifting").save(fit := tmp_path / "fit.nc")
    default, present = advice(fit, 1000), advice(fit, 1000, productivity="present")
    for result, log_alpha in ((default, 2 + fall.mean()), (present, 2 + fall.iloc[-1])):
        limit = float(result.posterior["required_spawners"].median())
        assert limit == pytest.approx(ricker_msy(log_alpha, 1e-3), rel=0.15)
    assert "whichever gives the higher limit" in str(default.details["terms"])


def test_recruits_that_owe_nothing_to_the_spawners_get_a_caution():
    rng = np.random.default_rng(0)
    table = pd.DataFrame({"spawners": rng.lognormal(8, 0.6, 60), "recruits": rng.lognormal(9, 0.4, 60)})
    assert "no relation to the spawners" in said(quick(table))


def test_a_limit_below_every_count_gets_a_caution():
    assert ricker_msy(1.5, 1e-3) < 900
    assert "below the spawners of every fitted brood" in said(quick(pairs(Truth(1.5, 1e-3, 0.1), low=900, high=4000)))
