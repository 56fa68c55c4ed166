import re

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

from salmon_bayes import InputError, growth
from salmon_bayes.studies import bundled
from salmon_bayes.studies.western_arm_brook import replica


def spec(file, **changes):
    values = {"emergence_length": 28, "smolt_length": 160, "survival": 0.54, "egg_survival": 0.18, "sea_survival": 0.15}
    return values | {"female_share": 0.7, "fecundity": 3000, "growth": str(file)} | changes


def classes(name):
    return bundled.ROOT / "data" / "western-arm-brook" / f"{name}.csv"


def test_no_uncertainty_gives_the_replicas():
    result = growth.fit(spec(classes("growth-by-smolt-age")))
    assert result.row("mean_smolt_age")["q2.5"] == pytest.approx(3.888, abs=0.0005)
    for name in ("smolts_per_parr", "eggs_per_egg"):  # the printed shares add up to 1.001, which the command rescales
        assert 1.001 * result.row(name)["q97.5"] == pytest.approx(replica.outcome("growth-by-smolt-age")[name])
    slower = growth.fit(spec(classes("growth-classes"), scenarios=[{"name": "slow", "stretch": 1.5}]))
    assert slower.row("eggs_per_egg", scenario="slow")["q50"] == pytest.approx(3.16, abs=0.005)


def test_measured_smolts_are_corrected_for_mortality(write):
    rng = np.random.default_rng(0)
    rates = rng.uniform(25, 55, 400_000)
    ages = np.ceil(132 / rates)
    smolts = pd.DataFrame({"length": np.ceil(28 + rates * ages), "age": ages})[rng.random(ages.size) < 0.54**ages]
    counted = smolts.value_counts().reset_index()
    for table in (counted, counted.assign(length=counted["length"] / 10)):
        result = growth.fit(spec(write(table)))
        assert result.row("smolts_per_parr")["q50"] == pytest.approx((0.54**ages).mean(), rel=0.02)
        assert result.row("mean_smolt_age")["q50"] == pytest.approx(smolts["age"].mean(), rel=0.01)


def test_the_weight_of_the_table_sets_the_dirichlet_error(write):
    file = write("low,high,share\n33,43,0.5\n44,60,0.5\n")
    result = growth.fit(spec(file, growth={"file": str(file), "sample_size": 99}, survival=1))
    assert result.row("mean_smolt_age")["sd"] == pytest.approx(np.sqrt(0.25 / 100), rel=0.05)


def test_scenarios_share_their_draws():
    scenarios = [{"name": "same"}, {"name": "males", "female_share": 0.5, "hold": "female_smolts"}]
    result = growth.fit(spec(classes("growth-classes"), sea_survival={"mean": 0.15, "sd": 0.02}, scenarios=scenarios))
    assert_allclose(result.posterior["yield_change"].sel(scenario="same"), 0)
    assert_allclose(result.posterior["yield_change"].sel(scenario="males"), 0.7 / 0.5 - 1)


@pytest.mark.parametrize(
    ("text", "changes", "message"),
    [
        ("low,high,share\n30,40,0.5\n40,50,0.2\n", {}, "add up to 0.7"),
        ("low,high,share\n30,45,0.5\n40,50,0.5\n", {}, "row 3.*no overlap"),
        ("low,high,share\n3,4,0.5\n4,5,0.5\n", {}, "no parr reach"),
        ("low,high,share\n30,40,1\n", {"smolt_length": 16, "emergence_length": 2.8}, "in mm"),
        ("length,age\n170,3\n180,4\n17,3\n", {}, "row 4.*one unit"),
    ],
)
def test_bad_growth(write, text, changes, message):
    with pytest.raises(InputError, match=message):
        growth.fit(spec(write(text), **changes))


def test_a_baseline_that_sometimes_has_no_yield_still_gets_its_comparison():
    scenarios = [{"name": "males", "female_share": 0.5, "hold": "female_smolts"}]
    result = growth.fit(spec(classes("growth-classes"), sea_survival={"low": 0.01, "high": 0.1}, scenarios=scenarios))
    assert result.row("yield_change", scenario="males")["q50"] == pytest.approx(0.4)
    assert "whose baseline has no yield" in result.notes[-1]


@pytest.mark.parametrize(("smolt_length", "cautioned"), [(160, False), (185, True), (135, True)])
def test_modelled_smolt_ages_stand_beside_the_observed(write, smolt_length, cautioned):
    rng = np.random.default_rng(0)
    rates = rng.uniform(25, 55, 8000)
    ages = np.ceil(132 / rates)
    smolts = pd.DataFrame({"length": np.ceil(28 + rates * ages), "age": ages})[rng.random(ages.size) < 0.54**ages]
    result = growth.fit(spec(write(smolts), smolt_length=smolt_length))
    shown = result.table("smolt_ages").set_index("age")["observed"]
    assert shown[shown > 0].to_dict() == pytest.approx(smolts["age"].value_counts(normalize=True).to_dict())
    assert f"{smolts['age'].mean():.2f}" in repr(result)
    cautions = [note for note in result.notes if "differ from the observed" in note]
    assert len(cautions) == cautioned
    assert all(re.search(r"smolt_length near 1(59|60|61) mm", caution) for caution in cautions)


def test_smolt_ages_with_the_right_mean_but_the_wrong_spread_are_cautioned(write):
    result = growth.fit(spec(write("length,age,count\n128,2,500\n228,4,500\n"), survival=1))
    assert result.row("mean_smolt_age")["q50"] == pytest.approx(3)
    assert "100% of the smolts are put at other ages" in result.notes[-1]
