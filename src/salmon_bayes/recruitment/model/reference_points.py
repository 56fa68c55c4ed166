"""Draws of a curve -> its reference points and yield profiles."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import xarray as xr

from salmon_bayes.inference.draws import flat
from salmon_bayes.recruitment.model import curves
from salmon_bayes.recruitment.model.curves import AUTOCORRELATED
from salmon_bayes.recruitment.model.quadrature import Grid
from salmon_bayes.recruitment.model.series import Form, Series
from salmon_bayes.results.estimates import Row

SHARES = (0.7, 0.8, 0.9)
WANTED_CHANCE = 0.9
PROFILE_POINTS = 100
Draws = Mapping[str, np.ndarray]


def arrays(draws: xr.Dataset) -> dict[str, np.ndarray]:
    return {str(name): flat(variable) for name, variable in draws.data_vars.items()}


def grid_draws(grid: Grid, series: Series, form: Form, size: int, rng: np.random.Generator) -> Draws:
    draws = grid.draw(size, rng)
    return {
        "log_alpha": draws["log_alpha"],
        "beta": np.exp(-draws["log_bend"]) / series.most_spawners,
        "sigma": np.exp(draws["log_sigma"]),
        "phi": np.tanh(draws["memory"]) * (form.productivity == AUTOCORRELATED),
    }


@dataclass(frozen=True)
class Basis:
    """How points follow from a curve. `per_recruit` is one recruit's worth in spawners, or None if unknown."""

    curve: str
    mean_correction: bool
    per_recruit: float | None

    @property
    def limit(self) -> str:
        return "spawners_half" if self.per_recruit is None else "spawners_msy"

    def log_alpha(self, draws: Draws) -> np.ndarray:
        """In spawners for each spawner, as yields need it.

        A stock grows or dies out by its median year, so the mean correction rescues no draw that cannot replace itself.
        """
        in_the_median_year = draws["log_alpha"] + np.log(self.per_recruit or 1)
        if not self.mean_correction:
            return in_the_median_year
        correction = curves.mean_correction(draws["sigma"], draws.get("phi", 0))
        return in_the_median_year + correction * (in_the_median_year > 0)

    def replaces_itself(self, draws: Draws) -> np.ndarray:
        """Taken as true where the recruits are in another unit, which leaves it unknown."""
        return (self.log_alpha(draws) > 0) | (self.per_recruit is None)

    def points(self, draws: Draws) -> dict[str, np.ndarray]:
        points = curves.capacity_points(self.curve, true_beta(draws))
        if self.per_recruit is not None:
            points |= curves.yield_points(self.curve, self.log_alpha(draws), true_beta(draws))
        return points


def true_beta(draws: Draws) -> np.ndarray:
    """`beta` is for the counts as they stand. The true numbers are `level` times those, where that is in doubt."""
    return draws["beta"] / draws.get("level", 1)


def median(values: np.ndarray) -> float:
    """Over the draws in which the value exists."""
    defined = values[np.isfinite(values)]
    return float(np.median(defined)) if len(defined) else np.nan


def profile(name: str, draws: Draws, basis: Basis) -> tuple[list[Row], list[Row]]:
    """The chance of each share of the largest yield, by spawners; and the range where that chance is high."""
    msy = draws.get("spawners_msy", np.empty(0))
    if np.isfinite(msy).sum() < 2:
        return [], []
    top = min(2.2 * np.nanquantile(msy, 0.95), 5 * np.nanmedian(msy))
    spawners = float(f"{top / PROFILE_POINTS:.2g}") * np.arange(PROFILE_POINTS + 1)
    reached = curves.share_of_largest_yield(basis.curve, basis.log_alpha(draws), true_beta(draws), spawners)
    rows, ranges = [], []
    for share in SHARES:
        chances = (reached >= share).mean(axis=0)
        rows += [
            {"stock": name, "spawners": float(f"{level:.12g}"), "share": share, "probability": chance}
            for level, chance in zip(spawners.tolist(), chances.tolist(), strict=True)
        ]
        best = {"best_spawners": spawners[chances == chances.max()].mean(), "best_probability": chances.max()}
        ranges.append({"stock": name, "share": share, **_range(spawners, chances), **best})
    return rows, ranges


def _range(spawners: np.ndarray, chances: np.ndarray) -> Row:
    """Where the profile crosses `WANTED_CHANCE`, on its way up and down."""
    high_enough = np.flatnonzero(chances >= WANTED_CHANCE)
    if not len(high_enough):
        return {"low": None, "high": None}
    first, last = high_enough[0], high_enough[-1]
    rising, falling = [first - 1, first], [min(last + 1, len(chances) - 1), last]
    return {
        end: np.interp(WANTED_CHANCE, chances[pair], spawners[pair])
        for end, pair in (("low", rising), ("high", falling))
    }
