import re

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import salmon_bayes
from salmon_bayes import spawning, studies
from salmon_bayes.spawning.advice.risk import risk_of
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


@pytest.mark.slow
def test_miramichi_has_no_surplus_in_1984_but_had_one_in_1977(tmp_path):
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


@pytest.mark.parametrize(
    ("fish", "share", "females", "loss"), [(14, 0.5, 5, 0), (9, 0.8, 4, 0), (25, 0.3, 4, 0.2), (120, 0.45, 40, 0.1)]
)
def test_a_small_river_follows_the_binomial(fish, share, females, loss):
    group = {"returns": fish, "female_share": share, "loss_rate": loss}
    result = spawning.advise(river(group=group, requirement={"eggs": 4000 * females - 500}, chance_variation=True))
    exact = stats.binom.sf(females - 1, fish - np.arange(fish + 1), share * (1 - loss))
    advice = result.table("advice")
    noise = 0.006 if loss else 0.0001  # two standard errors, where deaths and sexes are drawn in turn
    assert_allclose(advice["probability"], exact[advice["catch"]], atol=noise)
    quota = result.tables["largest_catch"][0]["catch"]
    assert exact[quota] + noise >= 0.75 > exact[quota + 1] - noise


def test_two_small_groups_add_their_binomials():
    groups = {"1SW": GROUPS["1SW"] | {"returns": 9}, "MSW": {"female_share": 0.8, "fecundity": 7000, "returns": 4}}
    fishery = {"quotas": [{"1SW": 3, "MSW": 1}]}
    result = spawning.advise(river(groups=groups, requirement={"eggs": 20_000}, fishery=fishery, chance_variation=True))
    small, large = np.ogrid[:7, :4]
    chances = stats.binom.pmf(small, 6, 0.4) * stats.binom.pmf(large, 3, 0.8)
    option = result.table("advice").set_index("option").loc["Quota 3 1SW, 1 MSW"]
    assert option["probability"] == pytest.approx(chances[3000 * small + 7000 * large >= 20_000].sum(), abs=0.006)
    assert option["probability_few_males"] == pytest.approx(chances[small + large > 4].sum(), abs=0.006)


GRILSE_ONLY = river(
    groups={
        "1SW": {"returns": {"median": 2000, "cv": 0.4}, "female_share": 0.1, "fecundity": 3000},
        "MSW": {"returns": 500, "female_share": 0.9, "fecundity": 7000},
    },
    fishery={"groups": ["1SW"]},
)


def test_a_quota_for_grilse_says_so_and_gives_the_chance_of_too_few_males():
    result, grilse = spawning.advise(GRILSE_ONLY), stats.lognorm(SPREAD, scale=2000)
    assert result.tables["largest_catch"][0]["by_group"] == {"1SW": int(grilse.ppf(0.25)), "MSW": 0}
    assert re.search(r"Up to 1,5\d0 1SW fish can .* no MSW fish are caught", " ".join(repr(result).split()))
    advice = result.table("advice")  # 0.9 g + 50 males for 0.1 g + 450 females need g = 500
    quotas = advice["option"].str.extract(r"Quota (.*)")[0].str.replace(",", "").astype(float).dropna()
    assert_allclose(advice["probability_few_males"][quotas.index], grilse.cdf(quotas + 500), atol=0.001)


def test_a_chosen_quota_heads_the_sheet_and_every_headline_names_its_year():
    grilse = stats.lognorm(SPREAD, scale=2000)
    chosen = spawning.advise(GRILSE_ONLY | {"fishery": {"groups": ["1SW"], "quotas": [900]}}, year=2030)
    headline, returns = chosen.section().answer[:2]
    assert re.match(r"With a quota of 900 fish in 2030, .* is 1,5\d0 fish\. .* no MSW fish are caught", headline)
    assert f"{grilse.cdf(900 + 500):.0%} with this quota" in returns
    assert "can be caught in 2030" in spawning.advise(GRILSE_ONLY, year=2030).section().answer[0]


@pytest.mark.parametrize(("males", "grilse_needed"), [(1, 500), (0.5, 175 / 0.85)])
def test_a_river_may_require_males(males, grilse_needed):
    result = spawning.advise(GRILSE_ONLY | {"requirement": {"eggs": 1e6, "males_per_female": males}})
    assert result.tables["largest_catch"][0]["catch"] == int(
        stats.lognorm.ppf(0.25, SPREAD, scale=2000) - grilse_needed
    )


def test_killing_females_does_not_mend_a_run_with_too_few_males_for_either_target():
    groups = GRILSE_ONLY["groups"] | {"1SW": GRILSE_ONLY["groups"]["1SW"] | {"returns": {"median": 500, "cv": 0.4}}}
    requirement = {"eggs": 1e5, "upper_target": 2e5, "males_per_female": 1}
    result = spawning.advise(
        river(groups=groups, requirement=requirement, fishery={"groups": ["MSW"], "quotas": [200]})
    )
    option = result.table("advice").set_index("option").loc["Quota 200"]
    # Unfished, the males suffice if there are 500 grilse, which is their median.
    assert_allclose([option["probability"], option["probability_upper"]], 0.5, atol=0.001)


def test_a_few_fish_that_need_males_never_get_a_quota_that_misses_the_chance():
    requirement = {"eggs": 4000, "males_per_female": 1}
    group = {"returns": 16, "female_share": 0.36}
    result = spawning.advise(river(group=group, requirement=requirement, chance_variation=True))
    left = 16 - np.arange(16)
    exact = stats.binom.cdf(left // 2, left, 0.36) - stats.binom.pmf(0, left, 0.36)
    quota = result.tables["largest_catch"][0]["catch"]
    assert 0 < quota < np.flatnonzero(exact < 0.75).min()


def test_a_catch_that_misses_its_quota_lowers_it():
    result = spawning.advise(river(fishery={"catch_cv": 0.4}))
    overshoot = stats.lognorm.ppf(0.75, SPREAD) * np.exp(-(SPREAD**2) / 2)
    assert result.tables["largest_catch"][0]["caught"] == int(500 / overshoot)
    assert "CV of 40%" in result.details["terms"]["River"][-1]


@pytest.mark.parametrize("groups", [{"all": LOGNORMAL}, {"1.2": LOGNORMAL, "1.3": {"returns": 0}}])
def test_a_requirement_in_spawners_needs_no_fecundity(groups, tmp_path):
    result = spawning.advise({"requirement": {"spawners": 500, "upper_target": 800}, "groups": groups})
    run = stats.lognorm(SPREAD, scale=1000)
    assert result.tables["largest_catch"][0]["catch"] == pytest.approx(run.ppf(0.25) - 500, abs=1)
    assert result.tables["advice"][0]["probability_upper"] == pytest.approx(run.sf(800), abs=0.002)
    assert result.row("spawners")["q50"] == 1000
    assert "egg" not in re.sub(r'src="[^"]*"', "", (result.save(tmp_path) / "report.html").read_text("utf-8"))


def test_a_file_in_thousands_gives_a_quota_in_fish(write):
    counts = simulated.returns(level=9)
    files = write(counts), write((counts.set_index("year") / 1000).reset_index(), "thousands.csv")
    fish, unsaid, scaled = (
        spawning.advise({"requirement": {"spawners": 4000}, "returns": {"file": str(file), "fish_per_count": each}})
        for file, each in ((files[0], 1), (files[1], 1), (files[1], 1000))
    )
    assert scaled.tables["largest_catch"][0]["catch"] == pytest.approx(
        fish.tables["largest_catch"][0]["catch"], rel=0.1
    )
    assert [any("fish_per_count" in note for note in own.notes) for own in (fish, unsaid, scaled)] == [
        False,
        True,
        False,
    ]


def test_a_printed_quota_rounds_down_and_json_keeps_it_whole():
    exact = spawning.advise(river(group={"returns": 23_779}))
    assert exact.tables["largest_catch"][0]["catch"] == 23_279
    assert "Up to 23,200 MSW fish" in repr(exact)
    assert "23,279" not in repr(exact)
    drawn = spawning.advise(river(group={"returns": {"median": 62_000, "cv": 0.8}}, requirement={"eggs": 3e7}))
    assert 23_100 < drawn.tables["largest_catch"][0]["catch"] < 24_000
    assert "Up to 23,000 MSW fish" in repr(drawn)


def test_the_saved_curve_gives_any_quota_or_chance(tmp_path):
    result = salmon_bayes.load(spawning.advise(river(group=LOGNORMAL)).save(tmp_path / "advice.nc"))
    risk, run = risk_of(result, "River"), stats.lognorm(SPREAD, scale=1000)
    for chance in (0.5, 0.75, 0.925):
        assert risk.quota(chance) == int(run.ppf(1 - chance) - 500)
        assert risk.headline(chance) == spawning.advise(river(group=LOGNORMAL), probability=chance).section().answer[0]
    assert [risk.chance(quota) for quota in (0, 123, 900)] == pytest.approx(run.sf([500, 623, 1400]), abs=0.0011)
    assert risk.quota(0.99) is None


def test_the_sheet_prints_each_caution_once(tmp_path):
    page = (spawning.advise(river(requirement={"eggs": 1e9})).save(tmp_path) / "report.html").read_text("utf-8")
    assert page.count("understates the risk") == page.count("fish_per_count") == 1
