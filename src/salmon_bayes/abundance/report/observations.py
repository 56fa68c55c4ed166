"""The records' likelihood and simulated repeats, for ArviZ."""

import numpy as np
import pandas as pd
from scipy.special import expit

from salmon_bayes.abundance.input.rivers import region_of
from salmon_bayes.abundance.model.solver import solve
from salmon_bayes.inference import DEFAULT_SEED
from salmon_bayes.results.observations import Observations
from salmon_bayes.results.result import Result


def observe(result: Result, rng: np.random.Generator) -> list[Observations]:
    """A result keeps only its fish. Solving again from its seed gives back the same draws of what was expected."""
    from scipy import stats  # slow to import, and `advise` does not need it

    region = region_of(pd.DataFrame(list(result.data)), result.details["counted"], result.prior_values())
    count = result.posterior.sizes["chain"] * result.posterior.sizes["draw"]
    labels, kinds, observed, likelihoods, repeats = [], [], [], [], []
    for draws in solve(region.rivers).draw(count, DEFAULT_SEED if result.seed is None else result.seed):
        river = draws.river
        for kind, fish in river.observed.items():
            cells = np.isfinite(fish)
            logs, fish = draws.expected[kind][:, cells], fish[cells].round()
            if kind == "recaptured":
                distribution = stats.binom(river["examined"][cells].round().astype(int), expit(logs))
            else:
                distribution = stats.poisson(np.exp(logs))
            labels += [f"{river.stock} {region.years[y]} {region.ages[a]} {kind}" for y, a in np.argwhere(cells)]
            kinds += [kind] * len(fish)
            observed.append(fish)
            likelihoods.append(distribution.logpmf(fish))
            repeats.append(distribution.rvs(logs.shape, rng))
    about = {"kind": kinds}
    return [
        Observations("fish", "record", labels, np.hstack(observed), np.hstack(likelihoods), np.hstack(repeats), about)
    ]
