import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy import stats
from scipy.special import logit

from benchmarks.calibration import transitions as calibration
from benchmarks.calibration.harness import with_data
from salmon_bayes import InputError, transitions
from salmon_bayes.inference.cache import key_of
from salmon_bayes.inference.compiler import compiled
from salmon_bayes.inference.draws import flat
from salmon_bayes.inference.priors import resolve
from salmon_bayes.inference.sampling import sample
from salmon_bayes.studies import bundled
from salmon_bayes.transitions import simulate
from salmon_bayes.transitions.biology import CLASSES, Rates, descendants
from salmon_bayes.transitions.data import read_censuses
from salmon_bayes.transitions.design import blueprint_of, design_of
from salmon_bayes.transitions.padding import padded
from salmon_bayes.transitions.priors import PRIORS
from tests.results.arviz_checks import check_arviz

CENSUSES = bundled.table("little-codroy", "censuses")
SYMBOLS = {"immature_male": "m{}i", "precocious_male": "m{}p", "female": "f{}"}


@pytest.fixture(scope="module")
def codroy(models):
    return transitions.fit(CENSUSES)


def test_little_codroy_samples_cleanly_and_respects_the_constraints(codroy):
    assert codroy.diagnostics.passed
    rates = codroy.posterior
    assert (rates["maturation"] + rates["smolting_immature"]).max() <= 1
    assert 1.2 * max(rates["survival"].max(), rates["survival_precocious"].max()) <= 1
    assert len(codroy.rows("survival")) == 8
    for name, printed in (("survival_cost_median", 0.44), ("smolting_ratio_median", 0.13), ("male_smolt_loss", 0.6)):
        assert codroy.row(name)["q5"] < printed < codroy.row(name)["q95"]


def test_known_rates_are_recovered(models):
    blueprint, truth = calibration.transitions(np.random.default_rng(1), wrong=False)
    draws = flat(sample(blueprint, 1, 300).posterior["rate_logit"])
    low, high = np.quantile(draws, [0.025, 0.975], axis=0)
    assert ((low < truth["rate_logit"]) & (truth["rate_logit"] < high)).mean() > 0.85
    assert stats.pearsonr(draws.mean(axis=0).ravel(), truth["rate_logit"].ravel()).statistic > 0.8


def blueprint_from(censuses):
    return blueprint_of(design_of(read_censuses(censuses)[0]), resolve(PRIORS, None))


def test_a_year_more_or_less_reuses_the_compiled_model():
    longer = pd.concat([CENSUSES, CENSUSES.query("year == 1962").assign(year=1964)])
    tables = (CENSUSES.query("year < 1963"), CENSUSES, longer)
    assert len({key_of(padded(blueprint_from(table)), "") for table in tables}) == 1


@pytest.mark.parametrize("years", ["year > 0", "year != 1961"])
def test_the_padded_model_has_the_density_of_the_real_censuses_alone(models, years):
    """Against SciPy, with random values in the padding too. Without a guide, every offset is a standard normal."""
    real = blueprint_from(CENSUSES.query(years))
    real = with_data(real, rough_precision=0 * real.data["rough_precision"])
    (model,), data = compiled([padded(real)]), real.data
    positions = np.random.default_rng(0).uniform(-1, 1, (4, model.size))
    logp, _, kept = model.evaluate(positions, padded(real).packed_data())

    unit_sd = kept["year_sd"] / data["year_sd_scale"]
    offsets = (kept["rate_logit"] - kept["rate_mean"][..., None]) / kept["year_sd"][..., None, None]
    terms = (
        stats.norm.logpdf(kept["rate_mean"], 0, data["rate_mean_sd"]),
        stats.halfnorm.logpdf(unit_sd) + np.log(-np.expm1(-unit_sd)),
        stats.norm.logpdf(offsets),
        stats.norm.logpdf(kept["entering"]),
        stats.norm.logpdf(np.log(kept["clustering"]), data["log_clustering"], data["clustering_sd"]),
    )
    prior = sum(term.reshape(4, -1).sum(axis=1) for term in terms)
    kept["rate_logit"] = kept["rate_logit"][..., : len(real.coords["year"])]
    kept["entering"] = kept["entering"][:, : len(real.coords["entering_cohort"])]
    likelihood = simulate.log_likelihood(real, {name: np.moveaxis(values, 0, -1) for name, values in kept.items()})
    assert np.ptp(logp - prior - likelihood.sum(axis=0)) < 1e-6 < np.ptp(logp)


def test_the_pointwise_likelihood_follows_scipy(codroy):
    blueprint = blueprint_from(CENSUSES)
    first = simulate.parameters_of(codroy.posterior.isel(chain=[0], draw=[0]))
    fish, data = simulate.true_fish(blueprint, first)[0, :, 0], blueprint.data
    concentration = fish / fish.sum() * 300 / first["clustering"][0, 0]
    expected = stats.dirichlet_multinomial.logpmf(data["observed_sample"][0], concentration, 300)
    expected += stats.norm.logpdf(data["observed_log_total"][0], np.log(fish.sum()), 0.2)
    assert codroy.to_arviz().log_likelihood["count"].sel(census="parr 1959")[0, 0] == pytest.approx(expected)


def test_arviz_takes_the_result(codroy, tmp_path):
    check_arviz(codroy, tmp_path)


def wide(stage, upper=False):
    own = CENSUSES[CENSUSES["stage"] == stage]
    names = [SYMBOLS[kind].format(age) for kind, age in zip(own["class"], own["age"], strict=True)]
    table = own.assign(name=[name.capitalize() if upper else name for name in names])
    return table.pivot(index="year", columns="name", values="count")


@pytest.mark.parametrize(
    "text",
    [
        f"Parr\n{wide('parr').to_csv()}\nSmolt\n{wide('smolt').to_csv()}",
        wide("parr").to_csv() + wide("smolt", upper=True).to_csv() + "Note: parr were caught in August\n",
        f"Smolts\n{wide('smolt').to_csv()}\nParr\n{wide('parr').assign(remark='').to_csv()}",
        wide("parr").join(wide("smolt", upper=True)).to_csv(),
        wide("parr").add_prefix("parr_").join(wide("smolt").add_prefix("smolt_")).to_csv(),
        pd.concat({stage: wide(stage) for stage in ("parr", "smolt")}, names=["stage"]).to_csv(),
        CENSUSES.replace({"parr": "Tacon", "female": "Femelle", "precocious_male": "Mâle précoce"}).to_csv(sep=";"),
    ],
    ids=["blocks", "blocks by case", "smolts first", "beside", "prefixes", "stage column", "french"],
)
def test_layouts_agree(write, text):
    columns = ["year", "stage", "age", "class", "count"]
    pd.testing.assert_frame_equal(read_censuses(write(text))[0][columns], read_censuses(CENSUSES)[0][columns])


def test_any_years_and_ages_follow_the_equations_and_a_gap_stays_a_gap():
    rates, rows = Rates(0.4, 0.2, 0.3, 0.2, 0.1, 0.35), []
    parr = dict.fromkeys(range(4), np.full(3, 5000.0))
    for year in range(2000, 2007):
        rows += [(year, "parr", age, *cell) for age in parr for cell in zip(CLASSES, parr[age], strict=True)]
        moved = {age + 1: descendants(parr[age], rates, 1.2) for age in range(3)}
        rows += [(year + 1, "smolt", age, *cell) for age in moved for cell in zip(CLASSES, moved[age][1], strict=True)]
        parr = {0: np.array([1.0, 2, 3]) * year, **{age: moved[age][0] for age in moved}}
    censuses = pd.DataFrame(rows, columns=["year", "stage", "age", "class", "count"]).query("year != 2003")
    design = design_of(read_censuses(censuses)[0])
    assert (design.years, design.ages) == ([2000, 2001, 2004, 2005, 2006], [0, 1, 2])

    blueprint = blueprint_of(design, resolve(PRIORS, None))
    counted = censuses.groupby(["stage", "year", "age"])["count"].apply(list)
    entering = np.log([counted[stage, int(year), int(age)] for stage, year, _, age in map(str.split, design.entering)])
    shares = logit([0.4 * 1.2, 0.2 * 1.2, 0.3, 0.2 / 0.7, 0.1, 0.35])
    parameters = {
        "entering": (entering[..., None] - blueprint.data["log_abundance"]) / blueprint.data["abundance_sd"],
        "rate_logit": np.broadcast_to(shares[:, None, None, None], (6, 3, 5, 1)),
    }
    assert_allclose(simulate.true_fish(blueprint, parameters)[..., 0], design.grid(design.table["count"]))


@pytest.mark.parametrize(
    ("censuses", "message"),
    [
        (CENSUSES.query("year == 1959"), "too few years"),
        (CENSUSES.query("stage == 'parr'"), "too few years"),
        (CENSUSES.replace({"female": "male"}), "'male' is not known"),
        (pd.concat([CENSUSES, CENSUSES[:1]]), "duplicate"),
        (CENSUSES.assign(sample_size=range(100, 181)), "differs within one year"),
    ],
)
def test_bad_censuses(censuses, message):
    with pytest.raises(InputError, match=message):
        transitions.fit(censuses)


def test_an_unknown_prior_lists_the_valid_ones():
    with pytest.raises(InputError, match=r"Unknown prior 'k'.*smolt_factor"):
        transitions.fit(CENSUSES, priors={"k": 1})


def test_the_cost_of_maturing_is_measured_against_immature_males(models):
    posterior = transitions.fit(CENSUSES, priors={"immature_survival_ratio": 1.25}, draws=20).posterior
    costs = 1 - posterior["survival_precocious"] / (1.25 * posterior["survival"])
    assert_allclose(posterior["survival_cost_median"], costs.median(("year", "age")))
