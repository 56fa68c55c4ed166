"""The three curves, and the reference points that follow from each.

Every curve is ln(recruits / spawners) = log_alpha - crowding(beta * spawners). Alpha is the recruits of
one spawner in an empty river, and 1 / beta is the number of spawners at which the curve bends.
"""

import numpy as np
from scipy.special import lambertw

RICKER, BEVERTON_HOLT, HOCKEY_STICK = CURVES = ("ricker", "beverton-holt", "hockey-stick")
CONSTANT, AUTOCORRELATED, DRIFTING = PRODUCTIVITIES = ("constant", "autocorrelated", "drifting")
SPAWNER_POINTS = ("spawners_msy", "spawners_gen", "spawners_max", "spawners_replacement", "spawners_half")
POINTS = (*SPAWNER_POINTS, "harvest_rate_msy")
# beta * the spawners that fill the habitat: those for the most recruits, or for 80% of them where there is no peak.
FULL = {RICKER: 1, BEVERTON_HOLT: 4, HOCKEY_STICK: 1}


def crowding(curve: str, density: np.ndarray) -> np.ndarray:
    """The fall in log recruits for each spawner, where `density` is beta * spawners."""
    if curve == RICKER:
        return density
    if curve == BEVERTON_HOLT:
        return np.log1p(density)
    return np.log(np.maximum(density, 1))


def recruits(curve: str, log_alpha: np.ndarray, beta: np.ndarray, spawners: np.ndarray) -> np.ndarray:
    """In a median year."""
    return spawners * np.exp(log_alpha - crowding(curve, beta * spawners))


def mean_correction(sigma: np.ndarray, phi: np.ndarray | float) -> np.ndarray:
    """Added to log_alpha, this turns the curve of the median year into that of the mean."""
    return sigma**2 / (2 * (1 - phi**2))


def capacity_points(curve: str, beta: np.ndarray) -> dict[str, np.ndarray]:
    """The points that hold whatever the unit of the recruits. A Beverton-Holt curve has no peak."""
    if curve == RICKER:
        return {"spawners_max": 1 / beta, "spawners_half": -lambertw(-0.5 / np.e).real / beta}
    if curve == BEVERTON_HOLT:
        return {"spawners_half": 1 / beta}
    return {"spawners_max": 1 / beta, "spawners_half": 0.5 / beta}


def yield_points(curve: str, log_alpha: np.ndarray, beta: np.ndarray) -> dict[str, np.ndarray]:
    """The points that set recruits against spawners. They are NaN where the stock cannot replace itself."""
    replaces = log_alpha > 0
    log_alpha = np.where(replaces, log_alpha, 1)
    alpha = np.exp(log_alpha)
    if curve == RICKER:
        msy = harvest_rate = 1 - lambertw(np.exp(1 - log_alpha)).real
        replacement, gen = log_alpha, -lambertw(-msy / alpha).real
    elif curve == BEVERTON_HOLT:
        msy, harvest_rate = np.sqrt(alpha) - 1, 1 - 1 / np.sqrt(alpha)
        replacement, gen = alpha - 1, msy / (alpha - msy)
    else:
        msy, harvest_rate = np.ones_like(alpha), 1 - 1 / alpha
        replacement, gen = alpha, 1 / alpha
    points = {
        "spawners_msy": msy / beta,
        "spawners_gen": gen / beta,
        "spawners_replacement": replacement / beta,
        "harvest_rate_msy": harvest_rate,
    }
    return {name: np.where(replaces, values, np.nan) for name, values in points.items()}


def share_of_largest_yield(curve: str, log_alpha: np.ndarray, beta: np.ndarray, spawners: np.ndarray) -> np.ndarray:
    """(draw, spawners): the sustained yield over the same draw's largest. Zero in a draw that has no yield."""
    best = yield_points(curve, log_alpha, beta)["spawners_msy"]
    largest = recruits(curve, log_alpha, beta, best) - best
    sustained = recruits(curve, log_alpha[:, None], beta[:, None], spawners) - spawners
    return np.nan_to_num(sustained / largest[:, None])
