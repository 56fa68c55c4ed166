"""The age-structured state-space model as its equations read. `build_model` returns it.

    ln recruits[brood]   follows the curve of plain.py, from that year's true spawners
    maturity[brood]      ~ Dirichlet(steadiness * mean maturity)
    run[year, age]       = recruits[year - age] * maturity[year - age, age]
    harvest, spawners    = run * rate, run * (1 - rate)
    counts               ~ log-normal around the truth;  ages ~ multinomial

`fit` samples the same posterior in the form of `tuned_state_space.py`.
"""

from typing import Any

import numpy as np
import pymc as pm
import pytensor.tensor as pt

from salmon_bayes.recruitment.input.runs import COUNTS, Counts
from salmon_bayes.recruitment.model.plain import Curve, curve_of, expected_log_ratio
from salmon_bayes.recruitment.model.priors import MOST_STEADINESS
from salmon_bayes.recruitment.model.rough import returns_by_brood, rough_of, rough_series
from salmon_bayes.recruitment.model.series import Form


def model(name: str, counts: Counts, form: Form) -> pm.Model:
    years, ages, rough = counts.values.index, counts.aged.columns, rough_of(counts)
    series, rough_returns = rough_series(counts, rough), returns_by_brood(rough, counts.lags)
    early, spawned = counts.lags[-1], len(series)  # the broods from before the first count, and those since
    brood_of = np.arange(len(years))[:, None] + early - counts.lags  # (year, age)

    def run_by_age(log_recruits: Any, maturity: Any) -> Any:
        return pt.exp(log_recruits)[brood_of] * maturity[brood_of, np.arange(len(ages))]

    def log_density_of_recruits(log_recruits: Any, maturity: Any, rate: Any, *parameters: Any) -> Any:
        """Each brood depends on the spawners that earlier broods left, so all are one variable."""
        spawners = (run_by_age(log_recruits, maturity).sum(axis=1) * (1 - rate))[:spawned]
        curve, log_ratio = Curve(*parameters), log_recruits[early:] - pt.log(spawners)
        on_the_curve = pm.Normal.dist(expected_log_ratio(form.curve, curve, spawners, log_ratio), curve.sd)
        before_the_counts = pm.Normal.dist(rough.early_log_run, form.priors["early_recruits_sd"])
        return pm.logp(before_the_counts, log_recruits[:early]).sum() + pm.logp(on_the_curve, log_ratio).sum()

    with pm.Model(coords={"stock": [name], "year": years, "brood": years[:spawned], "age": ages}) as built:
        maturity = _maturity(form, rough_returns)
        logit_rate = pm.Logistic("logit_rate", *rough.rate_prior, dims="year")
        rate = pm.Deterministic("harvest_rate", pm.math.invlogit(logit_rate), dims="year")
        log_recruits = pm.CustomDist(
            "log_recruits",
            maturity,
            rate,
            *curve_of([series], form),
            logp=log_density_of_recruits,
            support_point=lambda *_: pt.as_tensor(np.log(rough_returns.sum(axis=1))),
            signature="(b,a),(y),(s),(s),(s),(s)->(b)",
        )
        pm.Deterministic("recruits", pt.exp(log_recruits[early:]), dims="brood")
        by_age = run_by_age(log_recruits, maturity)
        run = pm.Deterministic("run", by_age.sum(axis=1), dims="year")
        harvest = pm.Deterministic("harvest", run * rate, dims="year")
        spawners = pm.Deterministic("spawners", run - harvest, dims="year")
        _observe(counts, {"spawners": spawners, "harvest": harvest, "run": run}, by_age / run[:, None])
    return built


def _maturity(form: Form, rough_returns: np.ndarray) -> Any:
    """(brood, age): the share of each brood that returns at each age."""
    broods, ages = rough_returns.shape
    if ages == 1:
        return pt.ones((broods, 1))
    mean = pm.Dirichlet("maturity", np.ones(ages), dims="age")
    prior = np.log(form.priors["typical_steadiness"]), form.priors["log_steadiness_sd"]
    unbounded = pm.LogNormal("unbounded_steadiness", *prior)
    steadiness = pm.Deterministic("steadiness", 1 / (1 / unbounded + 1 / MOST_STEADINESS))
    return pm.Dirichlet("maturity_of_brood", steadiness * mean, shape=(broods, ages))


def _observe(counts: Counts, truths: dict[str, Any], age_shares: Any) -> None:
    """`counts` has the log of each count that was made, year by year. `ages` is rounded to whole fish."""
    counted, sds = (table[list(COUNTS)].to_numpy() for table in (counts.values, counts.log_sds))
    made = np.nonzero(np.isfinite(counted * sds))
    true = pt.stack([truths[name] for name in COUNTS], axis=1)
    pm.Normal("counts", pt.log(true[made]), sds[made], observed=np.log(counted[made]))
    aged = counts.aged.to_numpy().round().astype(int)
    if aged.shape[1] > 1:
        sampled = np.flatnonzero(aged.sum(axis=1))
        pm.Multinomial("ages", aged[sampled].sum(axis=1), age_shares[sampled], observed=aged[sampled])
