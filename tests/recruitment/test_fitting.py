"""One stock's pairs, from file to report. These share one compiled model."""

import numpy as np
import pandas as pd
import pytest

import salmon_bayes
from salmon_bayes import recruitment
from salmon_bayes.inference.compat import import_arviz
from salmon_bayes.inference.draws import flat
from salmon_bayes.inference.priors import resolve
from salmon_bayes.recruitment import simulate
from salmon_bayes.recruitment.model import curves, priors, quadrature
from salmon_bayes.recruitment.model.series import Form, series_of
from salmon_bayes.recruitment.simulate import Truth

USUAL = Truth(1.5, 1e-3, 0.4, 0.4)


def pairs(truth=USUAL, low=100, high=2500, seed=0):
    rng = np.random.default_rng(seed)
    years = np.delete(np.arange(1980, 2015), [7, 8, 20])
    return simulate.pairs(truth, years, rng.uniform(low, high, len(years)), rng)


def quick(table, **options):
    return recruitment.fit(table, draws=150, **options)


@pytest.fixture(scope="module")
def usual():
    return recruitment.fit(pairs())


@pytest.mark.parametrize(
    ("curve", "productivity"),
    [
        ("ricker", "autocorrelated"),
        ("beverton-holt", "constant"),
        ("hockey-stick", "autocorrelated"),
        pytest.param("ricker", "drifting", marks=pytest.mark.slow),
    ],
)
def test_the_sampler_agrees_with_quadrature(curve, productivity):
    result = recruitment.fit(pairs(), curve=curve, productivity=productivity)
    assert result.diagnostics.passed
    series = series_of(pairs())
    solved = quadrature.solve(series, Form(curve, productivity, resolve(priors.every(curve), {})))
    drawn = {name: flat(variable) for name, variable in result.posterior.items()}
    ours = {
        "log_alpha": drawn["log_alpha"],
        "log_bend": -np.log(drawn["beta"] * series.most_spawners),
        "log_sigma": np.log(drawn["sigma"]),
    }
    if productivity != "constant":
        ours["memory"] = np.arctanh(drawn["phi"]) if "phi" in drawn else np.log(drawn["drift"] / drawn["sigma"])
    for name, draws in ours.items():
        mean, variance = solved.moments(name)
        assert draws.mean() == pytest.approx(mean, abs=0.15 * variance**0.5)
        assert draws.std() == pytest.approx(variance**0.5, rel=0.15)


def test_the_report_opens_with_the_limit_and_survives_saving(usual, tmp_path):
    assert {row["name"] for row in usual.estimates} == {"log_alpha", "beta", "sigma", "phi", *curves.POINTS}
    assert usual.section().answer[0].startswith(f"The limit is {usual.row('spawners_msy')['q50']:.0f} spawners (90%")
    assert list(usual.table("profile")) == ["stock", "spawners", "share", "probability"]
    usual.save(tmp_path)
    loaded = salmon_bayes.load(tmp_path)
    assert (repr(loaded), loaded.to_dict()) == (repr(usual), usual.to_dict())
    assert {"curve", "profiles", "productivity", "status"} <= {chart.name for chart in loaded.section().charts()}


@pytest.mark.filterwarnings("ignore:Estimated shape parameter")
def test_arviz_gives_the_exact_leave_one_out_score(usual):
    loo = import_arviz().loo(usual.to_arviz())
    exact = usual.table("curves").set_index("curve").loc["ricker", "elpd"]
    assert (loo.elpd if hasattr(loo, "elpd") else loo.elpd_loo) == pytest.approx(exact, abs=0.4)


def test_the_unit_and_the_mean_correction_change_only_what_they_should(usual):
    millions = pairs().assign(spawners=lambda own: own["spawners"] / 1e6, recruits=lambda own: own["recruits"] / 1e6)
    corrected = recruitment.fit(millions, mean_correction=True)
    assert corrected.row("log_alpha")["q50"] == pytest.approx(usual.row("log_alpha")["q50"], abs=0.02)
    assert corrected.row("spawners_max")["q50"] * 1e6 == pytest.approx(usual.row("spawners_max")["q50"], rel=0.02)
    draws = corrected.posterior
    log_alpha = draws["log_alpha"] + draws["sigma"] ** 2 / (2 * (1 - draws["phi"] ** 2))
    np.testing.assert_allclose(draws["spawners_replacement"], log_alpha.where(draws["log_alpha"] > 0) / draws["beta"])


@pytest.mark.parametrize(
    ("table", "caution"),
    [
        (pairs(low=900, high=1500), "too little contrast"),
        (pairs(low=5, high=60), "held low"),
        (pairs().assign(recruits=lambda own: own["recruits"] / np.where(own["year"] > 2006, 3, 1)), "has fallen"),
    ],
)
def test_cautions(table, caution):
    result = quick(table)
    assert caution in " ".join(repr(result).split()) and caution in " ".join(result.notes)


def test_a_steady_stock_with_wide_contrast_gets_no_caution():
    assert len(quick(pairs(Truth(1.5, 1e-3, 0.4))).notes) == 1  # how the file was read


@pytest.mark.parametrize("log_alpha", [0, -1.5])
def test_a_stock_that_may_not_replace_itself(log_alpha):
    result = quick(pairs(Truth(log_alpha, 3e-4, 0.4)))
    share = float((result.posterior["log_alpha"] <= 0).mean())
    assert share > 0.1 and result.tables["stocks"][0]["probability_no_replacement"] == share
    assert not (result.posterior["spawners_msy"] <= 0).any()
    assert "unable to replace itself" in result.notes[0] and "unable" in repr(result)


def test_smolts_have_no_msy_until_their_worth_is_given():
    table = pairs(Truth(-4, 2e-6, 0.2, curve="beverton-holt"), 1e5, 3e6).set_axis(["year", "eggs", "smolts"], axis=1)
    result = quick(table)
    assert not result.rows("spawners_msy")
    assert result.row("spawners_half")["q2.5"] < 5e5 < result.row("spawners_half")["q97.5"]
    msy = quick(table, per_recruit=300).row("spawners_msy")
    assert msy["q2.5"] < (np.sqrt(300 * np.exp(-4)) - 1) / 2e-6 < msy["q97.5"]


def test_the_command_fits_each_stock_apart(cli, write):
    table = pd.concat([pairs().assign(stock="A"), pairs(seed=1).assign(stock="B"), pairs()[:3].assign(stock="C")])
    run = cli("recruitment", write(table), "--json", "--productivity", "constant")
    assert run.status == 0 and {row["stock"] for row in run.json["estimates"]} == {"A", "B"}
    assert "C: its 3 usable broods are too few" in run.err
