"""The stock-recruitment model as its equations read, for one stock or a pool. `build_model` returns it.

    ln(recruits / spawners) = log_alpha - crowding(beta * spawners) + e

`fit` samples the same posterior in the form of `tuned.py`, which is faster and far harder to read.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pymc as pm
import pytensor.tensor as pt

from salmon_bayes.inference.guiding import guided_normal, pooled, spread
from salmon_bayes.recruitment.model.curves import AUTOCORRELATED, BEVERTON_HOLT, DRIFTING, RICKER
from salmon_bayes.recruitment.model.series import Form, Pool, Series

STOCK = ("stock",)


class Curve(NamedTuple):
    """By brood. `carried` is the share of the last brood's residual that lasts into this one."""

    log_alpha: Any
    beta: Any
    carried: Any
    sd: Any


def crowding(curve: str, density: Any) -> Any:
    if curve == RICKER:
        return density
    if curve == BEVERTON_HOLT:
        return pt.log1p(density)
    return pt.log(pt.maximum(density, 1))  # the hockey stick


def expected_log_ratio(name: str, curve: Curve, spawners: Any, log_ratio: Any) -> Any:
    """Of each brood's recruits to its spawners, given the brood before."""
    on_the_curve = curve.log_alpha - crowding(name, curve.beta * spawners)
    residuals = log_ratio - on_the_curve
    return on_the_curve + curve.carried * pt.concatenate([pt.zeros(1), residuals[:-1]])


def model(names: Sequence[str], series: Sequence[Series], form: Form, pool: Pool | None = None) -> pm.Model:
    spawners = np.concatenate([np.exp(own.log_spawners) * own.most_spawners for own in series])
    log_ratio = np.concatenate([own.log_ratio for own in series])
    with pm.Model(coords={"stock": names, "brood": range(len(spawners))}) as built:
        curve = curve_of(series, form, pool)
        expected = expected_log_ratio(form.curve, curve, spawners, log_ratio)
        pm.Normal("broods", expected, curve.sd, observed=log_ratio, dims="brood")
    return built


def curve_of(series: Sequence[Series], form: Form, pool: Pool | None = None) -> Curve:
    """`log_bend` is ln(1 / beta) over the stock's most spawners. `memory` is atanh(phi), or ln(drift / sigma)."""
    if pool is None:
        priors = form.normal_priors(series[0].most_spawners)
        log_alpha = pm.Normal("log_alpha", *priors["log_alpha"], dims=STOCK)
        log_bend = pm.Normal("log_bend", *priors["log_bend"], dims=STOCK)
        log_sigma = pm.Normal("log_sigma", *priors["log_sigma"], dims=STOCK)
        memory = pm.Normal("memory", *priors["memory"], dims=STOCK)
    else:
        log_alpha, log_bend, log_sigma, memory = _among_rivers(series, form, pool)
    most_spawners = np.array([own.most_spawners for own in series])
    beta = pm.Deterministic("beta", pt.exp(-log_bend) / most_spawners, dims=STOCK)
    sigma = pm.Deterministic("sigma", pt.exp(log_sigma), dims=STOCK)

    stock = np.repeat(range(len(series)), [len(own) for own in series])
    gap = np.concatenate([np.diff(own.steps, prepend=own.steps[0]) for own in series])  # 0 for a stock's first brood
    if form.productivity == DRIFTING:
        drift = pm.Deterministic("drift", sigma * pt.exp(memory), dims=STOCK)
        walk = pt.cumsum(drift[stock] * np.sqrt(gap) * pm.Normal("steps", dims="brood"))
        last_brood = np.cumsum([len(own) for own in series])[stock] - 1  # whose productivity log_alpha is
        return Curve(log_alpha[stock] + walk - walk[last_brood], beta[stock], pt.zeros(len(gap)), sigma[stock])
    phi = pm.Deterministic("phi", pt.tanh(memory) if form.productivity == AUTOCORRELATED else 0 * memory, dims=STOCK)
    carried = (gap > 0) * phi[stock] ** np.maximum(gap, 1)
    sd = sigma[stock] * pt.sqrt((1 - carried**2) / (1 - phi[stock] ** 2))
    return Curve(log_alpha[stock], beta[stock], carried, sd)


def _among_rivers(series: Sequence[Series], form: Form, pool: Pool) -> tuple[Any, Any, Any, Any]:
    """log_alpha and ln(capacity / area) vary among the rivers, around lines in the covariates."""
    terms = np.column_stack([np.ones(len(series)), pool.covariates])
    pm.modelcontext(None).add_coord("term", range(terms.shape[1]))
    line_priors = pool.line_priors(series, form, terms.shape[1])

    def around_a_line(name: str) -> Any:
        line = pm.Normal(f"{name}_line", *line_priors[name], dims="term")
        return guided_normal(name, terms @ line, spread(f"{name}_sd", form.priors["river_sd_scale"]), STOCK, None)

    log_alpha = around_a_line("log_alpha")
    if pool.areas is None:  # capacity is not pooled, so its line only describes the rivers
        log_bend = pm.Normal("log_bend", *form.bend_prior(), dims=STOCK)
        line = pm.Deterministic("log_capacity_line", np.linalg.pinv(terms) @ log_bend, dims="term")
        pm.Deterministic("log_capacity_sd", pt.sqrt(((log_bend - terms @ line) ** 2).sum() / np.subtract(*terms.shape)))
    else:
        log_capacity = around_a_line("log_capacity") + pool.log_areas(series)
        log_bend = log_capacity - log_alpha if pool.has_ceiling(form.curve) else log_capacity
        log_bend = pm.Deterministic("log_bend", log_bend, dims=STOCK)
    priors, scale = form.normal_priors(), form.priors["scatter_sd_scale"]
    log_sigma, memory = (pooled(name, priors[name], scale, STOCK, None) for name in ("log_sigma", "memory"))
    return log_alpha, log_bend, log_sigma, memory
