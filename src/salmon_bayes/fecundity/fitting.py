"""Fish or printed regressions -> the posterior of each group's line, and eggs at chosen lengths."""

import math
from collections.abc import Mapping, Sequence
from itertools import combinations
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
import xarray as xr
from scipy.special import ndtr

from salmon_bayes.errors import InputError, listing
from salmon_bayes.fecundity import exact
from salmon_bayes.fecundity.biology import mean_eggs, median_eggs
from salmon_bayes.fecundity.data import UNIT_SLIP, Fecundity, read_fecundity
from salmon_bayes.fecundity.design import blueprint_of, lines_of, padded, reference_length
from salmon_bayes.fecundity.observations import distribution_of_eggs, observe
from salmon_bayes.fecundity.priors import PRIORS
from salmon_bayes.fecundity.report import describe
from salmon_bayes.inference import DEFAULT_SEED
from salmon_bayes.inference.draws import CHAINS, check_draws, check_sampler, dataset, even_normals, flat, stream
from salmon_bayes.inference.priors import records, resolve
from salmon_bayes.inference.sampling import sample
from salmon_bayes.reading.cells.source import Reading, Source
from salmon_bayes.results.estimates import Row, estimate_rows, statistics_by_column
from salmon_bayes.results.result import Result

if TYPE_CHECKING:
    import pymc as pm

NEW_GROUP = "new group"
LINE = ("log_sigma", "slope", "level")
DRAWS = 1500
MOST_FISH_CHECKED = 1000


def fit(
    data: Source,
    *,
    at: Sequence[float] | float = (),
    length_unit: str | None = None,
    sampler: str = "auto",
    priors: Mapping[str, float] | None = None,
    seed: int = DEFAULT_SEED,
    draws: int = DRAWS,
    columns: Mapping[str, str] | None = None,
    sheet: str | int | None = None,
    decimal: str | None = None,
) -> Result:
    """Fit ln eggs on ln length for each group, and predict eggs `at` lengths in the file's unit.

    Parameters
    ----------
    data : str, path or pandas.DataFrame
        Fish, with columns `length`, `eggs` and perhaps `group`; or printed regressions.
    at : float or sequence of float
        The lengths at which to predict. By default, a typical one.
    length_unit : {"cm", "mm"}, optional
        The file's unit, where its header does not say.
    sampler : {"auto", "exact", "nuts"}
        "auto" solves separate groups exactly, and samples pooled groups with NUTS.
    priors : mapping, optional
        New values for priors and assumptions, by the names that the report lists.
    seed : int
        The same seed gives the same numbers.
    draws : int
        The number kept from each of four chains.
    columns, sheet, decimal : optional
        Settle an ambiguous file: the header that plays each role, a workbook's sheet, the decimal mark.

    Returns
    -------
    Result
        Each group's slope, intercept and scatter, and its mean and median eggs at each length.

    Examples
    --------
    >>> result = salmon_bayes.fecundity.fit("fish.csv", at=[55, 75])
    >>> result.summary().query("name == 'mean_eggs'")
    """
    values = resolve(PRIORS, priors)
    fish = read_fecundity(data, Reading(columns, sheet, decimal), length_unit)
    return fit_table(fish, values, seed, np.ravel(at).tolist(), sampler, draws)


def build_model(data: Source, priors: Mapping[str, float] | None = None) -> "pm.Model":
    """The same model as a plain, non-centred `pm.Model`.

    Parameters
    ----------
    data, priors
        As for `fit`.

    Returns
    -------
    pymc.Model
        For you to extend and sample.

    Examples
    --------
    >>> with salmon_bayes.fecundity.build_model("fish.csv"):
    ...     draws = pm.sample()
    """
    values = resolve(PRIORS, priors)
    return blueprint_of(*lines_of(read_fecundity(data), values), values, guided=False).build()


def fit_table(
    data: Fecundity,
    priors: Mapping[str, float],
    seed: int,
    at: Sequence[float] = (),
    sampler: str = "auto",
    draws: int = DRAWS,
) -> Result:
    check_sampler(sampler)
    check_draws(draws)
    lines, pool = lines_of(data, priors)
    if pool and sampler == "exact":
        raise InputError("Pooled groups have no exact solution. Leave out --sampler, or raise the prior pool_from.")
    notes = list(data.notes)
    lengths = _lengths(data, at, notes)
    if data.groups_without_fish and not pool:
        notes.append(f"Left out {listing(data.groups_without_fish)}: only pooled groups predict for one with no fish.")
    blueprint = blueprint_of(lines, pool, priors)
    fits, stats = {}, xr.Dataset()
    if pool or sampler == "nuts":
        fitted = sample(padded(blueprint), seed, draws)
        posterior, fits["fecundity"], stats = fitted.posterior, fitted.diagnostics, fitted.stats
    else:
        solved = exact.draw(blueprint.data, seed, CHAINS * draws)
        posterior = dataset({name: (("group",), values) for name, values in solved.items()}, blueprint.coords)
    posterior = _curves(posterior, data, lines, pool, priors, lengths, seed)
    return Result(
        "fecundity",
        describe,
        posterior,
        estimate_rows(posterior, ("slope", "intercept", "sigma", "mean_eggs", "median_eggs")),
        tables={"slope_differences": [] if pool else _slope_differences(posterior)},
        notes=notes,
        seed=seed,
        priors=records(PRIORS, priors),
        data=data.table,
        details={
            "unit": data.unit,
            "printed": data.printed,
            "pooled": pool,
            "check": [] if data.printed else _predictive_check(posterior, data.table, seed),
        },
        fits=fits,
        sample_stats=stats,
        observe=observe,
    )


def _lengths(data: Fecundity, at: Sequence[Any], notes: list[str]) -> list[float]:
    seen = data.table["length"]
    if not at:
        return sorted({float(f"{length:.2g}") for length in (seen if data.printed else [seen.median()])})
    for length in at:
        if not isinstance(length, int | float) or not seen.min() / UNIT_SLIP < length < seen.max() * UNIT_SLIP:
            raise InputError(
                f"Cannot predict at length {length}: the fish are {seen.min():g} to {seen.max():g} {data.unit} long. "
                f"Give the length in {data.unit}."
            )
        if not data.printed and not seen.min() <= length <= seen.max():
            notes.append(
                f"Length {length:g} is outside the fish's range, {seen.min():g} to {seen.max():g} {data.unit}."
            )
    return sorted(set(map(float, at)))


def _curves(
    fitted: xr.Dataset,
    data: Fecundity,
    lines: pd.DataFrame,
    pool: bool,
    priors: Mapping[str, float],
    lengths: list[float],
    seed: int,
) -> xr.Dataset:
    """The model's parameters -> lines in the file's units, for the sampled groups and any new ones."""
    rng = stream(seed, "fecundity curves")
    log_sigma, slope, level = (flat(fitted[name]) for name in LINE)
    size, groups = len(slope), list(lines.index)
    reference = reference_length(lines, pool)
    n, centre = lines["n"].to_numpy(), lines["x"].to_numpy()
    spread = np.sqrt(lines["sxx"].to_numpy() / np.maximum(n - 1, 1))

    def normals(count: int) -> np.ndarray:
        return np.stack([even_normals(rng, size) for _ in range(count)], axis=1)

    if data.printed:
        # Undo the rescaling of `lines_of_print` with assumed lengths, which the print cannot update.
        low, high = priors["length_spread_low"], priors["length_spread_high"]
        spread = low + (high - low) * ndtr(normals(len(n)))
        scale, moved = spread * np.sqrt(n - 1), priors["mean_length_sd"] * normals(len(n))
        printed_level = lines["y"].to_numpy()
        level = printed_level + lines["slope"].to_numpy() * moved + (level - printed_level) * scale
        log_sigma, reference = log_sigma + np.log(scale), reference + moved
        centre = reference
    if pool:
        new = data.groups_without_fish + ([] if NEW_GROUP in groups + data.groups_without_fish else [NEW_GROUP])
        log_sigma, slope, level = (
            np.hstack(
                [own, flat(fitted[f"{name}_mean"])[:, None] + flat(fitted[f"{name}_sd"])[:, None] * normals(len(new))]
            )
            for name, own in zip(LINE, (log_sigma, slope, level), strict=True)
        )
        groups += new
        typical_spread = math.sqrt(lines["sxx"].sum() / (n - 1).sum())
        spread, centre = (np.append(spread, [typical_spread] * len(new)), np.append(centre, [reference[0]] * len(new)))
        reference = reference[0]

    intercept, sigma = level - slope * reference, np.exp(log_sigma)
    by_group = {"slope": slope, "intercept": intercept, "sigma": sigma, "length_spread": spread}
    by_group["mean_length"] = np.exp(centre + spread**2 / 2)
    variables: dict[str, Any] = {name: (("group",), np.broadcast_to(v, slope.shape)) for name, v in by_group.items()}
    line = intercept[..., None], slope[..., None]
    variables["mean_eggs"] = ("group", "length"), mean_eggs(*line, sigma[..., None], np.array(lengths))
    variables["median_eggs"] = ("group", "length"), median_eggs(*line, np.array(lengths))
    return dataset(variables, {"group": groups, "length": lengths}).assign(fitted.drop_dims("group").data_vars)


def _slope_differences(posterior: xr.Dataset) -> list[Row]:
    slopes = dict(zip(posterior["group"].values.tolist(), flat(posterior["slope"]).T, strict=True))
    return [
        {"group": first, "other": second, "probability_steeper": (slopes[first] > slopes[second]).mean()}
        for first, second in combinations(slopes, 2)
    ]


def _predictive_check(posterior: xr.Dataset, fish: pd.DataFrame, seed: int) -> list[Row]:
    fish = fish.iloc[:: math.ceil(len(fish) / MOST_FISH_CHECKED)]
    median, sigma = distribution_of_eggs(posterior.isel(draw=slice(500)), fish)
    simulated = statistics_by_column(median * stream(seed, "check").lognormal(0, sigma))
    return [
        {"group": group, "observed": eggs, **row}
        for group, eggs, row in zip(fish["group"], fish["eggs"], simulated, strict=True)
    ]
