"""Normal variables that sample well whether the data say much or little about them."""

from typing import Any

import pymc as pm
import pytensor.tensor as pt


def guided_normal(
    name: str, mean: Any, sd: Any, dims: tuple[str, ...], guide: tuple[Any, Any] | None, warp: Any = None
) -> Any:
    """A variable distributed as Normal(mean, sd).

    Without a guide this is the non-centred form. A guide is a rough estimate of the variable and its
    precision. The sampler then moves in departures from the variable's approximate conditional
    posterior, which has no funnel at small or at large `sd`. The guide changes the coordinates only,
    never the posterior. Nor does a `warp`, which `_warped` explains.
    """
    offset = pm.Normal(f"{name}_offset", dims=dims or None)
    if warp is not None:
        offset = _warped(name, offset, warp)
    standardised = offset
    if guide is not None:
        estimate, precision = guide
        shrink = 1 / (1 + precision * sd**2)
        standardised = pt.sqrt(shrink) * offset + precision * sd * shrink * (estimate - mean)
        # Swap the offset's density for the variable's, with the Jacobian of the map between them.
        pm.Potential(f"{name}_density", 0.5 * (offset**2 - standardised**2 + pt.log(shrink)).sum())
    return pm.Deterministic(name, mean + sd * standardised, dims=dims or None)


def _warped(name: str, offset: Any, warp: Any) -> Any:
    """Still a standard normal: shift - scale * ln softplus(centre + slope * offset), by the four rows of `warp`.

    It suits a log whose likelihood is normal on the plain scale, and so a cliff on one side and flat on the other.
    """
    inner = warp[2] + warp[3] * offset
    log_softplus = pt.log(pt.softplus(inner))
    warped = warp[0] - warp[1] * log_softplus
    pm.Potential(f"{name}_warp", (0.5 * (offset**2 - warped**2) - pt.softplus(-inner) - log_softplus).sum())
    return warped


def spread(name: str, scale: Any, dims: tuple[str, ...] = ()) -> Any:
    """A half-normal standard deviation. Softplus, unlike the log, keeps its upper tail gentle."""
    softplus = pm.distributions.transforms.log_exp_m1
    unit = pm.HalfNormal(f"{name}_offset", dims=dims or None, default_transform=softplus)
    return pm.Deterministic(name, scale * unit, dims=dims or None)


def pooled(
    name: str, prior: tuple[Any, Any], sd_scale: Any, dims: tuple[str, ...], guide: tuple[Any, Any] | None
) -> Any:
    """Effects that vary along the last dimension around `{name}_mean`, with SD `{name}_sd`.

    `prior` is the mean and SD of their mean. A guide's precision is zero where there are no data.
    """
    sd = spread(f"{name}_sd", sd_scale, dims[:-1])
    guide_of_mean = None
    if guide is not None:
        weights = guide[1] / (1 + guide[1] * sd[..., None] ** 2) + 1e-12
        guide_of_mean = (weights * guide[0]).sum(axis=-1) / weights.sum(axis=-1), weights.sum(axis=-1)
    mean = guided_normal(f"{name}_mean", *prior, dims[:-1], guide_of_mean)
    return guided_normal(name, mean[..., None], sd[..., None], dims, guide)
