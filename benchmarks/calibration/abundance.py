"""Calibration of the runs, as `abundance` solves for them."""

import numpy as np
import pandas as pd
from scipy.special import expit

from benchmarks.calibration.harness import Case
from salmon_bayes.abundance.input.rivers import region_of
from salmon_bayes.abundance.model.effects import EFFECTS, correlation
from salmon_bayes.abundance.model.priors import PRIORS
from salmon_bayes.abundance.model.solver import solve
from salmon_bayes.inference.draws import CHAINS, dataset
from salmon_bayes.inference.priors import resolve

RIVERS, YEARS, AGES = SHAPE = (3, 12, 2)
USUAL = {
    "shared_run_level": (6, 0.5),
    "shared_catch_level": (-0.9, 0.3),
    "shared_trap_level": (0, 0.3),
}  # for the vague ones
WATCHED = [0, 4, 5, 11]  # years: counted, closed, and two with a catch alone


def fields_from(priors, rng):
    fields, steadiness = dict.fromkeys(("run", "catch", "trap", "seen"), 0), about_one(priors["river_weight"], rng, 3)
    for effect in EFFECTS:
        mean, sd = USUAL.get(effect.name, (0, priors[f"{effect.name}_sd"]))
        sd /= np.sqrt((1 if effect.fixed else about_one(priors["sd_weight"], rng)) * steadiness**effect.restless)
        pattern = correlation(effect, (YEARS, AGES), priors)
        values = rng.multivariate_normal(np.zeros(len(pattern)), pattern, 1 if effect.shared else RIVERS, method="eigh")
        fields[effect.field] += mean + sd[:, None, None] * values.reshape(-1, YEARS, AGES)
    for field in ("catch", "trap"):
        is_cut = rng.random((RIVERS, YEARS, 1)) < priors["cut_chance"]
        fields[field] -= is_cut * rng.normal(priors["cut_depth"], priors["cut_sd"], is_cut.shape)
    return fields


def about_one(weight, rng, size=None):
    return rng.gamma(weight / 2, 2 / weight, size)


def abundance(rng, wrong):
    """A counted river, one with a catch alone, and one with a trap. Wrong: the counts are taken as complete."""
    priors = resolve(PRIORS, {"run_level_sd": 0.5, "trap_level_sd": 0.5})
    fields = fields_from(priors, rng)
    river, year, age = np.indices(SHAPE)
    is_open, is_counted, has_trap = (river < 2) & (year != 4), (river == 0) & (year % 3 == 0), river == 2

    run = rng.poisson(np.exp(fields["run"]))
    killed = rng.binomial(run, expit(fields["catch"]) * is_open)
    counted = rng.binomial(run - killed, expit(np.log(0.6 / 0.4) + priors["seen_sd"] * fields["seen"]))
    trapped = rng.binomial(run, expit(fields["trap"]))
    examined = rng.binomial(trapped, 0.1)  # the model takes this as given, so it must not depend on the unseen fish
    recaptured = rng.binomial(examined, trapped / np.maximum(run, 1))
    columns = {
        "killed": (killed, river < 2),
        "released": (0, river < 2),
        "counted": (counted, is_counted),
        "seen": (1 if wrong else 0.6, is_counted),
        **dict.fromkeys(("trapped", "marked"), (trapped, has_trap)),
        "examined": (examined, has_trap),
        "recaptured": (recaptured, has_trap),
    }
    table = pd.DataFrame({name: np.where(kept, values, np.nan).ravel() for name, (values, kept) in columns.items()})
    table = table.assign(stock=river.ravel().astype(str), year=year.ravel(), age=age.ravel().astype(str))
    # A fraction of a fish breaks the ties between whole numbers.
    return region_of(table, "after", priors), {"run": jittered(run[:, WATCHED], rng)}


def jittered(fish, rng):
    return fish + rng.random(fish.shape)


def solved(region, seed, draws):
    runs = np.stack([river.run[:, WATCHED] for river in solve(region.rivers).draw(CHAINS * draws, seed)], axis=1)
    posterior = dataset({"run": (("stock", "year", "age"), jittered(runs, np.random.default_rng(seed)))}, {})
    return posterior, {"diverging": np.zeros(1)}


CASES = [Case(abundance, slow=True, tested_on=300, draw=solved)]  # enough to show a fifth of an SD of bias
