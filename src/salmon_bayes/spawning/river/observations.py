"""The yearly samples, for ArviZ's model checks."""

import numpy as np
from scipy.special import expit, gammaln, log_expit

from salmon_bayes.inference.draws import flat
from salmon_bayes.results.estimates import Row
from salmon_bayes.results.observations import NoObservations, Observations
from salmon_bayes.results.result import Result
from salmon_bayes.spawning.river.variation import simulated


def observe(result: Result, rng: np.random.Generator) -> list[Observations]:
    """One variable for all the samples: each is the log of a mean length in cm, or a share."""
    rows = result.details.get("observations")
    if not rows or not result.model_draws:
        raise NoObservations("They need the fit to one river's [samples], and this result holds none.")
    columns = []
    for row in rows:
        yearly = flat(result.model_draws["yearly"].sel(series=row["series"], year=row["year"]))
        if "precision" in row:
            observed, repeats = np.log(row["observed"]), np.log(simulated(row, np.exp(yearly), rng))
            log_likelihood = (np.log(row["precision"] / (2 * np.pi)) - row["precision"] * (observed - yearly) ** 2) / 2
        else:
            observed, repeats = row["observed"], simulated(row, expit(yearly), rng)
            log_likelihood = _binomial(row, yearly)
        columns.append((observed, log_likelihood, repeats))
    observed, log_likelihood, repeats = (np.transpose(column) for column in zip(*columns, strict=True))
    points = [f"{row['series']}, {row['year']}" for row in rows]
    about = {f"sample_{key}": [row[key] for row in rows] for key in ("series", "year")}
    return [Observations("samples", "yearly_sample", points, observed, log_likelihood, repeats, about)]


def _binomial(row: Row, logit: np.ndarray) -> np.ndarray:
    """Written out, because a weighted share need not be a whole number of fish."""
    hits, misses = row["trials"] * row["observed"], row["trials"] * (1 - row["observed"])
    ways = gammaln(row["trials"] + 1) - gammaln(hits + 1) - gammaln(misses + 1)
    return ways + hits * log_expit(logit) + misses * log_expit(-logit)
