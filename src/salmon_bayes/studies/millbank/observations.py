"""The likelihood and simulated counts of the paper's preferred regression, for ArviZ."""

import numpy as np

from salmon_bayes.inference.draws import flat
from salmon_bayes.results.observations import Observations
from salmon_bayes.results.result import Result
from salmon_bayes.studies.millbank import replica
from salmon_bayes.studies.millbank.report import PREFERRED

PREFERRED_CASE = 3


def observe(result: Result, rng: np.random.Generator) -> list[Observations]:
    predictors, response, counted = replica.case_data(PREFERRED_CASE)
    posterior = result.posterior.sel(model=PREFERRED)
    coefficients, sigma = flat(posterior["coefficient"]), flat(posterior["sigma"])[:, None]
    expected = coefficients[:, :1] + coefficients[:, 1:] @ predictors[counted].T
    density = -0.5 * ((response[counted] - expected) / sigma) ** 2 - np.log(sigma * np.sqrt(2 * np.pi))
    years = [row["year"] for row in result.details["check"] if row["fitted"]]
    return [Observations("log10_salmon", "fitted_year", years, response[counted], density, rng.normal(expected, sigma))]
