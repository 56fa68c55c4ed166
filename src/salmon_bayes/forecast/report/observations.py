"""The counts, as ArviZ checks them: each main age under its leading regression, year by year given the years before."""

import numpy as np
import pandas as pd

from salmon_bayes.forecast.input.series import stock_from_rows
from salmon_bayes.forecast.model.hindcasts import Hindcasts
from salmon_bayes.forecast.model.kalman import Component
from salmon_bayes.forecast.model.members import BASELINES
from salmon_bayes.forecast.model.priors import PRIORS
from salmon_bayes.forecast.model.shares import main_ages
from salmon_bayes.forecast.model.whitening import Whitened, whitened
from salmon_bayes.inference.priors import resolve
from salmon_bayes.reading.returns import TOTAL
from salmon_bayes.results.estimates import distinct
from salmon_bayes.results.observations import NoObservations, Observations
from salmon_bayes.results.result import Result


def observe(result: Result, rng: np.random.Generator) -> list[Observations]:
    """The parameters are drawn afresh from their exact posterior, since a forecast keeps only its returns."""
    model, priors = result.details["model"], resolve(PRIORS, result.prior_values())
    model = dict(zip(BASELINES, ("sibling", "level"), strict=True)).get(model, model)
    size = result.posterior.sizes["chain"] * result.posterior.sizes["draw"]
    points, observed, means, sds = [], [], [], []
    for name in distinct(result.estimates, "stock"):
        estimates = result.rows("returns", stock=name)
        rows = [row for row in (*result.data, *result.details.get("brood_counts", ())) if row["stock"] == name]
        stock = stock_from_rows(rows, estimates[0]["year"], result.details["covariates"])
        medians = {row["age"]: row["q50"] for row in estimates}
        hindcasts = Hindcasts(stock, [age for age in medians if age != TOTAL] or [TOTAL], priors)
        for age in main_ages(medians):
            record = hindcasts.record(age, model)
            weights = record.weights(model)[-1]
            if not weights.any():
                continue
            component = record.components[int(weights.argmax())]
            regression = whitened(component, record.scale.logs)
            coefficients, sigma = _parameters(regression, component, size, rng)
            errors = (regression.logs - coefficients @ regression.predictors.T) * regression.spread
            points += [(name, age, stock.first_year + row) for row in regression.rows.tolist()]
            observed.append(record.scale.logs[regression.rows])
            means.append(observed[-1] - errors)
            sds.append(np.outer(sigma, regression.spread))
    if not points:
        raise NoObservations("No age of this forecast has a regression: its counts are all zero.")
    logs, mean, sd = np.concatenate(observed), np.hstack(means), np.hstack(sds)
    log_likelihood = -0.5 * ((logs - mean) / sd) ** 2 - np.log(sd * np.sqrt(2 * np.pi))
    about = pd.DataFrame(points, columns=["count_stock", "count_age", "count_year"]).to_dict("list")
    return [Observations("log_count", "count", range(len(logs)), logs, log_likelihood, rng.normal(mean, sd), about)]


def _parameters(
    regression: Whitened, component: Component, size: int, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    """Draws of the coefficients and of sigma, which are normal and inverse gamma."""
    centre, precision = regression.coefficients()
    misfit = ((regression.logs - regression.predictors @ centre) ** 2).sum()
    misfit += ((centre - regression.prior_mean) ** 2 / regression.prior_variance).sum()
    prior = component.dynamics
    squares = prior.prior_years * prior.prior_noise + max(misfit - regression.forgotten_squares, 0)
    sigma = np.sqrt(
        squares / rng.chisquare(prior.prior_years + len(regression.rows) - regression.forgotten_years, size)
    )
    offsets = np.linalg.solve(np.linalg.cholesky(precision).T, rng.normal(size=(len(centre), size)))
    return centre + (offsets * sigma).T, sigma
