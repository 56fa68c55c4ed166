"""Closed-form reference points against numerical optimisation of the curves, written out again here."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq, minimize_scalar

from salmon_bayes.recruitment.model import curves, reference_points

CURVES = {
    "ricker": lambda alpha, beta, s: alpha * s * np.exp(-beta * s),
    "beverton-holt": lambda alpha, beta, s: alpha * s / (1 + beta * s),
    "hockey-stick": lambda alpha, beta, s: alpha * min(s, 1 / beta),
}


def argmax(function, top):
    return minimize_scalar(lambda x: -function(x * top), bounds=(0, 1), options={"xatol": 1e-12}).x * top


def root(function, low, high):
    return brentq(function, low, high, xtol=high * 1e-14)


@pytest.mark.parametrize("curve", CURVES)
@given(log_alpha=st.floats(0.01, 5), log_beta=st.floats(-20, 5))
def test_points_agree_with_numerical_optimisation(curve, log_alpha, log_beta):
    alpha, beta = np.exp(log_alpha), np.exp(log_beta)

    def recruits(spawners):
        return CURVES[curve](alpha, beta, spawners)

    replacement = root(lambda s: recruits(s) / s - 1, 1e-9 / beta, 2 * alpha / beta)
    msy = argmax(lambda s: recruits(s) - s, replacement)
    peak = {"ricker": argmax(recruits, 5 / beta), "beverton-holt": 1e9 / beta, "hockey-stick": 2 / beta}[curve]
    expected = {
        "spawners_replacement": replacement,
        "spawners_msy": msy,
        "harvest_rate_msy": 1 - msy / recruits(msy),
        "spawners_gen": root(lambda s: recruits(s) - msy, 0, msy),
        "spawners_half": root(lambda s: recruits(s) - recruits(peak) / 2, 0, min(peak, 5 / beta)),
    }
    if curve != "beverton-holt":
        expected["spawners_max"] = peak if curve == "ricker" else argmax(lambda s: recruits(s) - 1e-3 * s, peak)
    found = curves.capacity_points(curve, beta) | curves.yield_points(curve, np.array(log_alpha), beta)
    assert {name: float(value) for name, value in found.items()} == pytest.approx(expected, rel=1e-4, abs=0)
    assert curves.recruits(curve, log_alpha, beta, msy) == pytest.approx(recruits(msy))


@pytest.mark.parametrize("curve", CURVES)
def test_a_stock_that_cannot_replace_itself_has_no_yield(curve):
    log_alpha, beta = np.array([-1, 0, 1.0]), np.ones(3)
    for values in curves.yield_points(curve, log_alpha, beta).values():
        assert np.isnan(values[:2]).all() and values[2] > 0
    assert not curves.share_of_largest_yield(curve, log_alpha, beta, np.linspace(0, 2, 9))[:2].any()


def test_the_profile_counts_draws_with_no_yield_as_failures():
    basis = reference_points.Basis("hockey-stick", False, 1)
    draws = {"log_alpha": np.log([3.0] * 19 + [0.5]), "beta": np.full(20, 1e-3)}
    rows, ranges = reference_points.profile("a", draws | basis.points(draws), basis)
    assert max(row["probability"] for row in rows) == 0.95
    # The yield is 2 S up to 1,000 spawners, and 3,000 - S beyond.
    assert (ranges[-1]["low"], ranges[-1]["high"]) == pytest.approx((900, 1200), abs=22)


def test_the_mean_correction_gives_the_mean_of_the_stationary_residuals():
    rng, residuals = np.random.default_rng(0), np.zeros(200_000)
    for _ in range(20):
        residuals = 0.6 * residuals + rng.normal(0, 0.5, len(residuals))
    assert curves.mean_correction(0.5, 0.6) == pytest.approx(np.log(np.exp(residuals).mean()), abs=0.005)
