import numpy as np
import pytest
from scipy import stats

import salmon_bayes
from benchmarks import calibration
from salmon_bayes.inference.sampling import draw
from salmon_bayes.inference.uncertain import Uncertain
from salmon_bayes.studies import bundled
from tests import simulated


def blueprint(case="fecundity"):
    return calibration.all_cases()[case].simulate(np.random.default_rng(0), False)[0]


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        ({"low": 2, "high": 5}, stats.uniform(2, 3)),
        ({"successes": 3, "trials": 10}, stats.beta(3.5, 7.5)),
        ({"mean": 0.25, "sd": stats.beta(3, 9).std(), "distribution": "beta"}, stats.beta(3, 9)),
        ({"mean": 8, "sd": 4, "distribution": "gamma"}, stats.gamma(4, scale=2)),
        ({"mean": 1, "sd": 1, "distribution": "normal"}, stats.truncnorm(-1, np.inf, 1)),
        ({"mean": stats.lognorm(0.5).mean(), "sd": stats.lognorm(0.5).std()}, stats.lognorm(0.5)),
    ],
)
def test_uncertain_quantities_follow_scipy(given, expected):
    assert stats.kstest(Uncertain(**given).draw(np.random.default_rng(0), 1000), expected.cdf).statistic < 0.001


def test_the_same_seed_gives_the_same_draws(models):
    first, again, other = (draw(blueprint(), seed, 50)[0] for seed in (1, 1, 2))
    assert first.equals(again)
    assert not first.equals(other)


@pytest.fixture
def pymc():
    import pymc
    import pytensor

    with pytensor.config.change_flags(cxx="", mode="FAST_COMPILE"):
        yield pymc


def test_a_guide_changes_the_coordinates_but_not_the_distribution(pymc):
    from salmon_bayes.inference.guiding import guided_normal

    with pymc.Model() as model:
        value = guided_normal("x", 2.0, 0.7, (), (-1.0, 30.0))
    evaluate = model.compile_fn([model.logp(), *model.replace_rvs_by_values([value])], inputs=model.value_vars)
    (density, at), (_, further) = evaluate({"x_offset": 0.4}), evaluate({"x_offset": 1.4})
    assert density == pytest.approx(stats.norm.logpdf(at, 2, 0.7) + np.log(further - at))


def test_nor_does_a_warp(pymc):
    from salmon_bayes.inference.guiding import guided_normal

    with pymc.Model() as model:
        value = guided_normal("x", 2.0, 0.7, (), None, np.array([0.3, 0.5, 1.0, 2.5]))
    evaluate = model.compile_fn([model.logp(), *model.replace_rvs_by_values([value])], inputs=model.value_vars)
    densities, values = np.transpose([evaluate({"x_offset": offset}) for offset in np.linspace(-2, 2, 401)])
    constant = densities - stats.norm.logpdf(values, 2, 0.7) - np.log(abs(np.gradient(values)))
    assert np.ptp(constant[1:-1]) < 1e-3


@pytest.mark.parametrize(
    ("topic", "data", "parameter"),
    [
        ("transitions", bundled.analysis("little-codroy"), "rate_logit"),
        ("fecundity", simulated.fish(), "slope"),
        ("forecast", simulated.returns(), "coefficients"),
    ],
    ids=["transitions", "fecundity", "forecast"],
)
def test_build_model_gives_a_plain_model_to_extend(pymc, topic, data, parameter):
    model = getattr(salmon_bayes, topic).build_model(data)
    before = model.compile_logp()(model.initial_point())
    with model:
        pymc.Potential("extra", model[parameter].sum() * 0 - 1)
    assert type(model) is pymc.Model
    assert np.isfinite(before)
    assert model.compile_logp()(model.initial_point()) == pytest.approx(before - 1)


@pytest.mark.slow
def test_models_compile_when_a_dimension_has_length_one(write):
    censuses = bundled.table("little-codroy", "censuses").query("year <= 1960 and age <= 2")
    assert len(salmon_bayes.transitions.fit(censuses, draws=200).rows("survival")) == 1
    samples = write("year,age,female_share,sexed\n2000,MSW,0.8,50\n2001,MSW,0.8,50\n2002,MSW,0.8,50\n")
    result = salmon_bayes.spawning.targets(simulated.river(group={"female_share": None}, samples=str(samples)))
    assert result.posterior["female_share"].median() == pytest.approx(0.8, abs=0.04)
