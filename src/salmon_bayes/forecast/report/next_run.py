"""One stock's forecast of the coming run, with what a reader must be told about it."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from salmon_bayes.errors import InputError, listing, unknown
from salmon_bayes.forecast.input.series import Stock
from salmon_bayes.forecast.model.hindcasts import FEWEST_YEARS, Hindcasts, with_enough_years
from salmon_bayes.forecast.model.joint import Joint, joint_of, ranks_of
from salmon_bayes.forecast.model.members import BASELINES, DEFAULT, MEMBERS, MODELS, is_classical
from salmon_bayes.forecast.model.nuts import Sampler
from salmon_bayes.forecast.report.cautions import cautions
from salmon_bayes.reading.ages import age_label

RECENT_COUNTS = "recent-counts"  # stands for a model in the weights of a rare age
LAST = slice(-1, None)


@dataclass(frozen=True)
class Coming:
    """`weights` holds, for each age, the weight of each (member, whether it uses the covariates)."""

    hindcasts: Hindcasts
    joint: Joint
    weights: dict[str, dict[tuple[str, bool], float]]
    notes: list[str]
    cautions: list[str]


def checked_model(model: str | None) -> str:
    if model and model not in MODELS:
        raise unknown("model", model, MODELS)
    return model or DEFAULT


def checked_ages(asked: Sequence[str | int], stocks: Sequence[Stock]) -> list[str]:
    labels = [age_label(str(age)) for age in asked]
    known = dict.fromkeys(age for stock in stocks for age in stock.counts)
    for label in labels:
        if known and label not in known:
            raise unknown("age", label, known)
    return labels


def coming_run(
    stock: Stock, asked: list[str], model: str, priors: Mapping[str, float], seed: int, sampler: Sampler | None = None
) -> Coming:
    """`asked` are the ages that make up the total; all, if there are none."""
    wanted = [age for age in stock.counts if age in asked or not asked]
    ages = with_enough_years(stock, wanted)
    if not wanted:
        raise InputError(f"There are no counts of age {listing(asked)}.")
    if not ages:
        raise InputError(f"There are too few years to fit. Enter at least {FEWEST_YEARS} years of counts for an age.")
    if model in ("spawners", "smolts") and model not in stock.brood_counts:
        raise InputError(f"The model '{model}' needs counts of {model}. Give them with --{model} FILE.")
    hindcasts = Hindcasts(stock, ages, priors)
    if sampler:
        hindcasts = replace(hindcasts, resample=partial(sampler.resample, stock.name))

    by_age = np.concatenate([hindcasts.quantiles(age, model, LAST) for age in ages])
    if failed := [age for age, own in zip(ages, by_age, strict=True) if np.isnan(own).any()]:
        raise InputError(
            f"The model '{model}' cannot forecast age {listing(failed)} in {stock.year}: it has too few complete "
            "years, or lacks a predictor. Leave out --model."
        )
    joint = joint_of(hindcasts, stock.last, model, by_age, ranks_of(hindcasts, stock.last, seed))
    weights = {age: _member_weights(hindcasts, age, model) for age in ages}

    notes, warnings = [], list(cautions(hindcasts, model, joint.quantiles))
    if short := [age for age in wanted if age not in ages]:
        warnings.insert(0, f"Left out age {listing(short)}, also from the total: fewer than {FEWEST_YEARS} years.")
    if not is_classical(model) and (zeros := int((hindcasts.counts == 0).sum())):
        notes.append(f"Counts of zero ({zeros:,}) are taken to mean no fish. A count that is unknown is left blank.")
    for age, own in weights.items():
        if model in MEMBERS and (used := max(own, key=own.__getitem__)[0]) not in (model, RECENT_COUNTS):
            notes.append(f"Age {age} lacks the predictors that '{model}' needs, so it uses '{used}'.")
    return Coming(hindcasts, joint, weights, notes, warnings)


def _member_weights(hindcasts: Hindcasts, age: str, model: str) -> dict[tuple[str, bool], float]:
    if model in BASELINES:
        return {}
    if hindcasts.is_rare(age, is_classical(model))[-1]:
        return {(RECENT_COUNTS, False): 1}
    record = hindcasts.record(age, model)
    weights: dict[tuple[str, bool], float] = defaultdict(float)
    for component, weight in zip(record.components, record.weights(model, LAST)[0].tolist(), strict=True):
        if weight > 0:
            weights[component.member, component.uses_covariates] += weight
    return weights
