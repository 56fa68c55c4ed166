"""A saved limit and a run, in one unit."""

import numpy as np
import pandas as pd
import pytest

import salmon_bayes
from salmon_bayes import InputError, recruitment, spawning
from salmon_bayes.errors import AmbiguousInput
from salmon_bayes.recruitment.simulate import Truth
from salmon_bayes.spawning.river.in_force import limit_in_force
from salmon_bayes.spawning.river.spec import read_river
from salmon_bayes.studies import bundled
from tests.recruitment.test_fitting import pairs, quick

BROODS = pairs(Truth(1.5, 1e-3, 0.2)).round()
BY_AGE = {f"age {age}": (BROODS["recruits"] * share).round() for age, share in ((3, 0.3), (4, 0.7))}
TABLE = pd.DataFrame({"brood year": BROODS["year"], "spawners": BROODS["spawners"], **BY_AGE})
FEMALES = BROODS.assign(spawners=BROODS["spawners"] * 0.4).rename(columns={"spawners": "female spawners"})


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("units")
    TABLE.to_csv(folder / "counts.csv", index=False)
    TABLE.to_csv(folder / "renamed.csv", index=False)
    for name, times in (("a quarter", 0.25), ("alike", 1.2), ("thousands", 0.001)):
        TABLE.assign(**{age: TABLE[age] * times for age in BY_AGE}).to_csv(folder / f"{name}.csv", index=False)
    quick(folder / "counts.csv").save(folder / "fit.nc")
    quick(FEMALES, columns={"spawners": "female spawners"}, per_recruit=0.4).save(folder / "females.nc")
    quick(BROODS.rename(columns=lambda name: name if name == "year" else f"{name} (thousands)")).save(folder / "k.nc")
    return folder


def factor(folder, monkeypatch, fit="fit.nc", requirement=None, **river):
    monkeypatch.chdir(folder)
    in_force = limit_in_force(read_river({"requirement": {"fit": fit, **(requirement or {})}, **river}), 1)
    return np.median(in_force.limit.draws) / salmon_bayes.load(fit).row("spawners_msy")["q50"], in_force


@pytest.mark.parametrize(
    ("river", "expected"),
    [
        ({"returns": "counts.csv"}, 1),
        ({"returns": {"file": "counts.csv", "efficiency": 0.8}}, 1.25),
        ({"returns": {"file": "renamed.csv", "efficiency": 0.25}}, 4),
        ({"returns": {"file": "counts.csv", "fish_per_count": 1000, "efficiency": 0.5}}, 2000),
        ({"spawners": {"file": "counts.csv", "fish_per_count": 100}}, 100),
        # The fit is to the whole river's single fish, and only the returns are scaled.
        ({"returns": {"file": "a quarter.csv", "efficiency": 0.25}}, 1),
        ({"returns": {"file": "thousands.csv", "fish_per_count": 1000}}, 1),
        # A multiplier is never applied twice.
        ({"returns": {"file": "counts.csv", "efficiency": 0.5}, "requirement": {"multiplier": 1.6}}, 1.6),
        ({"returns": {"file": "counts.csv", "fish_per_count": 1000}, "requirement": {"multiplier": 1000}}, 1000),
        ({"fit": "k.nc"}, 1000),
        ({"fit": "k.nc", "returns": {"file": "counts.csv", "fish_per_count": 1000}}, 1000),
        ({"fit": "k.nc", "requirement": {"multiplier": 800}}, 800),
        ({"fit": "females.nc"}, 2.5),
        ({"fit": "females.nc", "requirement": {"multiplier": 2}}, 2),
    ],
)
def test_the_limit_is_converted_once(folder, monkeypatch, river, expected):
    found, in_force = factor(folder, monkeypatch, **river)
    assert found == pytest.approx(expected, rel=0.005) and "leave out" not in str(in_force.cautions)


@pytest.mark.parametrize(
    "river",
    [
        {"returns": {"file": "alike.csv", "efficiency": 0.25}},
        {"returns": {"file": "counts.csv", "fish_per_count": 1000}, "requirement": {"multiplier": 0.8}},
    ],
)
def test_a_unit_that_cannot_be_told_is_asked_for(folder, monkeypatch, river):
    with pytest.raises(AmbiguousInput, match="must be in one unit"):
        factor(folder, monkeypatch, **river)


def test_a_run_far_above_a_fitted_limit_is_asked_about(folder):
    with pytest.raises(AmbiguousInput, match="times the fit's limit") as question:
        spawning.advise({"requirement": {"fit": folder / "fit.nc"}, "groups": {"all": {"returns": 900_000}}})
    assert question.value.choices[0].values == ("1000", "1")


def test_an_upper_target_is_converted_with_its_limit(folder, monkeypatch):
    upper = {"point": "spawners_gen", "upper_target": {"point": "spawners_msy", "multiplier": 0.8}}
    _, in_force = factor(folder, monkeypatch, "k.nc", upper)
    msy = salmon_bayes.load("k.nc").row("spawners_msy")["q50"]
    assert np.median(in_force.limit.upper) == pytest.approx(800 * msy, rel=0.005)


def test_doubt_about_a_traps_share_cancels_between_its_run_and_its_limit(folder, monkeypatch):
    returns = {"file": "counts.csv", "efficiency": {"low": 0.1, "high": 0.9}}
    _, in_force = factor(folder, monkeypatch, requirement={"quantile": 0.5}, returns=returns)
    assert np.ptp(in_force.limit.draws * in_force.efficiency) < 1e-6


def test_a_limit_in_females_is_held_against_the_rivers_own_females(folder):
    groups = {"1SW": {"returns": 1000, "female_share": 0.1}, "MSW": {"returns": 500, "female_share": 0.8}}
    requirement = {"fit": folder / "females.nc", "quantile": 0.5}
    result = spawning.advise({"requirement": requirement, "groups": groups, "chance_variation": False})
    females = salmon_bayes.load(folder / "females.nc").row("spawners_msy")["q50"]
    assert result.tables["largest_catch"][0]["caught"] == int(1500 * (1 - females / 500))
    assert "female spawners" in repr(result)


@pytest.mark.parametrize("header", ["eggs (thousands)", "female spawners"])
def test_recruits_that_only_look_like_their_parents_are_asked_about(header):
    with pytest.raises(InputError, match="--per-recruit"):
        recruitment.fit(BROODS.rename(columns={"spawners": header}), columns={header.split()[header[0] == "f"]: header})


def test_losses_before_spawning_lower_what_a_smolt_brings_back():
    folder = bundled.ROOT / "data" / "simulated"
    files = {name: {"file": folder / f"simulated-{name}.csv"} for name in ("spawners", "smolts")}
    files["smolts"]["return_rate"] = 0.03
    groups = {
        "1SW": {"female_share": 0.45, "fecundity": 3500, "loss_rate": 0.5},
        "MSW": {"female_share": 0.8, "fecundity": 6000, "loss_rate": 0.2},
    }
    grilse, salmon = pd.read_csv(files["spawners"]["file"], index_col="year").sum()
    eggs_per_return = (grilse * 0.45 * 3500 + salmon * 0.8 * 6000) / (grilse / 0.5 + salmon / 0.8)
    result = spawning.fit_recruitment({**files, "groups": groups}, draws=50)
    assert result.details["per_recruit"] == pytest.approx(0.03 * eggs_per_return)
