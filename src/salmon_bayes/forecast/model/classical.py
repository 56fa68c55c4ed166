"""Least squares, as in the Millbank paper, and the baselines that a backtest compares with."""

from dataclasses import dataclass

import numpy as np
from scipy import special

from salmon_bayes.forecast.input import history
from salmon_bayes.forecast.input.series import Stock
from salmon_bayes.forecast.model.student import StudentT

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


def regression_forecasts(logs: np.ndarray, predictors: np.ndarray) -> StudentT:
    """Each year's t prediction limits, from the earlier years that are complete; NaN where they are too few."""
    complete = np.isfinite(logs + predictors.sum(axis=1))
    # Measured from the first complete year, so that a constant is exactly zero and the sums stay accurate.
    first = complete.argmax()
    x, y = np.column_stack([np.ones(len(logs)), predictors - predictors[first]]), logs - logs[first]
    rows = np.where(complete[:, None], np.column_stack([x, y]), 0)
    products = rows[:, :, None] * rows[:, None, :]
    sums = np.concatenate([np.zeros_like(products[:1]), products.cumsum(axis=0)[:-1]])
    xx, xy, yy = sums[:, :-1, :-1], sums[:, :-1, -1], sums[:, -1, -1]
    df = xx[:, 0, 0] - x.shape[1]
    df = np.where((df >= 2) & (np.diagonal(xx, axis1=1, axis2=2) > 0).all(axis=1), df, np.nan)
    inverse = np.linalg.pinv(xx, hermitian=True)
    coefficients = np.einsum("tij,tj->ti", inverse, xy)
    variance = np.maximum(yy - (coefficients * xy).sum(axis=1), 0) / df
    scale = np.sqrt(variance * (1 + np.einsum("ti,tij,tj->t", x, inverse, x)))
    return StudentT(logs[first] + (coefficients * x).sum(axis=1), scale, df)


def recent_averages(logs: np.ndarray) -> StudentT:
    """Each year's t prediction limits, from the five counts before it."""
    recent = history.recent_windows(history.earlier(logs, 1))[:, -RECENT_YEARS:]
    counted = np.isfinite(recent).sum(axis=1)
    n = np.where(counted >= 3, counted, np.nan)
    mean = np.nansum(recent, axis=1) / n
    variance = np.nansum((recent - mean[:, None]) ** 2, axis=1) / (n - 1)
    return StudentT(mean, np.sqrt(variance * (1 + 1 / n)), n - 1)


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
