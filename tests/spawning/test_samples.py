"""Yearly samples: ages within a group, drift, and the fit's observations."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import salmon_bayes
from salmon_bayes import InputError, spawning
from salmon_bayes.inference.priors import resolve
from salmon_bayes.spawning.river.drift import Drift
from salmon_bayes.spawning.river.population import Population, variation_blueprint
from salmon_bayes.spawning.river.priors import PRIORS
from salmon_bayes.spawning.river.spec import read_river
from tests.simulated import river

LINE = {"slope": 2.7, "intercept": -2.7}
YEARS = range(2010, 2022)
AGES = pd.DataFrame(
    {
        "age": ["2SW", "3SW"],
        "count": [900, 100],
        "length": [70, 92],
        "female_share": [0.6, 0.9],
        "measured": [50, 400],
        "sexed": [50, 400],
    }
)
SAMPLES = pd.concat([AGES.assign(year=year) for year in YEARS], ignore_index=True)


def eggs_at(length):
    return np.exp(-2.7) * length**2.7


def sampled_river(file, **changes):
    group = {"ages": ["2SW", "3SW"], "female_share": None, "fecundity": LINE} | changes.pop("group", {})
    return river(group=group, samples=str(file), **changes)


def combined(description):
    population = Population(read_river(description), 0, resolve(PRIORS, None))
    blueprint = variation_blueprint(population)
    samples = population.samples.xs("MSW", level="group")
    return samples.assign(share=samples["females"] / samples["sexed"]), population.notes, blueprint


def test_ages_give_their_eggs_in_proportion_to_their_abundance(write):
    posterior = spawning.targets(sampled_river(write(SAMPLES))).posterior
    per_fish = 0.9 * 0.6 * eggs_at(70) + 0.1 * 0.9 * eggs_at(92)
    assert (posterior["female_share"] * posterior["eggs_per_female"]).mean() == pytest.approx(per_fish, rel=0.005)


def test_sample_sizes_give_precision_only(write):
    samples, _, _ = combined(sampled_river(write(SAMPLES)))
    assert_allclose(samples["share"], 0.63)
    assert_allclose(samples["length"], (0.54 * 70 + 0.09 * 92) / 0.63)
    assert_allclose(samples["sexed"], 1 / (0.9**2 / 50 + 0.1**2 / 400))


def test_abundance_can_come_from_the_returns_and_is_otherwise_asked_for(write):
    file = write(SAMPLES.drop(columns="count"))
    with pytest.raises(InputError, match=r"how common ages 2SW, 3SW are in group MSW.*`count`"):
        combined(sampled_river(file))
    returns = write(pd.DataFrame({"year": YEARS, "2SW": 300, "3SW": 100}), "returns.csv")
    assert_allclose(combined(sampled_river(file, returns=str(returns)))[0]["share"], 0.75 * 0.6 + 0.25 * 0.9)


def test_a_column_headed_n_must_be_said_to_be_abundance_or_sample_size(write):
    table = SAMPLES.drop(columns=["measured", "sexed"]).rename(columns={"count": "n", "female_share": "Prop. female"})
    description = sampled_river(file := write(table))
    with pytest.raises(InputError, match="'n' could be each age's abundance"):
        combined(description)
    samples, _, _ = combined(description | {"samples": {"file": str(file), "columns": {"count": "n"}}})
    assert_allclose(samples["share"], 0.63)
    file = write(table.assign(returns=table["n"], n=SAMPLES["sexed"]))
    samples, _, _ = combined(description | {"samples": {"file": str(file), "columns": {"sample_size": "n"}}})
    assert_allclose(samples["sexed"], 1 / (0.9**2 / 50 + 0.1**2 / 400))


@pytest.mark.parametrize("header", ["Number", "Fish", "No."])
@pytest.mark.parametrize(("numbers", "older_share"), [([100, 100], 0.25), ([120, 110], 0.25), ([80, 20], 0.2)])
def test_a_plain_number_weights_the_ages_only_if_it_could_be_their_abundance(write, header, numbers, older_share):
    file = write(SAMPLES.drop(columns=["count", "measured", "sexed"]).assign(**{header: numbers * len(YEARS)}))
    returns = write(pd.DataFrame({"year": YEARS, "2SW": 300, "3SW": 100}), "returns.csv")
    samples, notes, _ = combined(sampled_river(file, returns=str(returns)))
    assert_allclose(samples["share"], (1 - older_share) * 0.6 + older_share * 0.9)
    assert any(f'sample_size = "{header}"' in note for note in notes)


def test_equal_samples_of_each_age_are_not_the_mix_of_the_run(write):
    table = SAMPLES[["year", "age", "female_share"]].assign(Number=100)
    with pytest.raises(InputError, match="how common ages 2SW, 3SW are"):
        combined(sampled_river(write(table)))
    groups = {age: {"fecundity": 5000} for age in ("2SW", "3SW")}
    apart = river(groups=groups, samples=str(write(table.rename(columns={"Number": "n"}))))
    blueprint = variation_blueprint(Population(read_river(apart), 0, resolve(PRIORS, None)))
    assert blueprint.coords["series"] == ["female share: 2SW", "female share: 3SW"]


def test_gaps_in_one_age_do_not_let_the_other_stand_for_the_group(write):
    table = SAMPLES.astype({"count": float}).set_index(["year", "age"])
    table.loc[[(2010, "3SW"), (2011, "2SW")], ["length", "female_share"]] = np.nan
    table.loc[(2012, "2SW"), "count"] = np.nan
    samples, notes, _ = combined(sampled_river(write(table.drop([(2013, "2SW"), (2014, "3SW")]).reset_index())))
    assert samples.index[samples["sexed"] == 0].tolist() == [2011, 2013]
    assert_allclose(samples["share"][[2010, 2012, 2014]], [0.63, 0.63, 0.6], atol=0.004)
    assert any("usual mix of ages in 2012, 2013" in note for note in notes)


def test_a_misspelt_age_does_not_leave_the_other_to_stand_for_the_group(write):
    with pytest.raises(InputError, match="no rows for age 2SW of group MSW, and '2WS' is not an age"):
        combined(sampled_river(write(SAMPLES.replace("2SW", "2WS"))))


def test_one_more_year_or_group_keeps_the_models_shape(write):
    longer = pd.concat([SAMPLES, AGES.assign(year=2022), AGES[:1].assign(year=2022, age="1SW")])
    wider = sampled_river(write(longer, "longer.csv"))
    wider["groups"]["1SW"] = {"fecundity": LINE}
    first, second = (combined(each)[2] for each in (sampled_river(write(SAMPLES)), wider))
    assert first.coords != second.coords
    assert first.lengths() == second.lengths()


@pytest.mark.parametrize(
    ("lengths", "shares", "next_year"),
    [
        (np.linspace(80, 74.5, 12), np.linspace(0.85, 0.685, 12), (74, 0.67)),
        pytest.param([72] * 8 + [78] * 4, [0.6] * 8 + [0.8] * 4, (78, 0.8), marks=pytest.mark.slow),
    ],
)
def test_next_year_follows_a_drift_unless_the_river_says_not_to(write, lengths, shares, next_year):
    samples = pd.DataFrame({"year": YEARS, "age": "2SW", "length": lengths, "female_share": shares})
    description = sampled_river(write(samples.assign(measured=300, sexed=300)))
    following, averaging = (spawning.advise(description | {"drift": drift}) for drift in (True, False))
    assert following.row("eggs")["q50"] == pytest.approx(1000 * next_year[1] * eggs_at(next_year[0]), rel=0.04)
    assert sum("2022 follows recent years" in note for note in following.notes) == 2
    assert averaging.row("eggs")["q50"] == pytest.approx(1000 * np.mean(shares) * eggs_at(np.mean(lengths)), rel=0.02)
    assert sum("With drift = false" in note for note in averaging.notes) == 2


def test_drift_is_seldom_found_in_steady_years_and_its_forecasts_are_calibrated():
    rng, years, found, ranks = np.random.default_rng(0), np.arange(16), [], []
    for _ in range(100):
        noise = rng.normal(0, 0.02, 16)
        found.append(Drift(years[:-1], noise[:-1], np.full(15, 1e5), 0.5, 0.05, 0.2).chance > 0.6)
        values = noise + rng.normal(0, 0.008) * years + rng.normal(0, 0.01, 16).cumsum()
        level, sd = Drift(years[:-1], values[:-1], np.full(15, 1e5), 0.5, 0.05, 0.2).level(15, 500, rng)
        ranks.append(stats.norm.cdf(values[-1], level, sd).mean())
    assert np.mean(found) <= 0.05
    assert stats.kstest(ranks, "uniform").pvalue > 0.01


def test_the_samples_have_a_pointwise_likelihood(write, tmp_path):
    table = pd.DataFrame({"year": YEARS, "age": "2SW", "length": 72, "measured": 25, "female_share": 0.6, "sexed": 50})
    result = salmon_bayes.load(spawning.advise(sampled_river(write(table))).save(tmp_path / "advice.nc"))
    assert not any("drift" in note for note in result.notes)
    data = result.to_arviz()
    yearly = data["posterior"]["yearly"].sel(year=2015)
    expected = {
        "length: MSW, 2015": stats.norm.logpdf(np.log(72), yearly.sel(series="length: MSW"), 0.06 / 5),
        "female share: MSW, 2015": stats.binom.logpmf(
            30, 50, 1 / (1 + np.exp(-yearly.sel(series="female share: MSW")))
        ),
    }
    for point, log_likelihood in expected.items():
        assert_allclose(data["log_likelihood"]["samples"].sel(yearly_sample=point), log_likelihood, atol=1e-9)
    repeats = data["posterior_predictive"]["samples"].mean(("chain", "draw"))
    assert_allclose(repeats, data["observed_data"]["samples"], atol=0.01)
    assert "energy" in data["sample_stats"]
