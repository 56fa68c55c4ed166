"""One river's records as normal observations of straight-line functions of the fields.

Neither is exact, so both are refined in turn with the solution. The lines touch the equations of `biology.py` at
the posterior mean. Each count, and each chance of a season cut short, is replaced by the normal that gives the same
posterior mean and variance (expectation propagation).
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import linalg, sparse
from scipy.special import expit, logit

from salmon_bayes.abundance.model.biology import log_expected
from salmon_bayes.abundance.model.river import INFORMED_BY, River

NUDGE = 1e-5
LEAST_PRECISION = 1e-3
WIDEST_CUT = 25.0  # a variance
NODES, NODE_WEIGHTS = np.polynomial.hermite_e.hermegauss(15)


class Straightened(NamedTuple):
    """`lines` is (observation, state), and `seasons` (observation, season): what a unit shift in each would do."""

    lines: sparse.csr_array
    seasons: np.ndarray
    residuals: np.ndarray  # from the prior mean
    errors: np.ndarray  # their covariance


class Evidence:
    """The state is the `fields`, each on the (year, age) grid, in one vector.

    The observations are the river's counts of every kind, then the stated catch share of each age.
    """

    def __init__(self, river: River, fields: Sequence[str]) -> None:
        self.river, self.fields = river, fields
        self.offset = np.concatenate([river.offsets[field].ravel() for field in fields])
        self.state = self.offset.copy()
        self.cells = {kind: np.flatnonzero(np.isfinite(values)) for kind, values in river.observed.items()}
        self.fish = np.concatenate([river.observed[kind].flat[cells] for kind, cells in self.cells.items()])
        self.is_recapture = np.concatenate([np.full(len(c), kind == "recaptured") for kind, c in self.cells.items()])
        self.examined = river["examined"].flat[self.cells["recaptured"]]

        self.values, self.precisions = np.log(self.fish + 0.5), self.fish + 0.5
        share = (self.fish[self.is_recapture] + 0.5) / (self.examined + 1)
        self.values[self.is_recapture] = logit(share)
        self.precisions[self.is_recapture] = (self.examined + 1) * share * (1 - share)

        self.seasons = self._seasons()
        self.cut_means, self.cut_variances, self.cut_chances = np.zeros((3, self.seasons.shape[1]))
        # The factor of the variance of the restless effects.
        self.restlessness = river.priors["effort_leaves"] ** 2 if river.effort_is_known else 1.0
        self.restlessness_weight = np.inf  # how many values it is known from
        self.pace = 0.8  # the part of each proposed change that is taken: whole steps swing about the solution

    def resume(self, earlier: "Evidence") -> None:
        """Start from the solution of the same river with more counts."""
        kept = np.concatenate([np.isin(cells, self.cells[kind]) for kind, cells in earlier.cells.items()])
        self.values, self.precisions = earlier.values[kept], earlier.precisions[kept]
        self.cut_means, self.cut_variances, self.pace = earlier.cut_means, earlier.cut_variances, earlier.pace
        self.cut_chances = earlier.cut_chances
        self.state, self.restlessness = earlier.state.copy(), earlier.restlessness

    def draw_restlessness(self, count: int, rng: np.random.Generator) -> np.ndarray:
        weight = min(self.restlessness_weight, 1e9)
        return self.restlessness * weight / rng.chisquare(weight, count)

    @property
    def prior_mean(self) -> np.ndarray:
        return self.offset + self.seasons @ self.cut_means

    def _place(self, field: str) -> int:
        return self.fields.index(field) * self.river.present.size

    def _seasons(self) -> np.ndarray:
        """(state, season): the cells that a cut to one year's fishing or trapping would lower."""
        years, ages = self.river.present.shape
        cells_of_year = np.repeat(np.eye(years), ages, axis=0)
        blocks = [np.zeros((len(self.state), 0))]
        for field, chosen in self.river.may_be_cut.items():
            if field in self.fields:
                own = cells_of_year[:, chosen]
                block = np.zeros((len(self.state), own.shape[1]))
                block[self._place(field) : self._place(field) + len(own)] = own
                blocks.append(block)
        return np.hstack(blocks)

    def cuts_by_year(self) -> dict[str, np.ndarray]:
        """For the catch and the trap: the chance that each year's season was cut short."""
        chances, found = iter(self.cut_chances), {}
        for field, chosen in self.river.may_be_cut.items():
            found[field] = np.array([next(chances) if may_be else np.nan for may_be in chosen])
        return found

    def as_fields(self, states: np.ndarray) -> dict[str, np.ndarray]:
        """(draw, state) -> each field as (draw, year, age). One that the file does not need is 0."""
        grids = states.reshape(len(states), len(self.fields), *self.river.present.shape)
        unused = np.zeros_like(grids[:, 0])
        return dict.fromkeys(self.river.offsets, unused) | {name: grids[:, i] for i, name in enumerate(self.fields)}

    def tangents(self) -> dict[str, tuple[np.ndarray, np.ndarray]]:
        """Each of `log_expected` at the state (cell), and its slopes (field, cell).

        The slopes are those at the river's usual shares, in the years that record them. Any that followed a year's own
        share, or its cut, would be steepest where the catch was poor, and drag the share down in years without a count.
        """
        count, (years, ages) = len(self.fields), self.river.present.shape
        effects = (self.state - self.offset).reshape(count, years, ages)
        for own, field in zip(effects[1:], self.fields[1:], strict=True):
            if (recorded := self.river.years_with(INFORMED_BY[field])).any():
                own[:] = own[recorded].mean(axis=0)
        usual = self.offset + effects.ravel()
        nudges = NUDGE * np.repeat(np.eye(count + 1, count, k=-1), years * ages, axis=1)
        states = np.vstack([self.state, usual + nudges])
        expected = log_expected(self.as_fields(states), self.river.known)
        flat = {kind: values.reshape(len(states), -1) for kind, values in expected.items()}
        return {kind: (values[0], (values[2:] - values[1]) / NUDGE) for kind, values in flat.items()}

    def straightened(self) -> Straightened:
        tangents, count = self.tangents(), len(self.fish)
        at_state = np.concatenate([tangents[kind][0][cells] for kind, cells in self.cells.items()])
        slopes = np.hstack([tangents[kind][1][:, cells] for kind, cells in self.cells.items()])
        places = np.concatenate(list(self.cells.values()))[:, None] + [self._place(field) for field in self.fields]
        starts = np.arange(count + 1) * len(self.fields)
        lines = sparse.csr_array((slopes.T.ravel(), places.ravel(), starts), shape=(count, len(self.state)))
        targets, errors = self.values - at_state + lines @ self.state, np.diag(1 / self.precisions)
        seasons = lines @ self.seasons
        if len((guess := self.river.guess).odds):
            means = np.zeros((len(guess.odds), len(self.state)))
            means[:, self._place("catch") + np.arange(self.river.present.size)] = guess.weights
            lines = sparse.csr_array(sparse.vstack([lines, sparse.csr_array(means)]))
            targets, errors = np.concatenate([targets, guess.odds]), linalg.block_diag(errors, guess.covariance)
            seasons = np.pad(seasons, [(0, len(guess.odds)), (0, 0)])  # the guess is of a whole season
        return Straightened(lines, seasons, targets - lines @ self.offset - seasons @ self.cut_means, errors)

    def refine_counts(self, pull: np.ndarray, precision: np.ndarray) -> None:
        """`pull` is the observations' inverse covariance times their residuals, and `precision` its diagonal."""
        count = len(self.fish)
        pull, own, error = pull[:count], precision[:count], 1 / self.precisions
        without_mean, without_variance = self.values - pull / own, np.maximum(1 / own - error, 1e-9)
        mean, variance = self.values - error * pull, 1 / (1 / without_variance + self.precisions)

        # Weigh points of the present posterior by the true likelihood over its normal stand-in.
        points = mean + np.sqrt(variance) * NODES[:, None]
        log_weights = self._log_likelihood(points) + self.precisions * (points - self.values) ** 2 / 2
        weights = NODE_WEIGHTS[:, None] * np.exp(log_weights - log_weights.max(axis=0))
        weights /= weights.sum(axis=0)
        true_mean = (weights * points).sum(axis=0)
        true_variance = np.maximum((weights * (points - true_mean) ** 2).sum(axis=0), variance / 4)

        precisions = np.maximum(1 / true_variance - 1 / without_variance, LEAST_PRECISION)
        weighted = true_mean * precisions + (true_mean - without_mean) / without_variance
        weighted = self._damped(self.values * self.precisions, weighted)
        self.precisions = self._damped(self.precisions, precisions)
        self.values = weighted / self.precisions

    def _log_likelihood(self, points: np.ndarray) -> np.ndarray:
        """Poisson, or binomial for recaptures, less a constant."""
        cost = np.exp(np.minimum(points, 50))
        cost[:, self.is_recapture] = self.examined * np.log1p(cost[:, self.is_recapture])
        return self.fish * points - cost

    def refine_cuts(self, pull: np.ndarray, precision: np.ndarray) -> None:
        """The same for each season: `pull` and `precision` are those of a shift in all its cells."""
        priors = self.river.priors
        chance, depth, spread = priors["cut_chance"], -priors["cut_depth"], priors["cut_sd"] ** 2
        precision = np.maximum(precision, 1e-9)
        shift, noise = self.cut_means + pull / precision, np.maximum(1 / precision - self.cut_variances, 1e-6)
        evidence = _log_normal(shift, depth, noise + spread) - _log_normal(shift, 0, noise)
        self.cut_chances = expit(logit(chance) + evidence)

        variance_if_cut = 1 / (1 / noise + 1 / spread)
        mean_if_cut = variance_if_cut * (shift / noise + depth / spread)
        mean = self.cut_chances * mean_if_cut
        variance = self.cut_chances * (variance_if_cut + mean_if_cut**2) - mean**2
        variances = variance * noise / np.maximum(noise - variance, variance * noise / WIDEST_CUT)
        means = mean + (mean - shift) * variances / noise
        # Damped as the share of the shift that the cut takes up, since its variance can leap.
        old_part, new_part = self.cut_variances / (self.cut_variances + noise), variances / (variances + noise)
        part = self._damped(old_part, new_part)
        self.cut_means = self._damped(self.cut_means * (1 - old_part), means * (1 - new_part)) / (1 - part)
        self.cut_variances = noise * part / (1 - part)

    def _damped(self, old: np.ndarray, new: np.ndarray) -> np.ndarray:
        return old + self.pace * (new - old)


def _log_normal(value: np.ndarray, mean: float, variance: np.ndarray) -> np.ndarray:
    return -((value - mean) ** 2 / variance + np.log(variance)) / 2
