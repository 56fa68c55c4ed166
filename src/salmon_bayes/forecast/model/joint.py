"""One year's forecast of all the ages together: their quantiles, and draws that add up to the total."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.special import ndtr, ndtri

from salmon_bayes.forecast.model.hindcasts import Hindcasts
from salmon_bayes.forecast.model.members import DEFAULT
from salmon_bayes.forecast.model.student import NODES
from salmon_bayes.forecast.model.total import shared_out
from salmon_bayes.inference.draws import correlation_of, stream
from salmon_bayes.reading.returns import TOTAL

DRAWS = 4000
# Ages that return together share an ocean and a fishery, so their errors start out a little alike.
PRIOR_CORRELATION, PRIOR_CORRELATION_YEARS = 0.3, 10
# There is one draw from each slice of equal probability. By its rank, this is where it falls among the nodes.
_SCORES = ndtri((np.arange(DRAWS) + 0.5) / DRAWS)
_PLACES = np.interp(_SCORES, NODES, range(len(NODES)))
_NODE_BELOW, _PAST_NODE = _PLACES.astype(int), _PLACES % 1


@dataclass(frozen=True)
class Joint:
    """By age and then `total`: the quantiles at `NODES`, and the draws."""

    quantiles: dict[str, np.ndarray]
    draws: dict[str, np.ndarray]


def joint_of(hindcasts: Hindcasts, row: int, model: str, by_age: np.ndarray, ranks: np.ndarray) -> Joint:
    """`by_age` is (age, node): the model's forecast of each age in this row's year.

    The default's ages are scaled to its forecast of the total. Any other model's total is the sum of its ages.
    """
    draws = draws_of(by_age, ranks)
    total = hindcasts.total_quantiles[row] if model == DEFAULT else None
    if total is not None and np.isfinite(total).all() and draws.any():
        draws = shared_out(draws, draws_of(total[None], np.arange(DRAWS)[None])[0])
        by_age = total[None] if len(draws) == 1 else quantiles_of(draws)
    else:
        total = by_age[0] if len(draws) == 1 else quantiles_of(draws.sum(axis=0))
    quantiles = dict(zip(hindcasts.ages, by_age, strict=True)) | {TOTAL: total}
    return Joint(quantiles, dict(zip(hindcasts.ages, draws, strict=True)) | {TOTAL: draws.sum(axis=0)})


def ranks_of(hindcasts: Hindcasts, row: int, seed: int) -> np.ndarray:
    """(age, draw): where each draw stands among its age's, as correlated as the ages' earlier errors.

    A rare age has no errors to go by, so it is drawn on its own.
    """
    ranks = np.array([_own_ranks(seed, age) for age in hindcasts.ages])
    common = [index for index, age in enumerate(hindcasts.ages) if not hindcasts.is_rare(age)[row]]
    if len(common) > 1:
        correlation = correlation_of(hindcasts.errors[:row, common], PRIOR_CORRELATION, PRIOR_CORRELATION_YEARS)
        normals = np.einsum("ij,jd->id", np.linalg.cholesky(correlation), _SCORES[ranks[common]])
        for index, order in zip(common, _rising_order(normals), strict=True):
            ranks[index, order] = np.arange(DRAWS)
    return ranks


def _rising_order(normals: np.ndarray) -> np.ndarray:
    """`argsort` to four decimals, at a third of its cost: each draw's number rides in the last digits of its key."""
    keys = (normals * 10_000).astype(np.int32) * DRAWS + np.arange(DRAWS, dtype=np.int32)
    return np.sort(keys) % DRAWS


def draws_of(quantiles: np.ndarray, ranks: np.ndarray) -> np.ndarray:
    """(..., age, node) -> (..., age, draw)"""
    side_by_side = quantiles.reshape(*quantiles.shape[:-2], -1)
    below = _NODE_BELOW[ranks] + len(NODES) * np.arange(len(ranks))[:, None]
    low, high = side_by_side.take(below, axis=-1), side_by_side.take(below + 1, axis=-1)
    return low + _PAST_NODE[ranks] * (high - low)


def quantiles_of(draws: np.ndarray) -> np.ndarray:
    """(..., draw) -> (..., node)"""
    size = draws.shape[-1]
    places = np.clip(ndtr(NODES) * size - 0.5, 0, size - 1)
    below, rising = places.astype(int), np.sort(draws, axis=-1)
    low, high = rising[..., below], rising[..., np.minimum(below + 1, size - 1)]
    return low + (places - below) * (high - low)


@lru_cache(maxsize=256)
def _own_ranks(seed: int, age: str) -> np.ndarray:
    return stream(seed, "forecast", age).permutation(DRAWS)
