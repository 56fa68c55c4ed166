"""The model of `plain.py`, rewritten to compile once and sample fast.

There is a row for each brood, with spawners as a share of the most that its stock has had. The curve is
chosen by the data, and constant productivity is autocorrelation held at zero, so that they share one
compiled model. `memory` is atanh(phi), or the log of a drifting step over sigma.

Given the rest, log_alpha has a normal likelihood. That is its guide, and takes out its correlation with beta.
A Ricker's beta has a near normal likelihood too, but a log-normal prior, so its bend is warped unless it is pooled.
"""

from typing import Any, NamedTuple

import pymc as pm
import pytensor.tensor as pt

from salmon_bayes.inference.guiding import guided_normal, pooled, spread

Data = dict[str, Any]
STOCK = ("stock",)


class Likelihood(NamedTuple):
    """Each stock's log likelihood is `rest` + log_alpha * `score` - log_alpha^2 * `precision` / 2."""

    rest: Any
    score: Any
    precision: Any


def define(data: Data, pool: bool, drifting: bool) -> None:
    curve(data, data.get("spawners"), data.get("log_ratio"), pool, drifting)


def curve(data: Data, spawners: Any, log_ratio: Any, pool: bool, drifting: bool) -> None:
    """`spawners` and `log_ratio` are None where the data hold their sums instead."""

    def guide(name: str) -> tuple[Any, Any]:
        return data[f"{name}_guide"][0], data[f"{name}_guide"][1]

    def prior(name: str) -> tuple[Any, Any]:
        return data[f"{name}_prior"][0], data[f"{name}_prior"][1]

    if pool:
        log_sigma, memory = (
            pooled(name, prior(name), data["scatter_sd_scale"], STOCK, guide(name)) for name in ("log_sigma", "memory")
        )
        log_bend, log_alpha_prior = _among_rivers(data, guide)
    else:
        log_sigma, memory = (guided_normal(name, *prior(name), STOCK, guide(name)) for name in ("log_sigma", "memory"))
        log_bend = guided_normal("log_bend", *prior("log_bend"), STOCK, guide("log_bend"), data["bend_warp"])
        log_alpha_prior = prior("log_alpha")
    sigma, beta = pm.Deterministic("sigma", pt.exp(log_sigma), dims=STOCK), pt.exp(-log_bend)
    pm.Deterministic("beta", beta / data["most_spawners"], dims=STOCK)

    if drifting:
        drift = pm.Deterministic("drift", sigma * pt.exp(memory), dims=STOCK)
        likelihood = _drifting(data, log_ratio + _crowding(data, beta, spawners), sigma, drift)
    else:
        phi = pm.Deterministic("phi", data["is_autocorrelated"] * pt.tanh(memory), dims=STOCK)
        carried = data["has_previous"] * phi[data["stock_of_link"]] ** data["gap"]
        if spawners is None:
            news = _news_from_sums(data, beta, carried)
        else:
            news = _news(data, log_ratio + _crowding(data, beta, spawners), carried)
        likelihood = _autocorrelated(data, *news, carried, sigma, phi)

    rest, score, precision = likelihood
    log_alpha = guided_normal("log_alpha", *log_alpha_prior, STOCK, (score / (precision + 1e-12), precision))
    pm.Potential("broods", rest + (log_alpha * score - log_alpha**2 * precision / 2).sum())


def _totals(values: Any, groups: Any, like: Any) -> Any:
    return pt.inc_subtensor(pt.zeros_like(like)[groups], values)


def _crowding(data: Data, beta: Any, spawners: Any) -> Any:
    density = beta[data["stock_of_row"]] * spawners
    levelling = pt.switch(data["is_hockey_stick"], pt.maximum(density, 1), 1 + density)
    return pt.switch(data["is_ricker"], density, pt.log(levelling))


def _news(data: Data, productivity: Any, carried: Any) -> tuple[Any, Any]:
    """What is new in each brood's productivity: its sum, and sum of squares, over each link.

    A link stands for the broods of one stock that follow the brood before by the same gap.
    """
    link = data["link_of_row"]
    news = data["row_weight"] * (productivity - carried[link] * productivity[data["previous_row"]])
    return _totals(news, link, carried), _totals(news**2, link, carried)


def _news_from_sums(data: Data, beta: Any, carried: Any) -> tuple[Any, Any]:
    """A Ricker's news is linear in the log ratio and the spawners, of this brood and then of the one before."""
    beta = beta[data["stock_of_link"]]
    terms = pt.stack([pt.ones_like(beta), beta, -carried, -carried * beta], axis=1)
    squares = ((data["products_of_link"] * terms[:, None, :]).sum(axis=2) * terms).sum(axis=1)
    return (data["sums_of_link"] * terms).sum(axis=1), squares


def _autocorrelated(data: Data, news: Any, squares: Any, carried: Any, sigma: Any, phi: Any) -> Likelihood:
    stock, broods = data["stock_of_link"], data["broods_of_link"]
    weight = ((1 - phi**2) / sigma**2)[stock] / (1 - carried**2)
    return Likelihood(
        rest=(broods * pt.log(weight) - weight * squares).sum() / 2,
        score=_totals(weight * (1 - carried) * news, stock, sigma),
        precision=_totals(weight * (1 - carried) ** 2 * broods, stock, sigma),
    )


def _drifting(data: Data, productivity: Any, sigma: Any, drift: Any) -> Likelihood:
    """Along the principal axes of a random walk, the walk plus noise is independent: no filter is needed."""
    stock, ones = data["stock_of_row"], data["axes"].sum(axis=1)
    rotated = (data["axes"] * productivity[data["rows_of_axis"]]).sum(axis=1)
    weight = 1 / (sigma[stock] ** 2 + drift[stock] ** 2 * data["axis_variance"])
    return Likelihood(
        rest=(data["row_weight"] * pt.log(weight) - weight * rotated**2).sum() / 2,
        score=_totals(weight * ones * rotated, stock, sigma),
        precision=_totals(weight * ones**2, stock, sigma),
    )


def _among_rivers(data: Data, guide: Any) -> tuple[Any, tuple[Any, Any]]:
    """log_alpha and ln(capacity / area) vary independently around their lines.

    Capacity is 1 / beta, or alpha / beta where `is_ceiling` is 1. So the bend is drawn first, and the prior
    of log_alpha is returned as it stands given the bend. Without areas each bend has a lone stock's prior.
    """
    ceiling = data["is_ceiling"]
    alpha_mean, alpha_sd = _line("log_alpha", data, guide("log_alpha"))
    capacity_mean, capacity_sd = _line("log_capacity", data, guide("log_capacity"))
    capacity_mean = pt.switch(data["has_areas"], capacity_mean, data["log_bend_prior"][0])
    capacity_sd = pt.switch(data["has_areas"], capacity_sd, data["log_bend_prior"][1])
    bend_mean = capacity_mean + data["log_area"] - ceiling * alpha_mean
    bend_variance = capacity_sd**2 + ceiling * alpha_sd**2
    log_bend = guided_normal("log_bend", bend_mean, pt.sqrt(bend_variance), STOCK, guide("log_bend"), data["bend_warp"])
    explained = ceiling * alpha_sd**2 / bend_variance
    alpha_sd_left = alpha_sd * capacity_sd / pt.sqrt(bend_variance)
    return log_bend, (alpha_mean - explained * (log_bend - bend_mean), alpha_sd_left)


def _line(name: str, data: Data, guide: tuple[Any, Any]) -> tuple[Any, Any]:
    """Each river's expected value from its covariates, and the SD of the rivers around that."""
    covariates, (means, sds) = data["covariates"], (data[f"{name}_line_prior"][0], data[f"{name}_line_prior"][1])
    sd = spread(f"{name}_sd", data["river_sd_scale"])
    weights = guide[1] / (1 + guide[1] * sd**2)
    guide = data[f"{name}_rough_line"], (weights[:, None] * covariates**2).sum(axis=0)
    line = guided_normal(f"{name}_line", means, sds, ("term",), guide)
    return (covariates * line).sum(axis=1), sd
