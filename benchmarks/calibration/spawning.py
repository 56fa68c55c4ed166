"""Calibration of the year-to-year model."""

import numpy as np
import pandas as pd
from scipy.special import expit

from benchmarks.calibration.harness import Case
from salmon_bayes.inference.priors import resolve
from salmon_bayes.spawning.river import priors as spawning_priors
from salmon_bayes.spawning.river import variation


def year_to_year(rng, wrong):
    """Two groups over 13 years, as for the Miramichi. Wrong: samples are taken as nine times their size."""
    is_length = np.array([True, False, False, True, False])
    truth = {
        "yearly_mean": rng.normal(is_length * np.log(60), np.where(is_length, 0.5, 1.5)),
        "yearly_sd": abs(rng.normal(0, np.where(is_length, 0.05, 0.75))),
    }
    yearly = truth["yearly"] = rng.normal(truth["yearly_mean"][:, None], truth["yearly_sd"][:, None], (5, 13))
    small, claimed, rows = rng.binomial(200, expit(yearly[2])), 9 if wrong else 1, []
    for group, count, length, females in (("1SW", small, *yearly[:2]), ("MSW", 200 - small, *yearly[3:])):
        n = rng.integers(10, 100, 13)
        sizes = {"count": count, "measured": n, "sexed": n, "females": rng.binomial(n, expit(females))}
        own = {"year": range(13), "group": group, "length": rng.lognormal(length, 0.06 / np.sqrt(n))}
        rows.append(pd.DataFrame(own | {name: claimed * size for name, size in sizes.items()}))
    samples = pd.concat(rows).set_index(["year", "group"])
    return variation.blueprint_of(samples, ["1SW", "MSW"], resolve(spawning_priors.PRIORS, None), None), truth


CASES = [Case(year_to_year, slow=True, tested_on=20)]
