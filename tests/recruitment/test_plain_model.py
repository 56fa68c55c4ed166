"""`build_model`'s plain models have the posterior that `fit` samples in its tuned form."""

import numpy as np
import pandas as pd
import pytest

from salmon_bayes import recruitment
from salmon_bayes.inference.compat import import_arviz
from salmon_bayes.recruitment import simulate
from salmon_bayes.recruitment.simulate import Truth
from tests.recruitment.test_fitting import pairs

RELEASED = {"log_alpha", "log_bend", "log_sigma", "memory", "beta", "sigma"}
LINES = {f"{name}_{part}" for name in ("log_alpha", "log_capacity") for part in ("line", "sd")}
RIVERS = pd.concat(pairs(Truth(1 + n / 4, 1e-3, 0.3, 0.3), seed=n)[:14].assign(stock=f"r{n}") for n in range(5))
AREAS = pd.DataFrame({"stock": [f"r{n}" for n in range(5)], "area": [80, 120, 100, 90, 150]})
RUNS = simulate.run_table(Truth(1.5, 1e-4, 0.4, 0.3), np.random.default_rng(0), years=16, maturity=(0.3, 0.5, 0.2))
RUNS.loc[6, ["spawners", "spawners_cv"]] = np.nan
CASES = {
    "drifting": (pairs(), {"productivity": "drifting"}, {"drift"}),
    "pool": (RIVERS, {"rivers": AREAS}, {"phi", "log_sigma_mean", "memory_sd", *LINES}),
    "state space": (RUNS, {}, {"phi", "spawners", "harvest", "run", "recruits", "maturity", "steadiness"}),
    "pool without areas": (RIVERS, {"pool": True, "curve": "hockey-stick"}, LINES),
}


@pytest.mark.parametrize("case", CASES)
def test_the_model_has_its_variables_and_observations_and_no_potential(case):
    table, options, further = CASES[case]
    model = recruitment.build_model(table, **options)
    assert RELEASED | further <= set(model.named_vars) and not model.potentials
    assert {rv.name for rv in model.observed_RVs} == ({"counts", "ages"} if table is RUNS else {"broods"})


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("case", ["drifting", "pool", "state space"])
def test_the_two_forms_agree(case):
    import pymc as pm

    table, options, _ = CASES[case]
    tuned = recruitment.fit(table, **options).posterior
    with recruitment.build_model(table, **options) as model:
        effort = {"draws": 1500, "target_accept": 0.95} if case == "drifting" else {"draws": 1000, "tune": 500}
        trace = pm.sample(chains=4, nuts_sampler="nutpie", random_seed=1, progressbar=False, **effort)
        for name in {"log_alpha", "beta", "sigma", "phi", "drift", "spawners", "maturity", "steadiness"} & set(tuned):
            ours, theirs = (draws[name].to_numpy() for draws in (trace.posterior, tuned))
            ours, theirs = (draws.reshape(draws.shape[0] * draws.shape[1], -1) for draws in (ours, theirs))
            gaps = np.subtract(*(np.quantile(draws, [0.25, 0.5, 0.75], axis=0) for draws in (ours, theirs)))
            assert abs(gaps / theirs.std(axis=0)).max() < 0.25, name

        if case != "pool":
            observed = model.observed_RVs[0].name
            few = trace.isel(draw=slice(50))
            repeats = pm.sample_posterior_predictive(few, random_seed=1, progressbar=False).posterior_predictive
            low, high = np.quantile(repeats[observed], [0.025, 0.975], axis=(0, 1))
            seen = trace.observed_data[observed].to_numpy()
            assert ((low < seen) & (seen < high)).mean() > 0.85
            loo = import_arviz().loo(pm.compute_log_likelihood(few, progressbar=False), var_name=observed)
            assert np.isfinite(loo.elpd if hasattr(loo, "elpd") else loo.elpd_loo)
