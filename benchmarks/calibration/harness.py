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
    left out of the default tests. `draw` replaces NUTS, for a model that is solved another way.
    """

    simulate: Callable
    slow: bool = False
    tested_on: int = 40  # data sets
    derive: Callable | None = None
    settings: dict = field(default_factory=dict)
    draw: Callable = draw

    @property
    def name(self):
        return self.simulate.__name__


def with_data(blueprint, **changes):
    return replace(blueprint, data={**blueprint.data, **changes})


def fitted_sets(case, sets, wrong=False):
    """Thinned posterior draws (set, draw, parameter), the true values (set, parameter), and the divergences."""
    draws, truths, divergences = [], [], 0
    for number in range(sets):
        rng = np.random.default_rng([7, number])
        blueprint, truth = case.simulate(rng, wrong)
        posterior, sampler = case.draw(blueprint, number, DRAWS, **case.settings)
        if case.derive:
            posterior = case.derive(posterior, rng)
        thinned = [flat(posterior[name])[::THINNING] for name in truth]
        draws.append(np.hstack([values.reshape(len(values), -1) for values in thinned]))
        truths.append(np.hstack([np.ravel(truth[name]) for name in truth]))
        divergences += int(sampler["diverging"].sum())
    return np.array(draws), np.array(truths), divergences


def places_among(draws, truths):
    """Each true value's place among its posterior draws, from 0 to 1: (set, parameter)."""
    below = (draws < truths[:, None]).sum(axis=1)
    return (below + np.random.default_rng(7).random(below.shape)) / (draws.shape[1] + 1)


def ranks(case, sets, wrong=False):
    """The places of the true values, and the divergences."""
    draws, truths, divergences = fitted_sets(case, sets, wrong)
    return places_among(draws, truths), divergences


def stretched(draws, factor):
    """The same posteriors, made wider or narrower about their medians."""
    middle = np.median(draws, axis=1, keepdims=True)
    return middle + factor * (draws - middle)


def uniformity(places):
    """The smallest p-value over the parameters and three tests, times their number.

    The tests are for any shift, for too many values in the tails (too narrow), and for too little spread (too wide).
    """
    shifts = stats.kstest(places, "uniform", axis=0).pvalue
    narrow = stats.binom.sf((abs(places - 0.5) > 0.45).sum(axis=0) - 1, len(places), 0.1)
    wide = stats.chi2.cdf((stats.norm.ppf(places) ** 2).sum(axis=0), len(places))
    return min(1, 3 * places.shape[1] * np.min([shifts, narrow, wide]))


def coverage(places):
    return (abs(places - 0.5) < 0.45).mean()
