import numpy as np
import pytest
import xarray as xr
from numpy.testing import assert_allclose
from scipy.signal import lfilter

from salmon_bayes.inference.compat import import_arviz
from salmon_bayes.inference.convergence import convergence
from salmon_bayes.inference.diagnostics import Diagnostics, diagnose, with_sampler_checks, worst

NOISE = np.random.default_rng(0).normal(size=(4, 1000))


def chains(**variables):
    return xr.Dataset({name: (("chain", "draw"), values) for name, values in variables.items()})


def remembering(memory):
    return lfilter([1], [1, -memory], NOISE)


@pytest.mark.parametrize("length", [1000, 333, 20])
def test_r_hat_and_effective_sizes_equal_those_of_arviz(length):
    arviz = import_arviz()
    draws = chains(
        independent=NOISE,
        slow=remembering(0.95),
        alternating=remembering(-0.7),
        wandering=NOISE.cumsum(axis=1),
        apart=NOISE + np.arange(4)[:, None],
        wider=NOISE * np.arange(1, 5)[:, None],
        skewed=np.exp(3 * NOISE),
        tied=remembering(0.5).round(),
    ).isel(draw=slice(length))
    ours = convergence(draws)
    assert_allclose(ours["r_hat"], arviz.rhat(draws, method="rank").to_dataarray(), rtol=1e-6)
    assert_allclose(ours["ess_bulk"], arviz.ess(draws, method="bulk").to_dataarray(), rtol=1e-6)
    assert_allclose(ours["ess_tail"], arviz.ess(draws, method="tail", prob=(0.05, 0.95)).to_dataarray(), rtol=1e-6)


def test_diagnostics_catch_each_kind_of_failure():
    assert diagnose(chains(x=NOISE), 0).passed
    assert not diagnose(chains(x=NOISE), 1).passed
    assert diagnose(chains(x=NOISE + np.arange(4)[:, None]), 0).max_r_hat > 1.1
    assert diagnose(chains(x=NOISE.cumsum(axis=1)), 0).min_ess_bulk < 400
    assert not diagnose(chains(x=NOISE * 0), 0).passed


@pytest.mark.parametrize("value", [np.inf, -np.inf, np.nan])
def test_one_draw_that_is_not_finite_fails(value):
    spoiled = NOISE.copy()
    spoiled[2, 7] = value
    diagnostics = diagnose(chains(good=NOISE, spoiled=spoiled), 0)
    assert not diagnostics.passed
    assert "not finite" in str(diagnostics)


def test_low_bfmi_and_deep_trees_fail():
    good, never = diagnose(chains(x=NOISE), 0), np.zeros(NOISE.shape, dtype=bool)
    assert with_sampler_checks(good, chains(energy=NOISE, reached_max_treedepth=never)).passed

    sticky = with_sampler_checks(good, chains(energy=remembering(0.9), reached_max_treedepth=never))
    assert sticky.min_bfmi == pytest.approx(2 * (1 - 0.9), rel=0.3)
    deep = with_sampler_checks(good, chains(energy=NOISE, reached_max_treedepth=NOISE > 1))
    for failed, word in ((sticky, "BFMI"), (deep, "tree depth")):
        together = worst([Diagnostics(1.0, 900, 900, 0), failed])
        assert not together.passed
        assert word in str(together)


def test_the_worst_parameter_is_named_and_kept():
    slow = remembering(0.95)
    posterior = chains(constant=NOISE * 0, x=NOISE).assign(
        slope=xr.DataArray(np.stack([NOISE, slow], axis=2), {"group": ["north", "south"]}, ("chain", "draw", "group"))
    )
    together = worst([diagnose(chains(x=NOISE), 0), diagnose(posterior, 0)])
    assert together.worst_parameter == "slope[south]"
    assert (together.worst_draws == slow).all()
