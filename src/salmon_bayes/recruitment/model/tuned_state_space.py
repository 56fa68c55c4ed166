"""The model of `plain_state_space.py`, rewritten to compile once and sample fast.

The sampler moves in what each year's counts pin down: its size, its harvest rate and its age shares. The
broods are then read off the diagonals. Each map between these coordinates has a constant Jacobian.
"""

from typing import Any

import pymc as pm
import pytensor.tensor as pt

from salmon_bayes.recruitment.model.priors import MOST_STEADINESS
from salmon_bayes.recruitment.model.tuned import Data, curve


def define(data: Data, drifting: bool, one_age: bool) -> None:
    log_spawners, log_run = _years(data)
    log_recruits = log_run[data["cells_of_brood"][:, 0]] if one_age else _broods(data, log_run)
    early = (log_recruits - data["early_prior"][0]) / data["early_prior"][1]
    pm.Potential("early_broods", -(data["is_early"] * early**2).sum() / 2)

    log_recruits = log_recruits[data["brood_of_row"]]
    pm.Deterministic("recruits", data["most_spawners"] * pt.exp(log_recruits), dims="brood")
    curve(data, pt.exp(log_spawners), log_recruits - log_spawners, pool=False, drifting=drifting)


def _offsets(name: str, shape: tuple[int, ...], is_real: Any) -> Any:
    """Coordinates whose density is given elsewhere. Those of padded years are standard normal."""
    offsets = pm.Flat(f"{name}_offset", shape=shape)
    pm.Potential(f"{name}_padding", -((1 - is_real) * offsets**2).sum() / 2)
    return offsets


def _years(data: Data) -> tuple[Any, Any]:
    """The true spawners and run. `size` is the mean of the log counts, weighted by their precision."""
    is_year = data["is_year"]
    size, logit_rate = (
        data[f"{name}_guide"][0] + data[f"{name}_guide"][1] * _offsets(name, is_year.type.shape, is_year)
        for name in ("size", "rate")
    )
    log_escaped = -pt.softplus(logit_rate)
    log_caught = logit_rate + log_escaped
    log_run = size - data["size_weights"][0] * log_escaped - data["size_weights"][1] * log_caught
    # The standard logistic density of a logit is the uniform density of the rate.
    standardised = (logit_rate - data["rate_prior"][0]) / data["rate_prior"][1]
    pm.Potential("rates", (is_year * (standardised - 2 * pt.softplus(standardised))).sum())

    truths = {"spawners": log_run + log_escaped, "harvest": log_run + log_caught, "run": log_run}
    for name, truth in truths.items():
        pm.Deterministic(name, data["most_spawners"] * pt.exp(truth), dims="year")
    misfits = [data[f"{name}_precision"] * (data[f"{name}_count"] - truth) ** 2 for name, truth in truths.items()]
    pm.Potential("counts", -pt.add(*misfits).sum() / 2)
    return truths["spawners"], log_run


def _broods(data: Data, log_run: Any) -> Any:
    """Each brood's log recruits, from its cells: those of the counted years, and those before and after."""
    years, ages, free = data["share_axes"].type.shape
    offsets = _offsets("share", (years, free), data["is_year"][:, None])
    logits = data["share_guide"] + (data["share_axes"] * offsets[:, None, :]).sum(axis=2)
    log_shares = logits - _log_total(logits)[:, None]
    pm.Potential("ages", (data["aged"] * log_shares).sum())

    offsets = pm.Flat("unseen_offset", shape=ages * free)
    unseen = data["unseen_guide"] + (data["unseen_axes"] * offsets).sum(axis=1)
    cells = pt.concatenate([(log_run[:, None] + log_shares).ravel(), unseen])
    by_brood = cells[data["cells_of_brood"].ravel()].reshape(data["cells_of_brood"].type.shape)
    log_recruits = _log_total(by_brood)

    logits = data["maturity_guide"] + (data["maturity_axes"] * pm.Flat("maturity_offset", shape=free)).sum(axis=1)
    log_maturity = logits - _log_total(logits)
    maturity = pm.Deterministic("maturity", pt.exp(log_maturity), dims="age")
    unbounded = data["log_steadiness_prior"][0] + data["log_steadiness_prior"][1] * pm.Normal("steadiness_offset")
    steadiness = pm.Deterministic("steadiness", 1 / (pt.exp(-unbounded) + 1 / MOST_STEADINESS))
    # Dirichlet densities of log ratios: a uniform one for the mean, and one for each brood.
    is_brood, shapes = data["is_brood"], steadiness * maturity
    log_shares_of_broods = (is_brood[:, None] * (by_brood - log_recruits[:, None])).sum(axis=0)
    constant = is_brood.sum() * (pt.gammaln(steadiness) - pt.gammaln(shapes).sum())
    pm.Potential("maturities", log_maturity.sum() + constant + (shapes * log_shares_of_broods).sum())
    return log_recruits


def _log_total(logs: Any) -> Any:
    """Nothing here can overflow. The tiny term stops PyTensor from guarding against it, which is slow."""
    return pt.log(pt.exp(logs).sum(axis=-1) + 1e-300)
