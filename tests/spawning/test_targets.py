import importlib
import inspect

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

from salmon_bayes import InputError, fecundity, spawning
from salmon_bayes.studies.miramichi.assumptions import settings
from tests import simulated
from tests.simulated import river

AVERAGE_MIRAMICHI = {
    "requirement": {"area": 55e6, "density": 2.4},
    "chance_variation": False,
    "groups": {
        "MSW": {
            "female_share": 0.86,
            "length": 73.4,
            "run_share": 0.24,
            "fecundity": {"slope": 1.4132, "intercept": 2.756},
        },
        "1SW": {
            "female_share": 0.25,
            "length": 52.1,
            "run_share": 0.76,
            "fecundity": {"slope": 3.1718, "intercept": -4.5636},
        },
    },
}


def needed(description, probability):
    return spawning.targets(description, probabilities=probability).tables["targets"][0]["spawners"]


def test_no_uncertainty_gives_the_papers_arithmetic():
    result = spawning.targets(AVERAGE_MIRAMICHI)
    total, large = 132e6 / (0.76 * 727 + 0.24 * 5862), 132e6 / 5862
    expected = [0.76 * total, 0.24 * total, large * (0.86 - 0.14) / 0.75, large, 27512, 27512 * 0.5 / 0.72]
    assert_allclose([row["q50"] for row in result.estimates], expected, rtol=2e-4)  # the paper rounds 727 and 5,862
    for _, rows in result.table("targets").groupby("probability"):
        assert_allclose(rows["spawners"], expected, rtol=2e-4)


def test_a_lognormal_requirement_has_a_closed_form():
    description = river(requirement={"area": {"median": 1e6, "cv": 0.3}, "density": {"median": 2.4, "cv": 0.2}})
    spread = np.sqrt(np.log1p(0.3**2) + np.log1p(0.2**2))
    assert needed(description, 0.9) == pytest.approx(1200 * np.exp(spread * stats.norm.ppf(0.9)), rel=0.01)


@pytest.mark.parametrize(
    ("females", "share", "chance"), [(1, 0.5, 0.75), (5, 0.3, 0.9), (20, 0.5, 0.9), (400, 0.8, 0.75)]
)
def test_a_target_is_the_fewest_whole_fish_that_the_binomial_allows(females, share, chance):
    exact = next(n for n in range(1, 999) if stats.binom.sf(females - 1, n, share) >= chance)
    description = river(requirement={"eggs": 4000 * females}, group={"female_share": share}, chance_variation=True)
    assert needed(description, chance) == exact


def test_method_1_deals_out_a_small_total_fish_by_fish():
    groups = {
        "1SW": {"female_share": 0.2, "fecundity": 4000, "run_share": 0.6},
        "MSW": {"female_share": 0.9, "fecundity": 4000, "run_share": 0.4},
    }
    result = spawning.targets(river(groups=groups, requirement={"eggs": 24_000}, chance_variation=True))
    totals = result.table("targets").query("probability == 0.9").groupby("method")
    assert set(totals.get_group(1)["total"]) == {next(n for n in range(99) if stats.binom.sf(5, n, 0.48) >= 0.9)}
    assert totals.get_group(2)["spawners"].iloc[1] == next(n for n in range(99) if stats.binom.sf(5, n, 0.9) >= 0.9)


def test_a_printed_target_rounds_up_and_names_its_method():
    result = spawning.targets(river(requirement={"eggs": 2000 * 10_048}))
    assert result.tables["targets"][0]["spawners"] == 10_048
    assert "needs 10,100 MSW fish" in repr(result)
    assert "10,000" not in repr(result)
    text = " ".join(repr(spawning.targets(AVERAGE_MIRAMICHI)).split())
    assert "21,700 1SW fish and 22,600 MSW fish to spawn, by method 2 (eggs from large salmon alone)" in text
    assert "its chance belongs to that total" in text


def test_targets_keep_the_males_that_a_river_requires():
    requirement = AVERAGE_MIRAMICHI["requirement"] | {"males_per_female": 0.5}
    rows = spawning.targets(AVERAGE_MIRAMICHI | {"requirement": requirement}, probabilities=0.5).table("targets")
    (small_2, large_2), (small_3, large_3) = (rows.query(f"method == {method}")["spawners"] for method in (2, 3))
    assert (0.75 * small_2 + 0.14 * large_2) / (0.86 * large_2) == pytest.approx(0.5, abs=1e-3)
    assert (0.75 * small_3 + 0.14 * large_3) / (0.25 * small_3 + 0.86 * large_3) == pytest.approx(0.5, abs=1e-3)


def test_targets_say_that_their_chance_leaves_out_the_rule_on_males():
    assert "rule on males" not in repr(spawning.targets(river()))
    assert "rule on males" in repr(spawning.targets(river(requirement={"eggs": 1e6, "males_per_female": 1.5})))


def test_a_requirement_in_spawners_is_its_own_target(tmp_path):
    proposals = [{"name": "Old goal", "spawners": {"all": 5000}}]
    result = spawning.targets({"requirement": {"spawners": {"low": 4000, "high": 6000}}, "proposals": proposals})
    assert result.table("targets")["spawners"].tolist() == [5000, 5500, 5800]
    assert result.tables["proposals"][0]["probability"] == 0.5
    assert "5,500 spawners" in (result.save(tmp_path) / "report.html").read_text("utf-8")


def test_the_function_outlives_any_import_of_its_folder():
    importlib.import_module("salmon_bayes.spawning.targets.methods")
    assert inspect.isfunction(spawning.targets)


def test_yearly_variation_moves_the_target_but_not_the_average_year():
    result = spawning.targets(river(group={"female_share_year_sd": 0.1}), probabilities=0.9)
    assert result.row("required_spawners")["q97.5"] == pytest.approx(500)
    assert result.tables["targets"][0]["spawners"] == pytest.approx(250 / stats.beta.ppf(0.1, 12, 12), rel=0.01)


@pytest.mark.slow
def test_a_miramichi_target_delivers_its_chance_in_a_plain_simulation():
    description = settings()
    for group in description["groups"].values():
        group["fecundity"] = {key: group["fecundity"][key] for key in ("slope", "intercept")}
    result = spawning.targets(description, probabilities=0.9)
    assert result.diagnostics.passed
    fitted, rng = result.model_draws.sel(series=["length: MSW", "female share: MSW"]), np.random.default_rng(0)
    log_length, logit = rng.normal(fitted["yearly_mean"], fitted["yearly_sd"], (20, *fitted["yearly_sd"].shape)).T
    (target,) = result.table("targets").query("method == 2 and group == 'MSW'")["spawners"]
    eggs = rng.binomial(target, 1 / (1 + np.exp(-logit))) * np.exp(2.756 + 1.4132 * log_length)
    assert (eggs >= 132e6).mean() == pytest.approx(0.9, abs=0.006)
    average = result.row("required_spawners", method=2, group="MSW")
    assert average["q5"] < 23_584 < average["q95"]


def test_every_form_of_fecundity_agrees_in_either_unit(write, tmp_path):
    fish = simulated.fish(n=3000)
    in_mm = write(fish.assign(length=fish["length"] * 10))
    saved = fecundity.fit(fish).save(tmp_path / "fit")
    line = stats.linregress(np.log(fish["length"]), np.log(fish["eggs"]))
    spread = {"length_spread_low": 0.1, "length_spread_high": 0.1}
    printed = {"slope": line.slope, "intercept": line.intercept, "n": 3000, "slope_se": line.stderr, "priors": spread}
    for form in (fish["eggs"].mean(), str(in_mm), {"fit": str(saved)}, printed):
        for length in (fish["length"].mean(), 10 * fish["length"].mean()):
            found = needed(river(group={"fecundity": form, "length": length}), 0.5)
            assert found == pytest.approx(2e6 / fish["eggs"].mean(), rel=0.01)
    with pytest.raises(InputError, match="far from those of its fecundity data"):
        needed(river(group={"fecundity": str(in_mm), "length": 70}, length_unit="mm"), 0.5)


def test_the_mix_of_ages_can_come_from_the_returns(write):
    groups = {name: {"female_share": 0.5, "fecundity": 4000} for name in ("grilse", "large")}
    returns = write(pd.DataFrame({"year": range(2000, 2010), "1SW": 3000, "MSW": 1000}))
    result = spawning.targets(river(groups=groups, returns=str(returns)))
    assert_allclose([row["q50"] for row in result.rows("required_spawners", method=1)], [375, 125], rtol=0.001)


@pytest.mark.parametrize(
    ("description", "message"),
    [
        (river(requirment=1), "unknown key 'requirment'. Valid keys: name, requirement"),
        (river(requirement={"area": 5}), "both area and density"),
        (river(requirement={"eggs": 100, "upper_target": 50}), "below the limit"),
        (river(group={"female_share": 45}), r"groups.MSW.female_share.*write 45% as 0.45"),
        (river(group={"female_share": {"mean": 0.5, "sd": 0.6}}), "cannot have an sd"),
        (river(group={"female_share": None}), "needs a female_share"),
        (river(group={"female_share": 0.05, "female_share_year_sd": 0.1}), "too large for a share"),
        (river(group={"female_share": 0}), "No group has any females"),
        (river(group={"fecundity": {"slope": 3}}), "give one of"),
        (river(group={"fecundity": {"slope": 3, "intercept": -4.5}}), "needs a length"),
        (river(group={"fecundity": {"slope": 2.3, "intercept": -12}, "length": 70}), "length_unit"),
        (river(group={"fecundity": True}), "true or false"),
        (river(group={"fecundity": None}), "'groups.MSW.fecundity' is missing"),
        (river(requirement={"eggs": 1e6, "spawners": 500}), "give one of: eggs, spawners"),
        (river(requirement={"spawners": 500, "males_per_female": 1}, group={"female_share": None}), "female_share"),
        (river(status={"grades": [0.8]}), r"\[status\] needs \[spawners\]"),
        (river(status={"grades": [80, 60]}, spawners="spawners.csv"), "write 80% and 60% as"),
        (river(fishery={"mixed_shares": "run"}), 'or "returns"'),
        (river(fishery={"catch_cv": 20}), "catch_cv"),
        (river(fishery={"groups": ["1SW"]}), "'1SW' is not a group"),
    ],
)
def test_bad_rivers(description, message):
    with pytest.raises(InputError, match=message):
        spawning.targets(description)


def test_a_share_over_100_percent_names_its_cell(write):
    samples = write("year,age,female_percent,sexed\n2000,MSW,80%,50\n2001,MSW,104,50\n")
    with pytest.raises(InputError, match=r"row 3, column 'female_percent': '104' is too large.*0 to 100"):
        spawning.targets(river(samples=str(samples)))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_toml_from_notepad(write, encoding):
    text = (
        'name = "Rivière"\r\n[requirement]\r\neggs = 1e6\r\n[groups.MSW]\r\nfemale_share = 0.5\r\nfecundity = 4000\r\n'
    )
    assert "Rivière" in repr(spawning.targets(write(text.encode(encoding), "river.toml")))


def test_one_line_for_two_ages_does_not_take_their_gap_as_spread(write):
    rng, means = np.random.default_rng(0), {"1SW": 58, "MSW": 85}
    lengths = rng.lognormal(np.log(list(means.values())) - 0.06**2 / 2, 0.06, (5000, 2))
    eggs = 0.02 * lengths**3 * rng.lognormal(0, 0.2, lengths.shape)
    fish = str(write(pd.DataFrame({"length": lengths.ravel(), "eggs": eggs.ravel()})))
    groups = {name: {"female_share": 0.5, "length": length, "fecundity": fish} for name, length in means.items()}
    found = spawning.targets(river(groups=groups)).posterior["eggs_per_female"].median(("chain", "draw"))
    assert_allclose(found, eggs.mean(axis=0), rtol=0.01)


def test_a_proposal_keeps_its_own_mix_when_the_river_gives_none():
    groups = {"1SW": {"female_share": 0.1, "fecundity": 3000}, "MSW": {"female_share": 0.8, "fecundity": 7000}}
    proposals = [{"name": "Old", "method": 1, "spawners": {"1SW": 900, "MSW": 100}}]
    assert (
        spawning.targets(river(groups=groups, proposals=proposals)).tables["proposals"][0]["probability_by_method"] == 0
    )
