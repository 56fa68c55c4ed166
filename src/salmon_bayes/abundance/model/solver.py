"""The posterior of the fields, by linear algebra. `pymc_model.py` is the same model, written to be read.

Given the shared effects, rivers are independent. So each is solved alone, and only sums over the rivers are
needed for the shared effects and the SDs: the time grows in line with the number of rivers.
"""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import linalg

from salmon_bayes.abundance.model.effects import EFFECTS, Effect, correlation
from salmon_bayes.abundance.model.evidence import Evidence
from salmon_bayes.abundance.model.fish import Draws, draws_of
from salmon_bayes.abundance.model.river import River, fields_of
from salmon_bayes.inference.draws import stream

FIRST_ROUNDS, MOST_ROUNDS = 2, 60  # the first only find where to draw the lines
SETTLED = 0.01  # the change in any river's log runs, at its root mean square
STEP, LONGEST_STEP = 0.8, 1.5  # whole steps would swing about the solution


class Prior:
    """The covariance of one river's state: `own`, and `shared` with every other river."""

    def __init__(self, rivers: Sequence[River], sds: Mapping[str, float]) -> None:
        self.fields, shape = fields_of(rivers), rivers[0].present.shape
        self.patterns = {e: correlation(e, shape, rivers[0].priors) for e in EFFECTS if e.field in self.fields}
        self.cells = rivers[0].present.size
        self.set_sds({effect.name: sds[effect.name] for effect in self.patterns})

    def set_sds(self, sds: dict[str, float]) -> None:
        self.sds = sds
        self.own, self.shared = np.zeros((2, self.cells * len(self.fields), self.cells * len(self.fields)))
        for effect, pattern in self.patterns.items():
            (self.shared if effect.shared else self.own)[self.block(effect)] += sds[effect.name] ** 2 * pattern

    def block(self, effect: Effect) -> tuple[slice, slice]:
        start = self.fields.index(effect.field) * self.cells
        return slice(start, start + self.cells), slice(start, start + self.cells)


class Alone:
    """One river's observations, were the shared effects known. `precision` is their inverse covariance."""

    def __init__(self, evidence: Evidence, prior: Prior) -> None:
        self.evidence = evidence
        self.lines, self.residuals, self.errors = evidence.straightened()
        self.transposed = self.lines.T.tocsr()
        self.seasons = (self.lines @ evidence.seasons).toarray()
        cuts = (self.seasons * evidence.cut_variances) @ self.seasons.T
        self.precision = _inverse(self.observed(prior.own) + cuts + self.errors)

    def observed(self, covariance: np.ndarray) -> np.ndarray:
        """A covariance of the state -> that of the observations."""
        return self.lines @ (self.lines @ covariance).T

    def in_state(self, precision: np.ndarray) -> np.ndarray:
        """A precision of the observations -> that of the state."""
        return self.transposed @ (self.transposed @ precision).T

    def explained(self, pull: np.ndarray, prior: Prior) -> np.ndarray:
        """(draw, observation) -> (draw, state): the river's own effects and cuts that its residuals call for."""
        cuts = (pull @ self.seasons) * self.evidence.cut_variances
        return (self.transposed @ pull.T).T @ prior.own + (self.evidence.seasons @ cuts.T).T


@dataclass
class Solution:
    prior: Prior
    rivers: list[Alone]
    shared_mean: np.ndarray
    shared_covariance: np.ndarray
    unsettled: list[str]

    @cached_property
    def _own_root(self) -> np.ndarray:
        return _root(self.prior.own)

    def draw(self, count: int, seed: int, stocks: Collection[str] | None = None) -> Iterator[Draws]:
        """Of each river in turn, or of some `stocks`. The draws are joint over the rivers."""
        shared = self._draw_shared(count, stream(seed, "shared effects"))
        for river in self.rivers:
            stock = river.evidence.river.stock
            if stocks is None or stock in stocks:
                rng = stream(seed, "abundance", stock)
                yield draws_of(river.evidence, self._draw_states(river, shared, rng), rng)

    def _draw_shared(self, count: int, rng: np.random.Generator) -> np.ndarray:
        root = _root(self.shared_covariance)
        return self.shared_mean + rng.standard_normal((count, len(root))) @ root

    def _draw_states(self, river: Alone, shared: np.ndarray, rng: np.random.Generator) -> np.ndarray:
        """(draw, state): a draw from the prior, corrected by how far its observations miss the real ones."""
        evidence, count = river.evidence, len(shared)
        cuts = np.sqrt(evidence.cut_variances) * rng.standard_normal((count, len(evidence.cut_means)))
        own = rng.standard_normal((count, len(self._own_root))) @ self._own_root + (evidence.seasons @ cuts.T).T
        errors = rng.standard_normal((count, len(river.errors))) @ linalg.cholesky(river.errors)
        misses = river.residuals - (river.lines @ (shared + own).T).T - errors
        start = evidence.offset + evidence.seasons @ evidence.cut_means
        return start + shared + own + river.explained(misses @ river.precision, self.prior)


def solve(
    rivers: Sequence[River],
    sds: Mapping[str, float] | None = None,
    report: Callable[[float], None] = lambda done: None,
) -> Solution:
    """The SDs are learned from the rivers, as their most probable values, unless `sds` gives them."""
    priors = rivers[0].priors
    prior = Prior(rivers, sds or {effect.name: priors[f"{effect.name}_sd"] for effect in EFFECTS})
    evidence = [Evidence(river, prior.fields) for river in rivers]
    for done in range(MOST_ROUNDS):
        report(done / MOST_ROUNDS)
        solution, sums = _joined([Alone(each, prior) for each in evidence], prior)
        moves = [_refine(river, solution, sums, refining=done >= FIRST_ROUNDS) for river in solution.rivers]
        solution.unsettled = [river.stock for river, move in zip(rivers, moves, strict=True) if not move < SETTLED]
        if sds is None and done >= FIRST_ROUNDS:
            prior.set_sds(_revised_sds(prior, sums, priors))
        if done > 2 * FIRST_ROUNDS and not solution.unsettled:
            break
    last, _ = _joined([Alone(each, prior) for each in evidence], prior)
    last.unsettled = solution.unsettled
    return last


@dataclass
class Sums:
    """For the `own` and the `shared` effects: the outer product of the state's pull, and what it should be."""

    found: dict[bool, np.ndarray]
    expected: dict[bool, np.ndarray]


def _joined(rivers: list[Alone], prior: Prior) -> tuple[Solution, Sums]:
    precision, pull = np.zeros_like(prior.shared), np.zeros(len(prior.shared))
    for river in rivers:
        precision += river.in_state(river.precision)
        pull += river.transposed @ (river.precision @ river.residuals)
    covariance = linalg.solve(np.eye(len(pull)) + prior.shared @ precision, prior.shared)
    mean = covariance @ pull
    left = pull - precision @ mean
    found = {True: np.outer(left, left), False: np.zeros_like(precision)}
    expected = {True: precision - precision @ covariance @ precision, False: np.zeros_like(precision)}
    return Solution(prior, rivers, mean, (covariance + covariance.T) / 2, []), Sums(found, expected)


def _refine(river: Alone, solution: Solution, sums: Sums, refining: bool) -> float:
    """Move the river's lines and normal stand-ins to the new posterior. Returns how far its runs moved."""
    evidence, prior = river.evidence, solution.prior
    pull = river.precision @ (river.residuals - river.lines @ solution.shared_mean)
    precision = river.precision - river.precision @ river.observed(solution.shared_covariance) @ river.precision
    start = evidence.offset + evidence.seasons @ evidence.cut_means
    step = start + solution.shared_mean + river.explained(pull[None], prior)[0] - evidence.state
    evidence.state += np.clip(STEP * step, -LONGEST_STEP, LONGEST_STEP) if refining else step
    if refining:
        evidence.refine_counts(pull, precision)
        of_seasons = (river.seasons * (precision @ river.seasons)).sum(axis=0)
        evidence.refine_cuts(pull @ river.seasons, of_seasons, evidence.river.priors)
    pull_on_state = river.transposed @ pull
    sums.found[False] += np.outer(pull_on_state, pull_on_state)
    sums.expected[False] += river.in_state(precision)
    return float(np.sqrt(np.mean(step[: prior.cells][evidence.river.present.ravel()] ** 2)))


def _revised_sds(prior: Prior, sums: Sums, priors: Mapping[str, float]) -> dict[str, float]:
    """MacKay's step: an effect's sum of squares, over the number of its values that the data pin down."""
    sds, weight = dict(prior.sds), priors["sd_weight"]
    for effect, pattern in prior.patterns.items():
        if not effect.fixed:
            variance, block = sds[effect.name] ** 2, prior.block(effect)
            squares = variance**2 * (sums.found[effect.shared][block] * pattern).sum()
            pinned = variance * (sums.expected[effect.shared][block] * pattern).sum()
            sds[effect.name] = float(np.sqrt((squares + weight * priors[f"{effect.name}_sd"] ** 2) / (pinned + weight)))
    return sds


def _inverse(covariance: np.ndarray) -> np.ndarray:
    root, _ = linalg.lapack.dtrtri(linalg.cholesky(covariance, check_finite=False))
    return root @ root.T


def _root(covariance: np.ndarray) -> np.ndarray:
    """(rank, state), whose product with itself is the covariance."""
    values, vectors = linalg.eigh(covariance)
    kept = values > 1e-12 * values.max()
    return (vectors[:, kept] * np.sqrt(values[kept])).T
