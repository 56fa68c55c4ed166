"""Calibration of the recruitment models.

The priors on capacity and on early broods are scaled to the data. Calibration needs priors that are fixed
before the data, so each case puts those in their place.
"""

from dataclasses import replace

import numpy as np
import pandas as pd

from benchmarks.calibration.harness import Case, with_data
from salmon_bayes.inference.priors import resolve
from salmon_bayes.recruitment import simulate
from salmon_bayes.recruitment.input.runs import Counts
from salmon_bayes.recruitment.model import priors, sampling, tuned_arrays, tuned_state_arrays
from salmon_bayes.recruitment.model.curves import AUTOCORRELATED, BEVERTON_HOLT, CURVES, DRIFTING, HOCKEY_STICK, RICKER
from salmon_bayes.recruitment.model.series import Form, Pool, series_of

# Narrower than the defaults, so that simulated stocks neither vanish nor explode.
NARROW = {"log_alpha_sd": 0.4, "typical_sigma": 0.4, "log_sigma_sd": 0.3, "phi_sd": 0.5, "log_capacity_sd": 0.5}
NARROW |= {"river_sd_scale": 0.4, "scatter_sd_scale": 0.2, "pooled_capacity_sd": 0.4, "slope_sd": 0.3}
NARROW |= {"log_steadiness_sd": 0.5, "early_recruits_sd": 0.5}
BENDS = {RICKER: 0.6, BEVERTON_HOLT: 0.35, HOCKEY_STICK: 0.4}  # within the data, so that the curve's shape is tested
YEARS = np.delete(np.arange(22), [4, 5, 13])


def form_of(curve, productivity=AUTOCORRELATED):
    return Form(curve, productivity, resolve(priors.every(curve), NARROW | {"capacity_ratio": BENDS[curve]}))


def truth_of(form, drawn):
    sigma = np.exp(drawn["log_sigma"])
    timing = (
        {"drift": sigma * np.exp(drawn["memory"])}
        if form.productivity == DRIFTING
        else {"phi": np.tanh(drawn["memory"])}
    )
    return {"log_alpha": drawn["log_alpha"], "beta": np.exp(-drawn["log_bend"]), "sigma": sigma, **timing}


def from_the_prior(form, rng):
    return truth_of(form, {name: rng.normal(*prior) for name, prior in form.normal_priors().items()})


def broods(form, truth, rng, wrong, years=YEARS):
    """The most spawners are 1, as the prior on capacity takes them to be."""
    spawners = rng.uniform(0.05, 1, len(years))
    table = simulate.pairs(simulate.Truth(**truth, curve=form.curve), years, spawners / spawners.max(), rng)
    series = series_of(table)
    return replace(series, log_spawners=np.roll(series.log_spawners, 1)) if wrong else series


def recruitment(rng, wrong, productivity=AUTOCORRELATED):
    """Any of the three curves. Wrong: the spawners are those of the brood before."""
    form = form_of(rng.choice(CURVES), productivity)
    truth = from_the_prior(form, rng)
    return tuned_arrays.one_stock("a", broods(form, truth, rng, wrong), form), truth


def drifting_recruitment(rng, wrong):
    return recruitment(rng, wrong, DRIFTING)


def pooled_recruitment(rng, wrong, curve=RICKER, productivity=AUTOCORRELATED, rivers=6):
    form = form_of(curve, productivity)
    areas, covariate = rng.lognormal(0, 0.3, rivers), np.linspace(-1.4, 1.4, rivers)
    pool = Pool(list(range(rivers)), covariate[:, None], areas / np.exp(np.log(areas).mean()))
    normal, values, ceiling = form.normal_priors(), form.priors, pool.has_ceiling(form.curve)
    normal["log_capacity"] = normal["log_bend"][0] + ceiling * normal["log_alpha"][0], values["pooled_capacity_sd"]
    shared, drawn = {}, {}
    for name in ("log_alpha", "log_capacity"):
        line = shared[f"{name}_line"] = np.array([rng.normal(*normal[name]), rng.normal(0, values["slope_sd"])])
        sd = shared[f"{name}_sd"] = abs(rng.normal(0, values["river_sd_scale"]))
        drawn[name] = rng.normal(line[0] + line[1] * covariate, sd)
    for name in ("log_sigma", "memory"):
        mean = shared[f"{name}_mean"] = rng.normal(*normal[name])
        sd = shared[f"{name}_sd"] = abs(rng.normal(0, values["scatter_sd_scale"]))
        drawn[name] = rng.normal(mean, sd, rivers)
    drawn["log_bend"] = drawn["log_capacity"] + np.log(pool.areas) - ceiling * drawn["log_alpha"]
    truth = truth_of(form, drawn)
    series = [broods(form, own, rng, wrong, YEARS[:10]) for own in pd.DataFrame(truth).to_dict("records")]
    return tuned_arrays.many_stocks(series, pool, form), truth | shared


def pooled_beverton_holt(rng, wrong):
    return pooled_recruitment(rng, wrong, BEVERTON_HOLT)


def pooled_hockey_stick(rng, wrong):
    return pooled_recruitment(rng, wrong, HOCKEY_STICK)


def pooled_drifting(rng, wrong):
    return pooled_recruitment(rng, wrong, productivity=DRIFTING)


def state_space(rng, wrong, ages=(3, 4, 5, 6), years=16, curve=RICKER, productivity=AUTOCORRELATED):
    """With a missing count and missing ages. Wrong: the spawners are taken as counted four times as well."""
    form = form_of(curve, productivity)
    truth, values = from_the_prior(form, rng), form.priors
    steadiness = 1 / (
        1 / rng.lognormal(np.log(values["typical_steadiness"]), values["log_steadiness_sd"])
        + 1 / priors.MOST_STEADINESS
    )
    maturity = rng.dirichlet(np.ones(len(ages)))
    shares = np.maximum(rng.dirichlet(steadiness * maturity, years + max(ages)), 1e-300)
    early = rng.lognormal(0, values["early_recruits_sd"], max(ages))
    true, by_age = simulate.runs(
        simulate.Truth(**truth, curve=curve), early, rng.uniform(size=years), ages, shares, rng
    )

    log_sds = pd.DataFrame({"spawners": 0.3, "harvest": 0.1, "run": np.nan}, index=range(years))
    log_sds.loc[5, "spawners"] = np.nan
    counted = true.assign(run=np.nan) * np.exp(log_sds * rng.normal(size=log_sds.shape))
    aged = pd.DataFrame(rng.multinomial(100, by_age / by_age.sum(axis=1, keepdims=True)), columns=ages)
    aged.loc[8] = 0
    counts = Counts(counted, log_sds / [4 if wrong else 1, 1, 1], aged)
    blueprint = tuned_state_arrays.state_space("a", counts, form)
    shift = np.array([np.log(blueprint.data["most_spawners"][0]), 0])
    fixed = {
        "log_bend_prior": blueprint.data["log_bend_prior"] - shift,
        "early_prior": np.array([0, values["early_recruits_sd"]]) - shift,
        "rate_prior": np.ones_like(blueprint.data["rate_prior"]) * [[0], [1]],
    }
    truth |= {"spawners": true["spawners"].to_numpy(), "harvest": true["harvest"].to_numpy()}
    return with_data(blueprint, **fixed), truth | ({"maturity": maturity, "steadiness": steadiness} if ages[1:] else {})


def pink_state_space(rng, wrong):
    return state_space(rng, wrong, ages=(2,))


def levelling_state_space(rng, wrong):
    return state_space(rng, wrong, curve=rng.choice([BEVERTON_HOLT, HOCKEY_STICK]))


def drifting_state_space(rng, wrong):
    return state_space(rng, wrong, productivity=DRIFTING)


SHORT = {"tune": 200}
CASES = [
    Case(recruitment, settings=sampling.SEPARATE | SHORT),
    Case(pooled_recruitment, slow=True, tested_on=20, settings=sampling.POOLED | SHORT),
    Case(state_space, slow=True, tested_on=20, settings=sampling.STATE_SPACE | SHORT),
]
# These take long, mostly to compile, so only `python -m benchmarks.recruitment calibration` runs them.
FURTHER_CASES = [
    Case(drifting_recruitment, settings=sampling.SEPARATE | SHORT),
    Case(pink_state_space, settings=sampling.STATE_SPACE | SHORT),
    Case(levelling_state_space, settings=sampling.STATE_SPACE | SHORT),
    Case(drifting_state_space, settings=sampling.STATE_SPACE | SHORT),
    Case(pooled_beverton_holt, settings=sampling.POOLED | SHORT),
    Case(pooled_hockey_stick, settings=sampling.POOLED | SHORT),
    Case(pooled_drifting, settings=sampling.POOLED | SHORT),
]
