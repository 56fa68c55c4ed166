"""What every result with observations must let ArviZ do, under either generation."""

import warnings

import numpy as np
from matplotlib import pyplot

import salmon_bayes
from salmon_bayes.inference.compat import import_arviz


def check_arviz(result, folder):
    """Runs ArviZ's checks on the result as reloaded from a file. Returns its leave-one-out score."""
    arviz, fresh = import_arviz(), result.to_arviz()
    reloaded = salmon_bayes.load(result.save(folder / "result.nc"))
    fit, older = reloaded.to_arviz(), arviz.__version__.startswith("0.")
    (name,) = fit.log_likelihood.data_vars
    for group in ("log_likelihood", "posterior_predictive", "observed_data"):
        assert fit[group][name].equals(fresh[group][name])
        assert np.isfinite(fit[group][name]).all()
    observed, simulated = fit.observed_data[name], fit.posterior_predictive[name]
    assert simulated.shape == (fit.posterior.sizes["chain"], fit.posterior.sizes["draw"], *observed.shape)
    low, high = np.quantile(simulated, [0.025, 0.975], axis=(0, 1))
    assert ((low <= observed) & (observed <= high)).mean() > 0.8

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of high Pareto k, where observations are few
        loo = arviz.loo(fit)
        arviz.plot_ppc(fit, num_pp_samples=10) if older else arviz.plot_ppc_dist(fit, num_samples=10)
        if result.sample_stats:
            arviz.plot_energy(fit)
            bfmi = arviz.bfmi(fit) if older else arviz.bfmi(fit)["energy"]
            assert float(bfmi.min()) > 0.99 * result.diagnostics.min_bfmi
            assert reloaded.plot("ranks").axes[0].has_data()
            if not older:
                _, found = arviz.diagnose(fit, show_diagnostics=False, return_diagnostics=True)
                assert {"divergent", "treedepth", "bfmi"} <= set(found)
    pyplot.close("all")
    return loo.elpd_loo if older else loo.elpd
