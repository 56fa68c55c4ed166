"""Spawners and their recruits -> the posterior of each stock's curve and reference points."""

from collections.abc import Mapping, Sequence
from contextlib import nullcontext
from typing import TYPE_CHECKING

from salmon_bayes.errors import InputError
from salmon_bayes.inference import DEFAULT_SEED
from salmon_bayes.inference.draws import check_draws, check_seed
from salmon_bayes.inference.environment import somewhere_to_write
from salmon_bayes.progress import step
from salmon_bayes.reading.cells.source import Reading, Source
from salmon_bayes.recruitment.model import pooling, sampling
from salmon_bayes.recruitment.model.sampling import DRAWS
from salmon_bayes.recruitment.model.series import series_of
from salmon_bayes.recruitment.options import Options, Plan, plan_of
from salmon_bayes.recruitment.report.assembly import result_of
from salmon_bayes.results.result import Result

if TYPE_CHECKING:
    import pymc as pm


def fit(
    data: Source,
    *,
    curve: str | None = None,
    productivity: str | None = None,
    mean_correction: bool = False,
    pool: bool = False,
    rivers: Source | None = None,
    covariates: Sequence[str] | str = (),
    stock: str | None = None,
    plain: bool = False,
    per_recruit: float | None = None,
    capacity: float | None = None,
    capacity_cv: float | None = None,
    return_age: int | None = None,
    smolt_age: int | None = None,
    priors: Mapping[str, float] | None = None,
    seed: int = DEFAULT_SEED,
    draws: int = DRAWS,
    columns: Mapping[str, str] | None = None,
    sheet: str | int | None = None,
    decimal: str | None = None,
    layout: str | None = None,
    age_notation: str | None = None,
) -> Result:
    """Fit a stock-recruitment curve, and give the spawning limit that follows from it.

    Parameters
    ----------
    data : path or DataFrame
        Pairs of spawners (or eggs) and recruits (or smolts), a brood table, or a run table. A run table with
        CVs or sampled ages gets the state-space model.
    curve : {"ricker", "beverton-holt", "hockey-stick"}, optional
        By default Ricker for adults, and Beverton-Holt for smolts.
    productivity : {"constant", "autocorrelated", "drifting"}, optional
        By default autocorrelated, or constant where there are no years.
    mean_correction : bool
        Take the reference points from the mean curve, not from that of the median year.
    pool : bool
        Fit the stocks of each species together.
    rivers : path or DataFrame, optional
        Each river's `stock`, `area` and covariates. It implies `pool`, and a row with no series gets a limit too.
    covariates : str or list of str
        Columns of `rivers` along which productivity and capacity change.
    stock : str, optional
        Report only this stock. In a pooled fit the others still inform it.
    plain : bool
        Take a run table's counts and ages as exact.
    per_recruit : float, optional
        The spawners or eggs that one recruit or smolt brings back before fishing, where their units differ.
    capacity, capacity_cv : float, optional
        From the habitat: the spawners or eggs that fill it, in the file's unit, and their CV (0.5 by default).
    return_age, smolt_age : int, optional
        For a run table with no ages, the total age of all its fish; for one with sea ages, the years in the river.
    priors : dict, optional
        Priors to change, by the names in the report.
    seed, draws : int
        The same seed gives the same numbers. `draws` is for each of the four chains.
    columns, sheet, decimal, layout, age_notation : optional
        What settles an ambiguous file.

    Returns
    -------
    Result
        Each stock's parameters and reference points, in the file's unit, and the table `profile`.

    Examples
    --------
    >>> result = salmon_bayes.recruitment.fit("broods.csv")  # doctest: +SKIP
    >>> result.summary().query("name == 'spawners_msy'")  # doctest: +SKIP
    """
    options = Options(
        curve=curve,
        productivity=productivity,
        mean_correction=mean_correction,
        pool=pool,
        rivers=rivers,
        covariates=_listed(covariates),
        stock=stock,
        plain=plain,
        per_recruit=per_recruit,
        return_age=return_age,
        smolt_age=smolt_age,
        priors=priors,
        capacity=capacity,
        capacity_cv=capacity_cv,
    )
    return fit_plan(plan_of(data, Reading(columns, sheet, decimal, layout, age_notation), options), seed, draws)


def build_model(
    data: Source,
    priors: Mapping[str, float] | None = None,
    *,
    curve: str | None = None,
    productivity: str | None = None,
    pool: bool = False,
    rivers: Source | None = None,
    covariates: Sequence[str] | str = (),
    stock: str | None = None,
    plain: bool = False,
) -> "pm.Model":
    """The model that `fit` samples, as a plain `pm.Model` to read and extend.

    Its observed variable is `broods`, the log of each brood's recruits over its spawners. Those of the state-space
    model are `counts` and `ages`.

    Parameters
    ----------
    data, priors, curve, productivity, pool, rivers, covariates, stock, plain
        As for `fit`. They must lead to one model: one stock, or one pool.

    Examples
    --------
    >>> with salmon_bayes.recruitment.build_model("broods.csv"):  # doctest: +SKIP
    ...     trace = pm.sample()
    """
    options = Options(curve, productivity, False, pool, rivers, _listed(covariates), stock, plain, priors=priors)
    plan = plan_of(data, Reading(), options)
    if len(plan.separate) + len(plan.groups) > 1:
        raise InputError("The file leads to several models. Choose a stock, or pool the stocks of one species.")
    with somewhere_to_write():
        from salmon_bayes.recruitment.model import plain as plain_curves
        from salmon_bayes.recruitment.model import plain_state_space

    if plan.groups:
        (group,) = plan.groups
        series = [series_of(stock.broods) for stock in group.stocks]
        return plain_curves.model(group.pool.names, series, plan.form, group.pool)
    (own,) = plan.separate
    if own.name in plan.counted:
        return plain_state_space.model(own.name, plan.counted[own.name], plan.form)
    return plain_curves.model([own.name], [series_of(own.broods)], plan.form)


def fit_plan(plan: Plan, seed: int, draws: int) -> Result:
    check_seed(seed)
    check_draws(draws)
    separate = []
    with step("Fitting each stock") if plan.separate[1:] else nullcontext(lambda _: None) as report:
        for stock in plan.separate:
            if stock.name in plan.counted:
                separate.append(sampling.fit_counts(stock.name, plan.counted[stock.name], plan.form, seed, draws))
            else:
                separate.append(sampling.fit_pairs(stock, plan.form, seed, draws))
            report(len(separate) / len(plan.separate))
    pooled = [pooling.fit_group(group, plan.form, plan.basis, seed, draws) for group in plan.groups]
    return result_of(plan, separate, pooled, seed)


def _listed(names: Sequence[str] | str) -> list[str]:
    return [names] if isinstance(names, str) else list(names)
