import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from salmon_bayes import InputError, spawning, studies
from tests import simulated
from tests.simulated import river
from tests.spawning.test_targets import AVERAGE_MIRAMICHI

SPREAD = np.sqrt(np.log1p(0.4**2))
LOGNORMAL = {"returns": {"median": 1000, "cv": 0.4}}
GROUPS = {
    "1SW": {"female_share": 0.4, "fecundity": 3000},
    "MSW": {"female_share": 0.8, "fecundity": {"mean": 6000, "sd": 500}},
}


def forecast_river(path, name="River", **changes):
    return river(name=name, groups=GROUPS, returns={"file": str(path)} | changes.pop("returns", {}), **changes)


def test_no_uncertainty_gives_the_papers_arithmetic():
    returns = {"MSW": 23_600, "1SW": 22_600}
    groups = {name: group | {"returns": returns[name]} for name, group in AVERAGE_MIRAMICHI["groups"].items()}
    result = spawning.advise(AVERAGE_MIRAMICHI | {"groups": groups, "fishery": {"groups": ["MSW"]}})
    eggs = 23_600 * 5862 + 22_600 * 727
    assert result.row("eggs")["q50"] == pytest.approx(eggs, rel=1e-4)
    assert result.tables["largest_catch"][0]["catch"] == pytest.approx((eggs - 132e6) / 5862, abs=2)


def test_lognormal_returns_have_a_closed_form():
    result = spawning.advise(river(group=LOGNORMAL, other_losses=50, requirement={"eggs": 1e6, "upper_target": 1.5e6}))
    run, advice = stats.lognorm(SPREAD, scale=1000), result.table("advice")
    assert advice["catch"][0] == 0
    assert_allclose(advice["probability"], run.sf(550 + advice["catch"]), atol=0.001)
    assert_allclose(advice["probability_upper"], run.sf(800 + advice["catch"]), atol=0.001)
    assert_allclose(advice["percent_attained"], np.maximum(950 - advice["catch"], 0) / 5, atol=0.1)
    assert advice["shortfall"][0] == pytest.approx(2000 * (550 - run.ppf(run.cdf(550) / 2)), rel=0.01)
    assert result.tables["largest_catch"][0]["catch"] == int(run.ppf(0.25) - 550)


def test_harvest_rates_and_released_fish():
    fishery = {"quotas": [400], "harvest_rates": [0.3], "released": 0.5, "release_mortality": 0.1}
    advice = spawning.advise(river(group=LOGNORMAL, fishery=fishery)).table("advice").set_index("option")
    assert advice.loc[["Quota 400", "Harvest 30%"], "catch"].tolist() == [220, 165]
    run = stats.lognorm(SPREAD, scale=1000)
    assert_allclose(
        advice.loc[["Quota 400", "Harvest 30%"], "probability"], run.sf([720, 500 / (1 - 0.165)]), atol=0.001
    )


def test_no_surplus_is_said_plainly():
    result = spawning.advise(river(group=LOGNORMAL, requirement={"eggs": 3e6}))
    assert result.tables["largest_catch"][0]["catch"] is None
    assert "There is no surplus" in repr(result)


def test_the_sources_of_uncertainty_split_a_lognormal_variance():
    description = river(group=LOGNORMAL | {"fecundity": {"median": 4000, "cv": 0.2}})
    shares = spawning.advise(description).table("uncertainty").set_index("source")["share"]
    assert shares.to_dict() == pytest.approx({"forecast": 0.791, "fecundity": 0.209}, abs=0.002)


@pytest.mark.parametrize("level", [2.5, 7])
@pytest.mark.parametrize("fishery", [{}, {"groups": ["1SW"]}, {"shares": {"1SW": 0.7, "MSW": 0.3}}])
def test_more_catch_never_raises_the_chance(write, level, fishery):
    description = forecast_river(
        write(simulated.returns(level=level)),
        returns={"efficiency": {"mean": 0.5, "sd": 0.1}},
        requirement={"eggs": 3000 * np.exp(level)},
        chance_variation=True,
        other_losses={"low": 0, "high": 10},
        fishery=fishery,
    )
    result = spawning.advise(description)
    for rows in (result.tables["advice"], result.details["curves"]["River"]):
        chances = [row["probability"] for row in rows]
        assert chances == sorted(chances, reverse=True)
        assert chances[0] > chances[-1]


def test_an_index_is_scaled_to_the_river(write):
    path = write(simulated.returns())
    whole, index = (spawning.advise(forecast_river(path, returns=extra)) for extra in ({}, {"efficiency": 0.045}))
    assert index.row("returns")["q50"] == pytest.approx(whole.row("returns")["q50"] / 0.045)


def test_rivers_without_shared_years_are_independent_and_say_so():
    result = spawning.advise([river(name=name, group=LOGNORMAL, requirement={"eggs": 1.6e6}) for name in "AB"])
    alone, together = (result.table("advice").query(f"river == '{name}'").iloc[0] for name in ("A", "all rivers"))
    assert together["probability"] == pytest.approx(alone["probability"] ** 2, abs=0.01)
    assert any("assumed independent, since" in note for note in result.notes)


def test_rivers_carry_the_correlation_of_their_errors(write):
    paths = [write(simulated.returns(seed), f"{n}.csv") for n, seed in enumerate((0, 0, 9))]
    rivers = [forecast_river(path, path.stem, requirement={"eggs": 3e6}) for path in paths]
    twins, strangers = spawning.advise(rivers[:2]), spawning.advise(rivers[::2])
    assert (
        twins.tables["correlations"][0]["correlation"]
        > 0.85
        > 0.4
        > abs(strangers.tables["correlations"][0]["correlation"])
    )
    together = twins.table("advice").query("river == 'all rivers'").iloc[0]
    chance = together["by_river"]["0"]
    assert chance == spawning.advise(rivers[0]).tables["advice"][0]["probability"]
    assert chance**2 + 0.1 < together["probability"] < chance


def test_rivers_must_share_the_year_and_differ_in_name(write):
    rivers = [forecast_river(write(simulated.returns(years=n), f"{n}.csv"), str(n)) for n in (20, 21)]
    with pytest.raises(InputError, match="different years"):
        spawning.advise(rivers)
    assert {row["year"] for row in spawning.advise(rivers, year=2010).estimates} == {2010}
    with pytest.raises(InputError, match="of its own"):
        spawning.advise([rivers[0]] * 2)


def test_past_status(write):
    spawners = write(pd.DataFrame({"year": [2000, 2003], "MSW": [400, 600]}))
    status = spawning.advise(river(spawners={"file": str(spawners), "cv": 0.4})).table("status")
    assert status["year"].tolist() == [2000, 2003]
    assert_allclose(status[["eggs", "percent_attained"]], [[8e5, 80], [1.2e6, 120]], rtol=1e-3)
    assert_allclose(status["probability"], stats.norm.cdf(np.log([0.8, 1.2]) / SPREAD), atol=0.001)


def test_miramichi_has_no_surplus_in_1984_but_had_one_in_1977(models, tmp_path):
    path = studies.example("miramichi", tmp_path)
    now, earlier = spawning.advise(path), spawning.advise(path, year=1977)
    large = now.row("returns", age="MSW", year=1984)
    assert large["q25"] < 304 / 0.045 < large["q75"]
    assert now.tables["largest_catch"][0]["catch"] is None
    assert earlier.tables["largest_catch"][0]["catch"] > 0

    samples = pd.read_csv(tmp_path / "samples.csv")
    samples.loc[samples["year"] >= 1977, "female_percent"] = 1
    samples.to_csv(tmp_path / "samples.csv", index=False)
    assert spawning.advise(path, year=1977).tables["advice"] == earlier.tables["advice"]


def test_the_catch_counts_only_fish_that_exist():
    groups = {name: GROUPS["1SW"] | {"returns": n} for name, n in (("1SW", 1000), ("MSW", 100))}
    fishery = {"shares": {"1SW": 0.5, "MSW": 0.5}, "quotas": [5000]}
    result = spawning.advise(river(groups=groups, requirement={"eggs": 2e5}, fishery=fishery))
    assert result.table("advice")["catch"].tolist() == [0, 200, 1100]
    assert result.tables["largest_catch"][0]["limited_by_run"]


def test_years_of_zeros_give_no_surplus(write):
    path = write(simulated.returns().assign(**{"1SW": 0, "MSW": 0}))
    result = spawning.advise(forecast_river(path, returns={"efficiency": 0.045}, requirement={"eggs": 30_000}))
    assert (result.row("eggs")["q50"], result.tables["largest_catch"][0]["catch"]) == (0, None)


def test_past_status_names_incomplete_years_and_stops_before_the_advice(write):
    counts = simulated.returns()
    spawners = write(counts.assign(MSW=counts["MSW"].mask(counts["year"] == 1991)), "spawners.csv")
    result = spawning.advise(forecast_river(write(counts), spawners=str(spawners)), year=1996)
    assert result.table("status")["year"].tolist() == [1990, 1992, 1993, 1994, 1995]
    assert any("left out 1991" in note for note in result.notes)
