"""A saved fit as a river's requirement, and a river's own files as a fit."""

import shutil

import numpy as np
import pytest

import salmon_bayes
from salmon_bayes import InputError, recruitment, spawning
from salmon_bayes.inference.draws import flat
from salmon_bayes.recruitment.simulate import Truth
from salmon_bayes.spawning.advice.risk import risk_of
from salmon_bayes.spawning.river.in_force import limit_in_force
from salmon_bayes.spawning.river.spec import read_river
from salmon_bayes.studies import bundled
from tests.recruitment.test_fitting import pairs

FISH = {"groups": {"MSW": {"female_share": 0.5, "fecundity": 5000}}}


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    folder = tmp_path_factory.mktemp("fits")
    recruitment.fit(pairs(), draws=300).save(folder / "fish.nc")
    recruitment.fit(pairs().rename(columns={"spawners": "eggs"}), per_recruit=1, draws=50).save(folder / "eggs.nc")
    recruitment.fit(pairs(Truth(-0.3, 3e-4, 0.4)), draws=50).save(folder / "doomed.nc")
    return folder


def draws_of(path, point):
    draws = flat(salmon_bayes.load(path).posterior[point])
    return draws[np.isfinite(draws)]


def test_a_target_carries_the_whole_posterior_or_a_quantile(saved):
    requirement = {"fit": saved / "fish.nc", "point": "spawners_gen", "multiplier": 2}
    expected = 2 * np.quantile(draws_of(saved / "fish.nc", "spawners_gen"), [0.5, 0.9])
    whole = spawning.targets({"requirement": requirement}, probabilities=[0.5, 0.9])
    assert whole.table("targets")["spawners"].tolist() == pytest.approx(expected, abs=2)
    fixed = spawning.targets({"requirement": requirement | {"quantile": 0.9}}, probabilities=[0.5, 0.9])
    assert fixed.table("targets")["spawners"].tolist() == [np.ceil(expected[1])] * 2


def test_the_upper_target_comes_from_the_same_draws(saved):
    upper = {"point": "spawners_msy", "multiplier": 0.8}
    river = read_river({"requirement": {"fit": saved / "fish.nc", "point": "spawners_gen", "upper_target": upper}})
    limit = limit_in_force(river, 1).limit
    gen, msy = (draws_of(saved / "fish.nc", point) for point in ("spawners_gen", "spawners_msy"))
    assert set(zip(limit.draws, limit.upper, strict=True)) == set(zip(gen, np.maximum(0.8 * msy, gen), strict=True))


def test_advice_allows_for_doubt_about_the_limit(saved):
    river = {"requirement": {"fit": saved / "fish.nc"}, "groups": {"all": {"returns": 700}}}
    result = spawning.advise(river)
    assert "spawners_msy in the Ricker fit" in str(result.details)
    spare = 700 - np.quantile(draws_of(saved / "fish.nc", "spawners_msy"), 0.75)
    assert risk_of(result, "River").quota(0.75) == pytest.approx(spare, abs=2)


def test_a_fit_that_failed_its_checks_fails_the_target(saved):
    river = {"requirement": {"fit": saved / "eggs.nc", "multiplier": 1000}, **FISH}
    assert not spawning.targets(river).diagnostics.passed


def test_a_sound_fit_for_the_upper_target_does_not_hide_a_failed_one_for_the_limit(saved):
    recruitment.fit(pairs(), draws=50).save(saved / "short.nc")
    recruitment.fit(pairs()).save(saved / "sound.nc")
    upper = {"fit": saved / "sound.nc", "point": "spawners_max"}
    assert spawning.targets({"requirement": upper}).diagnostics.passed
    requirement = {"fit": saved / "short.nc", "point": "spawners_gen", "upper_target": upper}
    assert not spawning.targets({"requirement": requirement}).diagnostics.passed


@pytest.mark.parametrize(
    ("requirement", "river", "message"),
    [
        ({"fit": "eggs.nc", "multiplier": 1000}, {}, "The fit is in eggs"),
        ({"fit": "eggs.nc"}, FISH, "too few"),
        ({"eggs": 100, "upper_target": {"fit": "fish.nc"}}, FISH, "is in spawners"),
        ({"spawners": 100, "upper_target": {"point": "spawners_max"}}, {}, "needs a fit"),
        ({"fit": "fish.nc", "upper_target": {"point": "spawners_gen"}}, {}, "below the limit"),
        ({"fit": "fish.nc", "point": "harvest_rate_msy"}, {}, "Unknown point"),
        ({"fit": "fish.nc", "spawners": 100}, {}, "give one of"),
        ({"spawners": 100, "multiplier": 2}, {}, "give one of"),
        ({"fit": "doomed.nc"}, {}, "cannot replace itself"),
        ({"fit": "absent"}, {}, "there is no fit"),
    ],
)
def test_a_requirement_that_cannot_be_right(saved, monkeypatch, requirement, river, message):
    monkeypatch.chdir(saved)
    with pytest.raises(InputError, match=message):
        spawning.targets({"requirement": requirement, **river})


def test_the_simulated_river_leads_to_its_true_limit():
    result = spawning.fit_recruitment(bundled.analysis("simulated"), draws=300)
    spawners, smolts = (
        bundled.table("simulated", f"simulated-{name}", index_col="year") for name in ("spawners", "smolts")
    )
    first = result.data[0]
    assert first["spawners"] == pytest.approx(spawners.loc[1995] @ [0.45 * 3500, 0.8 * 6000])
    assert first["recruits"] == smolts.loc[1997, "smolts_1"] + smolts.loc[1998, "smolts_2"]
    assert result.row("spawners_half")["q2.5"] < 500_000 < result.row("spawners_half")["q97.5"]


SCORFF = """
name = "Scorff"
requirement = { fit = "limit", quantile = 0.75 }
returns = { file = "Bilan.csv", columns = { 1SW = "1HM (retour)", MSW = "PHM (retour)" } }
spawners = { file = "Bilan.csv", columns = { 1SW = "1HM (échappement)", MSW = "PHM (échappement)" } }
smolts = "Bilan.csv"
groups.1SW = { female_share = 0.45, fecundity = 3485 }
groups.MSW = { female_share = 0.80, fecundity = 5569 }
"""


def test_the_scorffs_file_leads_to_a_limit_and_to_advice(outside, cli, write, tmp_path):
    shutil.copy(outside / "returns" / "Bilan_Scorff_2024.csv", tmp_path / "Bilan.csv")
    river = write(SCORFF, "scorff.toml")
    assert cli("recruitment", river, "--out", tmp_path / "limit").status == 0
    fit = salmon_bayes.load(tmp_path / "limit")
    assert (fit.data[0]["year"], fit.data[0]["recruits"]) == (1994, 1430 + 9971 - 9798)
    assert fit.row("spawners_half")["q5"] < 630_000 < fit.row("spawners_half")["q95"]  # the observatory's limit
    assert cli("advise", river).status == 0
