"""Calibration of the fecundity model."""

import numpy as np
import pandas as pd

from benchmarks.calibration.harness import Case
from salmon_bayes.fecundity import classical as fecundity_classical
from salmon_bayes.fecundity import design as fecundity_design
from salmon_bayes.fecundity import priors as fecundity_priors
from salmon_bayes.inference.priors import resolve


def fecundity(rng, wrong, groups=2):
    """Wrong: every fish is counted four times."""
    priors = resolve(fecundity_priors.PRIORS, {"slope_sd": 0.5, "log_eggs_sd": 0.5, "log_sigma_sd": 0.5})
    pool, truth = groups >= priors["pool_from"], {}
    for name, centre in (("slope", 2.5), ("level", np.log(5000)), ("log_sigma", np.log(0.25))):
        if pool:
            truth[f"{name}_mean"], truth[f"{name}_sd"] = rng.normal(centre, 0.5), abs(rng.normal(0, 0.5))
        truth[name] = rng.normal(truth.get(f"{name}_mean", centre), truth.get(f"{name}_sd", 0.5), groups)
    group = np.repeat(range(groups), rng.integers(5, 40, groups))
    x = rng.normal(4.2 + rng.normal(0, 0.1, groups)[group], 0.1)
    centres = pd.Series(x).groupby(group).mean().to_numpy()
    expected = truth["level"][group] + truth["slope"][group] * (x - (centres.mean() if pool else centres[group]))
    eggs = rng.lognormal(expected, np.exp(truth["log_sigma"][group]))
    fish = pd.concat([pd.DataFrame({"group": group, "length": np.exp(x), "eggs": eggs})] * (4 if wrong else 1))
    blueprint = fecundity_design.blueprint_of(fecundity_classical.lines_of_fish(fish), pool, priors)
    return fecundity_design.padded(blueprint), truth


def pooled_fecundity(rng, wrong):
    return fecundity(rng, wrong, groups=25)


CASES = [Case(fecundity), Case(pooled_fecundity, slow=True, tested_on=20)]
