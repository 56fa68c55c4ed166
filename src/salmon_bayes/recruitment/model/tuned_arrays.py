"""Series of broods -> the padded arrays of `tuned.py`."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from salmon_bayes.inference.blueprint import Blueprint
from salmon_bayes.inference.padding import pad, padded_size
from salmon_bayes.recruitment.model.curves import AUTOCORRELATED, DRIFTING, HOCKEY_STICK, RICKER
from salmon_bayes.recruitment.model.quadrature import Grid, solve
from salmon_bayes.recruitment.model.residuals import walk_axes
from salmon_bayes.recruitment.model.series import Form, Pool, Series

MODEL = "salmon_bayes.recruitment.model.tuned"
ROWS_OF_ONE_STOCK = (96,)
WALK_LENGTHS = (64,)
STOCKS = (16, 64, 176)
ROWS_FOR_EACH_STOCK = (48,)
TERMS = (4,)
NO_WARP = (-20.0, 1.0, -20.0, -1.0)  # so far below the knee, the log of a softplus is straight
Arrays = dict[str, Any]


def one_stock(name: str, series: Series, form: Form) -> Blueprint:
    drifting = form.productivity == DRIFTING
    rows = padded_size(len(series), WALK_LENGTHS if drifting else ROWS_OF_ONE_STOCK)
    data, indices = curve_arrays([series], form, 1, rows)
    data |= _observed([series], rows)
    structure = {"pool": False, "drifting": drifting}
    return Blueprint("the recruitment curve", MODEL, "define", data, {"stock": [name]}, structure, indices)


def many_stocks(series: Sequence[Series], pool: Pool, form: Form) -> Blueprint:
    stocks, rows, terms = len(series), sum(map(len, series)), 1 + pool.covariates.shape[1]
    coords = {"stock": pool.names, "term": list(range(terms))}
    stocks, terms = padded_size(stocks, STOCKS), padded_size(terms, TERMS)
    rows = padded_size(rows, [stocks * size for size in ROWS_FOR_EACH_STOCK])
    data, indices = curve_arrays(series, form, stocks, rows, pools_bends=pool.areas is not None)
    data |= _observed(series, rows) | _lines(series, pool, form, data, terms)
    if form.curve == RICKER and form.productivity != DRIFTING:
        data, indices = _summed(data, indices)
    structure = {"pool": True, "drifting": form.productivity == DRIFTING}
    lengths = {"stock": stocks, "term": terms}
    return Blueprint("the pooled curves", MODEL, "define", data, coords, structure, indices, lengths)


def without_broods(blueprint: Blueprint, stocks: Sequence[int]) -> Blueprint:
    """The pooled model as if these rivers had no series."""
    data, indices = dict(blueprint.data), blueprint.indices
    is_kept = ~np.isin(np.arange(blueprint.padded["stock"]), stocks)
    for name in data.keys() & {"row_weight", "axes", "broods_of_link", "sums_of_link", "products_of_link"}:
        stock = indices["stock_of_link" if name.endswith("_of_link") else "stock_of_row"]
        data[name] = (data[name].T * is_kept[stock]).T
    guides = {name: values * is_kept for name, values in data.items() if name.endswith("_guide")}
    return replace(blueprint, data=data | guides)


def curve_arrays(
    series: Sequence[Series], form: Form, stocks: int, rows: int, pools_bends: bool = False
) -> tuple[Arrays, Arrays]:
    """The data and indices that `tuned.curve` needs beside the spawners and recruits."""
    stock_of_row = np.repeat(range(len(series)), [len(own) for own in series])
    priors = form.normal_priors(series[0].most_spawners)  # only a lone stock has a stated capacity
    data = {
        "is_ricker": form.curve == RICKER,
        "is_hockey_stick": form.curve == HOCKEY_STICK,
        "most_spawners": pad([own.most_spawners for own in series], stocks, fill=1),
        "row_weight": pad(np.ones(len(stock_of_row)), rows),
        **{f"{name}_prior": prior for name, prior in priors.items()},
    }
    grids = [solve(own, form) for own in series]
    for name in priors:
        means, variances = np.transpose([grid.moments(name) for grid in grids])
        is_idle = name == "memory" and len(grids[0].axes[name]) == 1
        data[f"{name}_guide"] = pad([means, np.zeros(len(series)) if is_idle else 1 / variances], 2, stocks)
    warps = []
    if form.curve == RICKER and not pools_bends:  # the warp then takes the guide's place
        warps, data["log_bend_guide"] = [_warp(grid, *priors["log_bend"]) for grid in grids], np.zeros((2, stocks))
    data["bend_warp"] = np.transpose(warps + [NO_WARP] * (stocks - len(warps)))
    if form.productivity == DRIFTING:
        timing, indices = _walks(series, rows)
    else:
        timing, indices = _links(series, stocks, rows)
        timing["is_autocorrelated"] = form.productivity == AUTOCORRELATED
    return data | timing, indices | {"stock_of_row": pad(stock_of_row, rows)}


def _warp(grid: Grid, prior_mean: float, prior_sd: float) -> tuple[float, float, float, float]:
    """The sampler moves in ln beta below a knee, and in beta above it. At this knee the two have one spread."""
    beta, weights = np.exp(-grid.axes["log_bend"]), grid.marginal("log_bend")

    def moments(values: np.ndarray) -> tuple[float, float]:
        return weights @ values, np.sqrt(weights @ (values - weights @ values) ** 2)

    knee = moments(beta)[1] / prior_sd
    inverse_softplus = beta / knee + np.log(-np.expm1(-beta / knee))
    return (-np.log(knee) - prior_mean) / prior_sd, 1 / prior_sd, *moments(inverse_softplus)


def _observed(series: Sequence[Series], rows: int) -> Arrays:
    return {
        "spawners": pad(np.exp(np.concatenate([own.log_spawners for own in series])), rows),
        "log_ratio": pad(np.concatenate([own.log_ratio for own in series]), rows),
    }


def _summed(data: Arrays, indices: Arrays) -> tuple[Arrays, Arrays]:
    """The broods replaced by their sums over each link, which make a Ricker cost the same however many they are."""
    own = np.column_stack([data["log_ratio"], data["spawners"]])
    terms = np.hstack([own, own[indices["previous_row"]]]) * data["row_weight"][:, None]
    sums, products = np.zeros((len(data["gap"]), 4)), np.zeros((len(data["gap"]), 4, 4))
    np.add.at(sums, indices["link_of_row"], terms)
    np.add.at(products, indices["link_of_row"], terms[:, :, None] * terms[:, None, :])
    kept = {name: values for name, values in data.items() if name not in ("log_ratio", "spawners", "row_weight")}
    return kept | {"sums_of_link": sums, "products_of_link": products}, {"stock_of_link": indices["stock_of_link"]}


def _links(series: Sequence[Series], stocks: int, rows: int) -> tuple[Arrays, Arrays]:
    """A gap of zero marks a stock's first brood."""
    pairs = [(stock, gap) for stock, own in enumerate(series) for gap in np.diff(own.steps, prepend=own.steps[0])]
    links, link_of_row, broods = np.unique(pairs, axis=0, return_inverse=True, return_counts=True)
    size = padded_size(len(links), [max(4 * stocks, 12)])
    data = {
        "gap": pad(np.maximum(links[:, 1], 1), size, fill=1),
        "has_previous": pad(links[:, 1] > 0, size),
        "broods_of_link": pad(broods, size),
    }
    indices = {
        "stock_of_link": pad(links[:, 0], size),
        "link_of_row": pad(link_of_row.ravel(), rows),
        "previous_row": np.maximum(np.arange(rows) - 1, 0),
    }
    return data, indices


def _walks(series: Sequence[Series], rows: int) -> tuple[Arrays, Arrays]:
    width = min(padded_size(max(map(len, series)), WALK_LENGTHS), rows)
    variance, axes, rows_of_axis = np.zeros(rows), np.zeros((rows, width)), np.zeros((rows, width), int)
    first = 0
    for own in series:
        block = np.arange(first, first + len(own))
        variance[block], axes[block, : len(own)] = walk_axes(own.steps)
        rows_of_axis[block, : len(own)] = block
        first += len(own)
    return {"axis_variance": variance, "axes": axes}, {"rows_of_axis": rows_of_axis}


def _lines(series: Sequence[Series], pool: Pool, form: Form, curves: Mapping[str, Any], terms: int) -> Arrays:
    """The priors and guides of the two lines in the covariates."""
    priors, real, stocks = form.priors, len(series), len(curves["most_spawners"])
    log_area = pool.log_areas(series)
    covariates = np.column_stack([np.ones(real), pool.covariates])
    ceiling, has_areas = pool.has_ceiling(form.curve), pool.areas is not None
    log_alpha, log_bend = curves["log_alpha_guide"][:, :real], curves["log_bend_guide"][:, :real]
    log_capacity = np.array([log_bend[0] + ceiling * log_alpha[0] - log_area, log_bend[1] * has_areas])
    data = {
        "has_areas": has_areas,
        "is_ceiling": ceiling,
        "log_area": pad(log_area, stocks, fill=log_area.mean()),
        "covariates": pad(covariates, stocks, terms),
        "log_capacity_guide": pad(log_capacity, 2, stocks),
        "river_sd_scale": priors["river_sd_scale"],
        "scatter_sd_scale": priors["scatter_sd_scale"],
    }
    for name, rough in (("log_alpha", log_alpha[0]), ("log_capacity", log_capacity[0])):
        data[f"{name}_line_prior"] = pool.line_priors(series, form, terms)[name]
        data[f"{name}_rough_line"] = pad(np.linalg.lstsq(covariates, rough)[0], terms)
    return data
