"""The members through their PyMC definition."""

from dataclasses import dataclass, field, replace

import numpy as np
from scipy.special import stdtrit

from salmon_bayes.forecast.model.kalman import Component
from salmon_bayes.forecast.model.student import StudentT
from salmon_bayes.forecast.model.weights import Record
from salmon_bayes.forecast.model.whitening import whitened
from salmon_bayes.inference.blueprint import Blueprint
from salmon_bayes.inference.draws import even_normals, flat, stream
from salmon_bayes.inference.padding import pad, padded_size
from salmon_bayes.inference.sampling import Sample, sample

MOST_SAMPLED = 6
YEARS, COEFFICIENTS = (100,), (6,)


def blueprint_of(component: Component, logs: np.ndarray, padded: bool = True) -> Blueprint:
    """With `padded`, arrays are filled out to round sizes, so that most files share one compiled model."""
    regression = whitened(component, logs)
    years, width = regression.predictors.shape
    coords = {"year": list(range(years)), "coefficient": list(range(width))}
    if padded:
        years, width = padded_size(years, YEARS), padded_size(width, COEFFICIENTS)

    # The guide stands for the data alone, so the prior's pull is taken back out of the posterior mean.
    centre, precision = regression.coefficients()[0], (regression.predictors**2).sum(axis=0)
    pull = (centre - regression.prior_mean) / regression.prior_variance
    rough = centre + np.divide(pull, precision, out=np.zeros_like(centre), where=precision > 1e-9)
    data = {
        "whitened": pad(regression.logs, years),
        "predictors": pad(regression.predictors, years, width),
        "counted": pad(np.ones(len(regression.rows)), years),
        "prior_mean": pad(regression.prior_mean, width),
        "prior_sd": pad(np.sqrt(regression.prior_variance), width, fill=1),
        "prior_years": component.dynamics.prior_years,
        "prior_noise": component.dynamics.prior_noise,
        "rough": pad(rough, width),
        "rough_precision": pad(precision, width),
        "forgotten_years": regression.forgotten_years,
        "forgotten_squares": regression.forgotten_squares,
        "next_predictors": pad(regression.next_predictors, width),
        "next_shift": regression.next_shift,
        "next_sd": regression.next_sd,
    }
    lengths = {"year": years, "coefficient": width}
    return Blueprint(
        "the forecast model",
        "salmon_bayes.forecast.model.pymc_member",
        "member",
        data,
        coords,
        {"guided": padded},
        padded=lengths,
    )


@dataclass(frozen=True)
class Sampler:
    """Takes the last year's forecasts from NUTS, for the components with most weight. `fits` gathers the runs."""

    model: str
    seed: int
    draws: int
    fits: dict[str, Sample] = field(default_factory=dict)

    def resample(self, stock: str, series: str, record: Record) -> Record:
        weights = record.weights(self.model)[-1]
        forecasts = StudentT(*(part.copy() for part in record.forecasts))
        for index in np.argsort(-weights, kind="stable")[: min(MOST_SAMPLED, np.count_nonzero(weights))].tolist():
            component = record.components[index]
            fitted = sample(blueprint_of(component, record.scale.logs), self.seed, self.draws)
            self.fits[f"{stock}, {series}, {component.member} ({index + 1})"] = fitted
            location, scale = (np.tile(flat(fitted.posterior[f"forecast_{part}"]), 5) for part in ("location", "scale"))
            logs = location + scale * even_normals(stream(self.seed, "forecast noise"), len(scale))
            low, median, high = np.quantile(logs, [0.1, 0.5, 0.9])
            forecasts.location[-1, index] = median
            forecasts.scale[-1, index] = (high - low) / (2 * stdtrit(forecasts.df[-1, index], 0.9))
        return replace(record, forecasts=forecasts)
