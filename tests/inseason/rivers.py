"""Simulated rivers, and ways to damage their counts."""

from functools import cache

import numpy as np
import pandas as pd

from salmon_bayes import inseason
from salmon_bayes.forecast.model.student import REPORTED
from salmon_bayes.inference.priors import resolve
from salmon_bayes.inseason.input.seasons import seasons_of
from salmon_bayes.inseason.model.outlook import Outlooks
from salmon_bayes.inseason.model.priors import PRIORS
from salmon_bayes.inseason.simulate import Truth, seasons
from salmon_bayes.results.estimates import QUANTILES as ALL_QUANTILES

QUANTILES = ["q2.5", "q10", "q25", "q50", "q75", "q90", "q97.5"]
TODAY = "2012-07-03"


@cache
def _river(seed, years, truth):
    return seasons(truth, range(2013 - years, 2013), np.random.default_rng(seed))


def river(seed=1, years=8, **truth):
    """Whole seasons up to 2012. The middle of the run is about 5 July."""
    return _river(seed, years, Truth(**{"spread": 5} | truth)).copy()


def within(days, first, last):
    return days["date"].between(pd.Timestamp(first), pd.Timestamp(last))


def total(days, year, until=None):
    return days["count"][within(days, f"{year}-01-01", until or f"{year}-12-31")].sum()


def quantiles(result, name="run"):
    return np.array([result.row(name)[key] for key in QUANTILES])


@cache
def plain():
    return inseason.fit(river(), on=TODAY, goal=20_000)


def outlooks(days, **given):
    """The model alone, which is quicker than a whole result."""
    return Outlooks(seasons_of("", days.assign(harvest=np.nan), None, None), resolve(PRIORS, None), **given)


def last_season(days, date):
    """The run's quantiles on a date of the last season."""
    model = outlooks(days)
    day = model.seasons.dates(-1).tolist().index(pd.Timestamp(date).date())
    return dict(zip(ALL_QUANTILES, model.of(model.seasons.present).run[day, REPORTED], strict=True))
