"""Fitting simulated sets, and testing the ranks of their true values."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np
from scipy import stats

from salmon_bayes.inference.draws import flat
from salmon_bayes.inference.sampling import draw

DRAWS, THINNING = 200, 4
THRESHOLD = 0.01


@dataclass(frozen=True)
class Case:
    """`simulate(rng, wrong)` gives a blueprint, and the true values by their names in the posterior.

    `derive(posterior, rng)` adds any that the model lacks. `settings` go to the sampler. A `slow` case is
    left out of the default tests.
    """

    simulate: Callable
    slow: bool = False
    derive: Callable | None = None
    settings: dict = field(default_factory=dict)

    @property
    def name(self):
        return self.simulate.__name__


def with_data(blueprint, **changes):
    return replace(blueprint, data={**blueprint.data, **changes})


def ranks(case, sets, wrong=False):
    """Each true value's place among its posterior draws, from 0 to 1: (set, parameter). Also the divergences."""
    places, divergences = [], 0
    for number in range(sets):
        rng = np.random.default_rng([7, number])
        blueprint, truth = case.simulate(rng, wrong)
        posterior, sampler = draw(blueprint, number, DRAWS, **case.settings)
        if case.derive:
            posterior = case.derive(posterior, rng)
        below = np.concatenate(
            [(flat(posterior[name])[::THINNING] < truth[name]).sum(axis=0).ravel() for name in truth]
        )
        places.append((below + rng.random(below.size)) / (4 * DRAWS // THINNING + 1))
        divergences += int(sampler["diverging"].sum())
    return np.array(places), divergences


def uniformity(places):
    """The smallest p-value over parameters and two tests (any shift; too many in the tails), times their number."""
    tails = stats.binom.sf((abs(places - 0.5) > 0.45).sum(axis=0) - 1, len(places), 0.1)
    shifts = stats.kstest(places, "uniform", axis=0).pvalue
    return min(1, 2 * places.shape[1] * min(tails.min(), shifts.min()))


def coverage(places):
    return (abs(places - 0.5) < 0.45).mean()
