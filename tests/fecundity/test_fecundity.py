import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from numpy.testing import assert_allclose
from scipy import stats

from salmon_bayes import InputError, fecundity
from salmon_bayes.fecundity.biology import mean_eggs
from salmon_bayes.fecundity.classical import lines_of_fish
from salmon_bayes.fecundity.design import blueprint_of, padded
from salmon_bayes.fecundity.priors import PRIORS
from salmon_bayes.inference.cache import key_of
from salmon_bayes.inference.priors import resolve
from salmon_bayes.results.estimates import PROBABILITIES, QUANTILES
from tests import simulated
from tests.results.arviz_checks import check_arviz

FLAT = {"slope_sd": 1000, "log_eggs_sd": 1000, "log_sigma_sd": 20}
TWO_GROUPS = pd.concat([simulated.fish(1, 12, 3.0, length=55, group="1SW"), simulated.fish(2, 90, 1.5, group="MSW")])
PRINTED = pd.DataFrame(
    {"group": ["1SW", "MSW"], "n": [92, 164], "slope": [3.1718, 1.4132], "intercept": [-4.5636, 2.756]}
    | {"f": [23.16, 29.42], "mean_length": [52, 73]}
)
# In probability: about four Monte Carlo errors of a median, for independent draws and for NUTS.
SAMPLERS = pytest.mark.parametrize(("sampler", "tolerance"), [("exact", 0.015), ("nuts", 0.03)])


def assert_follows(row, distribution, tolerance):
    assert_allclose(distribution.cdf([row[name] for name in QUANTILES]), PROBABILITIES, atol=tolerance)


@SAMPLERS
def test_flat_priors_give_the_closed_form(models, sampler, tolerance):
    result = fecundity.fit(TWO_GROUPS, priors=FLAT, sampler=sampler)
    assert result.diagnostics is None if sampler == "exact" else result.diagnostics.passed
    for group, fish in TWO_GROUPS.groupby("group"):
        ols = sm.OLS(np.log(fish["eggs"].to_numpy()), sm.add_constant(np.log(fish["length"].to_numpy()))).fit()
        for name, estimate, error in zip(("intercept", "slope"), ols.params, ols.bse, strict=True):
            assert_follows(result.row(name, group=group), stats.t(ols.df_resid, estimate, error), tolerance)
        variance = {name: result.row("sigma", group=group)[name] ** 2 for name in QUANTILES}
        assert_follows(variance, stats.invgamma(ols.df_resid / 2, scale=ols.ssr / 2), tolerance)


@SAMPLERS
@pytest.mark.parametrize("spread", [0.02, 0.2])
def test_a_printed_slope_is_student_t_whatever_the_spread(models, sampler, tolerance, spread):
    priors = FLAT | {"length_spread_low": spread, "length_spread_high": spread}
    result = fecundity.fit(PRINTED, priors=priors, sampler=sampler)
    assert_follows(result.row("slope", group="1SW"), stats.t(90, 3.1718, 0.6591), tolerance)
    assert_follows(result.row("slope", group="MSW"), stats.t(162, 1.4132, 0.2605), tolerance)
    steeper = stats.norm.cdf((3.1718 - 1.4132) / np.hypot(0.6591, 0.2605))
    assert result.tables["slope_differences"][0]["probability_steeper"] == pytest.approx(steeper, abs=0.005)


def test_the_print_does_not_update_the_assumed_spread():
    spread = fecundity.fit(PRINTED).posterior["length_spread"].sel(group="1SW").values.ravel()
    assert stats.kstest(spread, stats.uniform(0.04, 0.04).cdf).statistic < 0.001


def test_a_print_with_the_true_lengths_matches_its_fish():
    fish = simulated.fish()
    x = np.log(fish["length"])
    line = stats.linregress(x, np.log(fish["eggs"]))
    printed = {
        "n": len(fish),
        "slope": line.slope,
        "intercept": line.intercept,
        "r": line.rvalue,
        "length": np.exp(x.mean()),
    }
    priors = FLAT | {"length_spread_low": x.std(), "length_spread_high": x.std(), "mean_length_sd": 0}
    first, second = (
        fecundity.fit(data, at=80, priors=priors).row("mean_eggs") for data in (fish, pd.DataFrame([printed]))
    )
    assert_allclose([first[q] for q in QUANTILES], [second[q] for q in QUANTILES], rtol=0.005)


def test_mean_eggs_is_the_mean_of_simulated_females():
    rng = np.random.default_rng(0)
    lengths = rng.lognormal(4, 0.15, 1_000_000)
    eggs = np.exp(-4 + 3 * np.log(lengths) + rng.normal(0, 0.3, lengths.size))
    assert mean_eggs(-4, 3, 0.3, lengths.mean(), 0.15) == pytest.approx(eggs.mean(), rel=0.002)


def test_5000_fish_in_25_groups_are_pooled_and_predict_a_new_group(models, write, cli):
    slopes = np.random.default_rng(3).normal(2.6, 0.3, 25)
    groups = [simulated.fish(n, 200, slope, length=55 + n, group=f"River {n}") for n, slope in enumerate(slopes)]
    run = cli("fecundity", write(pd.concat([*groups, pd.DataFrame({"group": ["Unsampled"]})])), "--at", 70, "--json")
    assert (run.status, run.json["diagnostics"]["passed"]) == (0, True)
    rows = pd.DataFrame(run.json["estimates"]).set_index(["name", "group"])
    fitted = rows.loc["slope"][:25]
    assert ((fitted["q2.5"] < slopes) & (slopes < fitted["q97.5"])).sum() >= 21
    alone = [stats.linregress(np.log(group["length"]), np.log(group["eggs"])).slope for group in groups]
    assert fitted["mean"].std() < np.std(alone, ddof=1)
    for name in ("Unsampled", "new group"):
        assert rows.loc[("median_eggs", name), "q50"] == pytest.approx(6000, rel=0.02)
        assert rows.loc[("slope", name), "sd"] == pytest.approx(slopes.std(), rel=0.3)


def test_one_more_group_reuses_the_compiled_model():
    def key(groups):
        fish = pd.concat(simulated.fish(n, 20, group=f"River {n}") for n in range(groups))
        return key_of(padded(blueprint_of(lines_of_fish(fish), True, resolve(PRIORS, None))), "")

    assert key(6) == key(7) == key(12) != key(13)


@pytest.mark.parametrize("sampler", ["exact", "nuts"])
def test_arviz_takes_the_result_and_its_loo_is_that_of_least_squares(models, sampler, tmp_path):
    fish = simulated.fish(n=40)
    loo = check_arviz(fecundity.fit(fish, priors=FLAT, sampler=sampler, draws=500), tmp_path)
    x, y = np.log(fish["length"].to_numpy()), np.log(fish["eggs"].to_numpy())
    influence = sm.OLS(y, sm.add_constant(x)).fit().get_influence()
    scale = np.sqrt(influence.sigma2_not_obsi / (1 - influence.hat_matrix_diag))
    exact = stats.t.logpdf(influence.resid_press, 37, scale=scale) - y
    assert loo == pytest.approx(exact.sum(), abs=0.5)


def test_a_printed_regression_says_why_it_has_no_likelihood(caplog):
    opened = fecundity.fit(PRINTED).to_arviz()
    assert not hasattr(opened, "log_likelihood")
    assert "no individual fish" in caplog.text
    assert "no individual fish" in opened.posterior.attrs["no_observations"]


def test_millimetres_give_the_same_eggs_and_are_noted():
    fish = simulated.fish()
    in_cm, in_mm = fecundity.fit(fish, at=70), fecundity.fit(fish.assign(length=fish["length"] * 10), at=700)
    assert in_mm.row("mean_eggs")["q50"] == pytest.approx(in_cm.row("mean_eggs")["q50"])
    assert "assumed to be in mm" in in_mm.notes[0]
    assert in_cm.row("mean_eggs")["q50"] / in_cm.row("median_eggs")["q50"] == pytest.approx(
        np.exp(0.2**2 / 2), abs=0.005
    )


@pytest.mark.parametrize(
    ("change", "options", "message"),
    [
        (lambda fish: fish[:3], {}, "too few fish"),
        (lambda fish: fish.assign(length=70), {}, "same length"),
        (lambda fish: fish.assign(length=[700, *fish["length"][1:]]), {}, "row 2.*one unit"),
        (lambda fish: fish.assign(eggs=[-5, *fish["eggs"][1:]]), {}, "row 2.*negative"),
        (lambda fish: fish.assign(group=["lone", *fish["group"][1:]]), {}, "group lone"),
        (lambda fish: fish, {"at": 700}, "Give the length in cm"),
        (lambda fish: fish.assign(fl=0.95 * fish["length"]).rename(columns={"length": "tl"}), {}, "--column"),
    ],
)
def test_bad_fish(change, options, message):
    with pytest.raises(InputError, match=message):
        fecundity.fit(change(simulated.fish()), **options)


def test_a_footer_of_statistics_is_not_a_fish_but_the_river_moy_is(write):
    text = simulated.fish(n=10, group="Moy").to_csv() + "Mean length,,70.1,6000\nStd. deviation,,30,1900\n"
    assert [row["group"] for row in fecundity.fit(write(text)).data] == ["Moy"] * 10
