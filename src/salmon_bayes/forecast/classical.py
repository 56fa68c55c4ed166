"""Least squares, as in the Millbank paper, and the baselines that a backtest compares with."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from salmon_bayes.forecast.data import Stock
from salmon_bayes.forecast.student import StudentT

RECENT_YEARS = 5


@dataclass(frozen=True)
class LeastSquares:
    """Coefficients have the constant first."""

    coefficients: np.ndarray
    unscaled_covariance: np.ndarray
    residuals: np.ndarray
    total_squares: float

    @property
    def df(self) -> int:
        return len(self.residuals) - len(self.coefficients)

    @property
    def rss(self) -> float:
        return float(self.residuals @ self.residuals)

    @property
    def sigma(self) -> float:
        return (self.rss / self.df) ** 0.5

    @property
    def r2(self) -> float:
        return 1 - self.rss / self.total_squares

    @property
    def se(self) -> np.ndarray:
        return self.sigma * np.sqrt(np.diag(self.unscaled_covariance))

    @property
    def f(self) -> np.ndarray:
        return (self.coefficients / self.se) ** 2

    @property
    def significance(self) -> np.ndarray:
        return special.fdtrc(1, self.df, self.f)

    def residual_tests(self) -> dict[str, float]:
        n, positive = len(self.residuals), self.residuals > 0
        durbin_watson = float((np.diff(self.residuals) ** 2).sum() / self.rss)
        return {
            "outliers": int((abs(self.residuals) > 2 * self.sigma).sum()),
            "positive": int(positive.sum()),
            "negative": int(n - positive.sum()),
            "runs": int(1 + np.diff(positive).sum()),
            "durbin_watson": durbin_watson,
            "von_neumann": durbin_watson * n / (n - 1),
        }

    def predict(self, predictors: np.ndarray) -> StudentT:
        x = np.append(1, predictors)
        return StudentT(x @ self.coefficients, self.sigma * np.sqrt(1 + x @ self.unscaled_covariance @ x), self.df)


def least_squares(predictors: np.ndarray, response: np.ndarray) -> LeastSquares:
    design = np.column_stack([np.ones(len(response)), predictors])
    inverse = np.linalg.pinv(design)
    coefficients = inverse @ response
    total = float(((response - response.mean()) ** 2).sum())
    return LeastSquares(coefficients, inverse @ inverse.T, response - design @ coefficients, total)


def regression_forecast(log_counts: np.ndarray, predictors: np.ndarray) -> StudentT | None:
    """The last row's t prediction limits, from the earlier rows that are complete."""
    complete = np.isfinite(log_counts + predictors.sum(axis=1))
    x = predictors[complete]
    if complete.sum() < x.shape[1] + 3 or not np.isfinite(predictors[-1]).all() or (np.ptp(x, axis=0) == 0).any():
        return None
    return least_squares(x, log_counts[complete]).predict(predictors[-1])


def recent_average(log_counts: np.ndarray) -> StudentT | None:
    recent = log_counts[np.isfinite(log_counts)][-RECENT_YEARS:]
    return regression_forecast(np.append(recent, np.nan), np.empty((len(recent) + 1, 0)))


def forecastr_point(stock: Stock, age: str) -> float | None:
    """ForecastR's `SibRegLogPower`: exp(fitted + RSS / n / 2), on broods with every younger age counted."""
    younger: list[np.ndarray] = []
    while (counts := stock.sibling(age, len(younger) + 1)) is not None:
        younger.append(np.log(np.maximum(counts, 1)))
    response = np.log(np.maximum(stock.counts[age], 1))
    complete = np.isfinite(response + sum(younger))
    if not younger or complete.sum() < 3 or np.isnan(younger[0][-1]):
        return None
    fit = least_squares(younger[0][complete], response[complete])
    return float(np.exp(fit.predict(younger[0][-1]).location + fit.rss / complete.sum() / 2))
