"""The estimates, against closed forms and against simulated rivers that the model did not generate."""

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from benchmarks import abundance as benchmark
from salmon_bayes import abundance
from salmon_bayes.abundance.history import histories
from salmon_bayes.abundance.simulate import Truth, river


def history(table, **options):
    (only,) = histories(abundance.fit(pd.DataFrame(table), **{"draws": 250} | options)).values()
    return only


def totals(draws):
    return draws.sum(axis=2)


def test_one_year_of_marks_gives_chapmans_estimate_and_baileys_error():
    marked, examined, recaptured = 800, 300, 60
    run = history({"year": [2020], "marked": marked, "examined": examined, "recaptured": recaptured}, draws=1000).run
    assert np.median(run) == pytest.approx((marked + 1) * (examined + 1) / (recaptured + 1) - 1, rel=0.02)
    bailey = marked**2 * (examined + 1) * (examined - recaptured) / ((recaptured + 1) ** 2 * (recaptured + 2))
    assert run.std() == pytest.approx(bailey**0.5, rel=0.1)


@pytest.mark.parametrize(("when", "run"), [("after", [130, 40, 260]), ("before", [100, 40, 200])])
def test_a_complete_count_is_the_run_and_a_count_of_zero_leaves_no_spawners(when, run):
    found = history({"year": [1, 2, 3], "killed": [30, 40, 60], "counted": [100, 0, 200]}, counted=when)
    assert (totals(found.run) == run).all()
    assert (totals(found.spawners) == np.subtract(run, [30, 40, 60])).all()


def test_a_range_of_the_share_seen_is_triangular_and_partly_shared_between_years():
    seen = {"seen_low": 0.5, "seen": 0.8, "seen_high": 0.9}
    run = totals(history({"year": [2001, 2002], "counted": 80_000, **seen}, draws=1000).run)
    chances = np.array([0.1, 0.5, 0.9])
    expected = 80_000 / stats.triang(0.75, 0.5, 0.4).ppf(1 - chances)
    assert np.quantile(run[:, 0], chances) == pytest.approx(expected, rel=0.03)
    assert np.corrcoef(run.T)[0, 1] > 0.15


def test_a_stated_share_scales_the_catch_and_its_doubt_does_not_shrink_with_repeating():
    def log_level(years):
        found = history({"year": np.arange(years) + 1990, "killed": 400, "catch_share": 0.2})
        return np.log(totals(found.run)).mean(axis=1)

    short, long = log_level(2), log_level(30)
    assert np.exp(np.median(long)) == pytest.approx(400 / 0.2, rel=0.06)
    assert long.std() == pytest.approx(0.4 * 0.8, rel=0.15)  # the odds' SD, times the share that is not caught
    assert long.std() == pytest.approx(short.std(), rel=0.15)


@pytest.mark.parametrize("change", [{"effort": [900] * 6 + [300] * 4}, {"catch_share": [0.15] * 6 + [0.055] * 4}])
def test_a_known_fall_in_fishing_is_not_a_fall_in_the_run(change):
    table = {"year": range(2001, 2011), "killed": [300] * 6 + [110] * 4, "counted": [1700] * 3 + [None] * 7, **change}
    assert history(table, counted="after").medians("run")["total"].tolist() == pytest.approx([2000] * 10, rel=0.1)


def test_a_closed_or_shortened_fishery_is_not_a_collapse():
    killed = [400, 380, 0, 420, 390, 15, 410, 400, None, 395]
    result = abundance.fit(pd.DataFrame({"year": range(2001, 2011), "killed": killed, "catch_share": 0.4}), draws=250)
    found = histories(result)["all"]
    assert np.median(totals(found.run), axis=0).min() > 600
    assert found.closed.nonzero()[0].tolist() == [2]
    assert (~found.informed).nonzero()[0].tolist() == [2, 8]
    assert (found.spawners[:, 2] == found.run[:, 2]).all()
    assert np.median(found.spawners[:, 8] / found.run[:, 8]) == pytest.approx(0.6, abs=0.1)
    assert "2006 had so small a catch" in str(result)


def test_no_catch_for_a_stated_effort_is_a_collapse():
    table = {"year": range(2001, 2011), "killed": [400] * 6 + [40, 5, 0, 0], "effort": 100}
    found = history(table | {"counted": [600] * 3 + [None] * 7}, counted="after")
    assert not found.closed.any()
    assert found.medians("run")["total"][2010] < 100


def test_released_fish_may_outnumber_the_run_and_some_die():
    table = {"year": [2001, 2002], "killed": 10, "released": 600, "counted": 400}
    found = history(table, counted="before", priors={"release_mortality": 0.1})
    assert (found.run == 400).all()
    assert found.spawners.mean() == pytest.approx(400 - 10 - 60, abs=1)


def test_a_washed_out_trap_and_a_year_without_recaptures():
    table = pd.DataFrame({"year": range(2001, 2011), "trapped": 500, "marked": 500, "examined": 80, "recaptured": 40})
    table.loc[3, ["trapped", "marked", "recaptured"]] = 0
    table.loc[6, ["trapped", "marked", "examined", "recaptured"]] = [20, 20, 30, 0]
    run = totals(history(table).run)
    assert np.median(run, axis=0) == pytest.approx(1000, rel=0.25)
    assert (run >= table["marked"].to_numpy() + table["examined"].to_numpy() - table["recaptured"].to_numpy()).all()


def test_marks_that_are_never_found_again_get_a_caution():
    table = pd.DataFrame({"year": [2001, 2002], "marked": 50, "examined": 10, "recaptured": 0})
    assert "Recaptures in all years: 0" in str(abundance.fit(table, draws=10))


@pytest.mark.slow
def test_a_river_without_counts_borrows_the_share_with_more_doubt():
    rng, truth = np.random.default_rng(1), Truth({"1SW": 2000}, 8, (0.2, 0.2), counted=range(0, 8, 2))
    table = pd.concat([river(truth, rng).assign(stock=name) for name in "ABCDE"], ignore_index=True)
    table.loc[table["stock"] == "E", "counted"] = np.nan
    found = histories(abundance.fit(table, counted="after", draws=250))
    true = table.query("stock == 'E'")["true_run"].to_numpy()
    assert np.median(found["E"].medians("run")["total"] / true) == pytest.approx(1, abs=0.25)
    level_sd = {name: np.log(totals(found[name].run)).mean(axis=1).std() for name in "AE"}
    assert level_sd["E"] > 3 * level_sd["A"]


AWKWARD = {
    "halving": Truth(catch_share=(0.5, 0.25), counted=range(0, 20, 4)),
    "fished down": Truth(run_change=0.1, catch_share=(0.5, 0.6), counted=range(0, 20, 4)),
    "closures": Truth(counted=range(0, 20, 4), closed=(5, 6, 18), shortened=(9, 19)),
    "released": Truth(catch_share=(0.5, 0.7), released=0.9, counted=range(0, 20, 4), counted_after=False),
    "washouts": Truth(catch_share=(0, 0), trap_share=0.3, examined_share=0.03, washed_out=(4, 11, 19)),
}


@pytest.mark.slow
@pytest.mark.parametrize("name", AWKWARD)
def test_intervals_hold_the_truth_of_awkward_rivers(name):
    rng, truth, inside, errors = np.random.default_rng(2), AWKWARD[name], [], []
    for _ in range(12):
        table = river(truth, rng)
        found = history(table, counted="after" if truth.counted_after else "before", draws=100)
        for kind in ("run", "spawners"):
            true = table.groupby("year")[f"true_{kind}"].sum().to_numpy()
            low, middle, high = np.quantile(totals(getattr(found, kind)), [0.1, 0.5, 0.9], axis=0)
            inside.append((low <= true) & (true <= high))
            errors.append(np.log(middle / true))
    assert 0.73 < np.mean(inside) < 0.95
    assert abs(np.mean(errors)) < 0.07


def test_the_scorff_agrees_with_its_observatory(outside):
    assert benchmark.scorff_gaps().abs().median() < 0.05
