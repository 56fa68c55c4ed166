"""The paper's regression by NUTS, with normal or Student-t errors, and its leave-one-out score."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
import xarray as xr

from salmon_bayes.forecast.model.classical import least_squares
from salmon_bayes.forecast.model.student import StudentT
from salmon_bayes.inference.blueprint import Blueprint
from salmon_bayes.inference.compat import leave_one_out
from salmon_bayes.inference.diagnostics import Diagnostics
from salmon_bayes.inference.draws import CHAINS, flat
from salmon_bayes.inference.padding import pad, padded_size
from salmon_bayes.inference.priors import Prior
from salmon_bayes.inference.sampling import sample

PRIORS = (
    Prior("coefficient_sd", 10.0, "SD of each coefficient: wide, so that the few years decide."),
    Prior("log_sigma_sd", 10.0, "SD of the log of the residual scale: as wide."),
    Prior("robust_df", 3.0, "Degrees of freedom of the Student-t errors; ten years cannot estimate them.", 1, 100),
)
NORMAL_DF = 1e7
HIGHEST_PARETO_K = 0.7
DRAWS = 1500
YEAR_SIZES = (16, 64)


@dataclass(frozen=True)
class Regression:
    """`counted` marks the years that are fitted, and `used` the predictors."""

    predictors: np.ndarray
    response: np.ndarray
    counted: np.ndarray
    used: np.ndarray
    robust: bool
    priors: Mapping[str, float]

    @property
    def df(self) -> float:
        return self.priors["robust_df"] if self.robust else NORMAL_DF

    def design(self, predictors: np.ndarray) -> np.ndarray:
        centred = (predictors - self.predictors[self.counted].mean(axis=0)) * self.used
        return np.column_stack([np.ones(len(centred)), centred])

    def blueprint(self) -> Blueprint:
        design = self.design(self.predictors)
        years = padded_size(len(design), YEAR_SIZES)
        data = {
            "predictors": pad(design, years, design.shape[1]),
            "response": pad(self.response, years),
            "counted": pad(self.counted, years),
            "df": self.df,
            "prior_sd": self.priors["coefficient_sd"],
            "log_sigma_sd": self.priors["log_sigma_sd"],
            "rough": least_squares(design[self.counted, 1:], self.response[self.counted]).coefficients,
            "rough_precision": (design[self.counted] ** 2).sum(axis=0),
        }
        coords = {"coefficient": list(range(design.shape[1]))}
        return Blueprint(
            "the return regression",
            "salmon_bayes.forecast.model.pymc_regression",
            "regression",
            data,
            coords,
            {"guided": True},
        )

    def given_parameters(self, posterior: xr.Dataset, predictors: np.ndarray) -> StudentT:
        """The response's distribution for each draw and row of `predictors`."""
        location = flat(posterior["coefficients"]) @ self.design(predictors).T
        return StudentT(location, flat(posterior["sigma"])[:, None], self.df)

    def simulate(self, posterior: xr.Dataset, predictors: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        given = self.given_parameters(posterior, predictors)
        return given.location + given.scale * rng.standard_t(self.df, given.location.shape)

    def leave_one_out(self, posterior: xr.Dataset, seed: int) -> tuple[np.ndarray, dict[int, Diagnostics]]:
        """Each counted year's log density when it is left out, and the refits made where Pareto k is high."""
        rows = np.flatnonzero(self.counted)
        pointwise = self.given_parameters(posterior, self.predictors[rows]).log_density(self.response[rows])
        densities, pareto_k = leave_one_out(pointwise.reshape(CHAINS, -1, len(rows)))
        refits = {}
        for point in np.flatnonzero(~(pareto_k <= HIGHEST_PARETO_K)):
            row = int(rows[point])
            without = replace(self, counted=self.counted & (np.arange(len(self.counted)) != row))
            refit = sample(without.blueprint(), seed, DRAWS)
            density = without.given_parameters(refit.posterior, self.predictors[[row]]).log_density(self.response[row])
            densities[point], refits[row] = np.log(np.exp(density).mean()), refit.diagnostics
        return densities, refits
