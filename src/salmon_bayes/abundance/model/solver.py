"""The posterior of the fields, by linear algebra. `pymc_model.py` is the same model, written to be read.

Given the shared effects, rivers are independent. So each is solved alone, and only sums over the rivers are
needed for the shared effects and the SDs: the time grows in line with the number of rivers.
"""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import linalg

from salmon_bayes.abundance.model.covariance import Prior, Tally
from salmon_bayes.abundance.model.effects import EFFECTS
from salmon_bayes.abundance.model.evidence import Evidence
from salmon_bayes.abundance.model.fish import Draws, draws_of
from salmon_bayes.abundance.model.river import River, fields_of
from salmon_bayes.inference.draws import stream

FIRST_ROUNDS, LEAST_ROUNDS, MOST_ROUNDS = 2, 4, 40  # the first only find where to draw the lines
SETTLED = 0.01  # the change in a river's log runs, at its root mean square
LONGEST_STEP = 1.5


class Alone:
    """One river's observations, were the shared effects known. `precision` is their inverse covariance."""

    def __init__(self, evidence: Evidence, prior: Prior) -> None:
        self.evidence = evidence
        self.lines, self.seasons, self.residuals, self.errors = evidence.straightened()
        self.transposed = self.lines.T
        cuts = (self.seasons * evidence.cut_variances) @ self.seasons.T
        self.with_state = (self.lines @ prior.own(evidence)).T  # the observations' covariance with it
        self.precision = _inverse(self.lines @ self.with_state + cuts + self.errors)

    def observed(self, covariance: np.ndarray) -> np.ndarray:
        """A covariance of the state -> that of the observations."""
        return self.lines @ (self.lines @ covariance).T

    def in_state(self, precision: np.ndarray) -> np.ndarray:
        """A precision of the observations -> that of the state."""
        return self.transposed @ (self.transposed @ precision).T

    def explained(self, pull: np.ndarray) -> np.ndarray:
        """(observation, draw) -> (state, draw): the river's own effects and cuts that its residuals call for."""
        cuts = self.evidence.cut_variances[:, None] * (self.seasons.T @ pull)
        return self.with_state @ pull + self.evidence.seasons @ cuts


@dataclass
class Solution:
    prior: Prior
    rivers: list[Alone]
    shared_mean: np.ndarray
    shared_covariance: np.ndarray
    unsettled: Sequence[str] = ()

    def draw(self, count: int, seed: int, stocks: Collection[str] | None = None) -> Iterator[Draws]:
        """Of each river in turn, or of some `stocks`. The draws are joint over the rivers."""
        shared = self.shared_mean[:, None] + _normal(_root(self.shared_covariance), count, stream(seed, "shared"))
        steady, restless = _root(self.prior.steady), _root(self.prior.restless)
        for river in self.rivers:
            evidence = river.evidence
            if stocks is None or evidence.river.stock in stocks:
                # A draw from the prior, corrected by how far its observations miss the real ones.
                rng = stream(seed, "abundance", evidence.river.stock)
                state = shared + _normal(steady, count, rng)
                state += _normal(restless, count, rng) * np.sqrt(evidence.draw_restlessness(count, rng))
                cuts = _normal(np.diag(np.sqrt(evidence.cut_variances)), count, rng)
                errors = _normal(linalg.cholesky(river.errors, lower=True), count, rng)
                misses = river.residuals[:, None] - river.lines @ state - river.seasons @ cuts - errors
                state += evidence.seasons @ cuts + river.explained(river.precision @ misses)
                yield draws_of(evidence, evidence.prior_mean + state.T, rng)


def solve(rivers: Sequence[River], report: Callable[[float], None] = lambda done: None) -> Solution:
    """The SDs are learned from the rivers, as their most probable values."""
    priors, fields = rivers[0].priors, fields_of(rivers)
    prior = Prior(rivers, fields, {effect.name: priors[f"{effect.name}_sd"] for effect in EFFECTS})
    evidence = [Evidence(river, fields) for river in rivers]
    for _ in range(FIRST_ROUNDS):
        solution = _joined(evidence, prior)
        for river in solution.rivers:
            river.evidence.state = _posterior_mean(river, solution)[0]
    return _settled(evidence, prior, True, report)


def solve_again(earlier: Solution, rivers: Sequence[River]) -> Solution:
    """For some of the same rivers, with fewer counts. The file's SDs are kept."""
    solved = {river.evidence.river.stock: river.evidence for river in earlier.rivers}
    evidence = [Evidence(river, earlier.prior.fields) for river in rivers]
    for each in evidence:
        each.resume(solved[each.river.stock])
    return _settled(evidence, earlier.prior, False, lambda done: None)


def _settled(evidence: list[Evidence], prior: Prior, learn: bool, report: Callable[[float], None]) -> Solution:
    """All rivers are refined together until most have settled, and then the others one by one."""
    moves = np.full(len(evidence), np.inf)
    for done in range(MOST_ROUNDS):
        report(1 - 0.8**done)
        tallies = prior.empty_tallies() if learn else {}
        solution = _joined(evidence, prior, tallies.get("shared"))
        for place, river in enumerate(solution.rivers):
            moves[place] = _refine(river, solution, tallies, moves[place])
        if learn:
            prior.revise(tallies, evidence[0].river.priors)
        if done + 1 >= LEAST_ROUNDS and np.median(moves) < SETTLED:
            break
    solution = _joined(evidence, prior)
    for place, each in enumerate(evidence):
        for _ in range(MOST_ROUNDS):
            if moves[place] < SETTLED:
                break
            moves[place] = _refine(solution.rivers[place], solution, {}, moves[place])
            solution.rivers[place] = Alone(each, prior)
    solution.unsettled = [each.river.stock for each, move in zip(evidence, moves, strict=True) if not move < SETTLED]
    return solution


def _joined(evidence: list[Evidence], prior: Prior, tally: Tally | None = None) -> Solution:
    rivers = [Alone(each, prior) for each in evidence]
    precision, pull = np.zeros_like(prior.shared), np.zeros(len(prior.shared))
    for river in rivers:
        precision += river.in_state(river.precision)
        pull += river.transposed @ (river.precision @ river.residuals)
    covariance = np.linalg.solve(np.eye(len(pull)) + prior.shared @ precision, prior.shared)
    mean = covariance @ pull
    if tally:
        left = pull - precision @ mean
        tally.found, tally.expected = np.outer(left, left), precision - precision @ covariance @ precision
    return Solution(prior, rivers, mean, (covariance + covariance.T) / 2)


def _posterior_mean(river: Alone, solution: Solution) -> tuple[np.ndarray, np.ndarray]:
    """Of the state; and the pull of the observations, which is their precision times what is left unexplained."""
    pull = river.precision @ (river.residuals - river.lines @ solution.shared_mean)
    return river.evidence.prior_mean + solution.shared_mean + river.explained(pull[:, None])[:, 0], pull


def _refine(river: Alone, solution: Solution, tallies: Mapping[str, Tally], last_move: float) -> float:
    """Move the river's lines and normal stand-ins towards the posterior. Returns how far off its runs were."""
    evidence, prior = river.evidence, solution.prior
    mean, pull = _posterior_mean(river, solution)
    step = mean - evidence.state
    move = float(np.sqrt(np.mean(step[: prior.cells][evidence.river.present.ravel()] ** 2)))
    if move > max(last_move, SETTLED):
        evidence.pace *= 0.8
    evidence.state += np.clip(evidence.pace * step, -LONGEST_STEP, LONGEST_STEP)

    precision = river.precision - river.precision @ river.observed(solution.shared_covariance) @ river.precision
    evidence.refine_counts(pull, precision.diagonal())
    evidence.refine_cuts(pull @ river.seasons, (river.seasons * (precision @ river.seasons)).sum(axis=0))

    pull_on_state = river.transposed @ pull
    prior.learn_from(evidence, Tally(np.outer(pull_on_state, pull_on_state), river.in_state(precision)), tallies)
    return move


def _inverse(covariance: np.ndarray) -> np.ndarray:
    root, _ = linalg.lapack.dtrtri(linalg.cholesky(covariance, check_finite=False))
    return root @ root.T


def _root(covariance: np.ndarray) -> np.ndarray:
    """(state, rank), whose product with its transpose is the covariance."""
    values, vectors = linalg.eigh(covariance)
    kept = values > 1e-12 * values.max()
    return vectors[:, kept] * np.sqrt(values[kept])


def _normal(root: np.ndarray, count: int, rng: np.random.Generator) -> np.ndarray:
    """(state, draw)"""
    return root @ rng.standard_normal((root.shape[1], count))
