"""The family of models for one age. A member is one or more `Component`s: a grid over what it leaves open."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import product
from typing import NamedTuple

import numpy as np

from salmon_bayes.forecast.input.series import Stock
from salmon_bayes.forecast.model import predictors
from salmon_bayes.forecast.model.kalman import VAGUE, Component, Dynamics

DEFAULT = "default"
BASELINES = ("classical", "recent-average")
ANY_SIBLINGS = (0, 1, 2)
WEIGHT_WITHOUT_SIBLING = 0.1
UNTRUSTED = 1e-12  # not 0, so that a member chosen by name still uses its sibling
TRENDS = {1: 1.2, 10: 0.2}  # times `trend_variance`, and its weight beside 1 for the three speeds of drift together
# The slope on a predictor of the brood, as (mean, variance): alone, and beside a sibling that says much the same.
BROOD_SLOPES = {
    "generation": ((0.65, 0.15), (0.3, 0.1)),
    "spawners": ((0.6, 0.25), (0.2, 0.15)),
    "smolts": ((0.6, 0.3), (0.3, 0.3)),
}


@dataclass(frozen=True)
class Member:
    """`siblings` are the numbers of younger ages that it tries, and `fallback` serves an age that lacks a predictor.

    `weight` is its share in the default before any scoring. A member that neither drifts nor trends is classical:
    it works on plain logs, with flat priors, and only when it is chosen by name.
    """

    name: str
    meaning: str
    siblings: tuple[int, ...]
    fallback: str | None = None
    weight: float = 1
    drifts: bool = True
    trends: bool = False
    fixed_ratio: bool = False

    @property
    def is_classical(self) -> bool:
        return not (self.drifts or self.trends)


def _on_the_brood(name: str, meaning: str, weight: float) -> Member:
    return Member(name, f"{meaning}, beside any siblings", ANY_SIBLINGS, "two-siblings-drift", weight, trends=True)


MEMBERS = {
    member.name: member
    for member in (
        Member("sibling", "the classical log-log regression on last year's sibling", (1,), "level", drifts=False),
        Member("ratio", "a constant ratio to last year's sibling", (1,), "level", drifts=False, fixed_ratio=True),
        Member("level", "a constant level, with no sibling", (0,), drifts=False),
        Member("sibling-drift", "regression on the sibling, with a drifting intercept", (1,), "level-drift"),
        Member("ratio-drift", "a drifting ratio to the sibling", (1,), "level-drift", 0.1, fixed_ratio=True),
        Member("level-drift", "a drifting level, with no sibling", (0,)),
        Member(
            "two-siblings-drift", "regression on two younger ages, with a drifting intercept", (2,), "sibling-drift"
        ),
        Member("trend", "a steady rise or fall, beside any siblings", ANY_SIBLINGS, drifts=False, trends=True),
        _on_the_brood("generation", "regression on this age's run one and two generations ago", 2.5),
        _on_the_brood("spawners", "regression on the brood's spawners", 6),
        _on_the_brood("smolts", "regression on the smolts that went to sea", 6),
    )
}
MODELS = (DEFAULT, *MEMBERS, *BASELINES)


def is_classical(model: str) -> bool:
    return model in BASELINES or (model in MEMBERS and MEMBERS[model].is_classical)


Weight = float | np.ndarray


class Term(NamedTuple):
    """A predictor, and its coefficient's prior."""

    values: np.ndarray
    mean: float
    variance: float


def components(stock: Stock, age: str, priors: Mapping[str, float], classical: bool) -> list[Component]:
    """Those of the classical members, or those of all the others."""
    siblings = predictors.siblings(stock, age, priors, cushioned=not classical)
    trust = [] if classical else predictors.trust_in(siblings, stock, age)
    brood = {} if classical else predictors.of_the_brood(stock, age)
    covariates = predictors.covariates(stock, age)
    shrinkages = [0, priors["weak_covariate"], priors["strong_covariate"]] if covariates else [0]
    intercept = Term(np.ones(stock.last + 1), 0, VAGUE)

    found = []
    for member in MEMBERS.values():
        if member.is_classical != classical:
            continue
        grid = dynamics_grid(priors, member.drifts, member.trends)
        for (weight, slopes), shrinkage in product(_regressions(member, siblings, trust, brood, priors), shrinkages):
            terms = [intercept, *slopes, *(Term(values, 0, shrinkage) for values in covariates)]
            found += components_of(member.name, terms, grid, member.weight * weight, shrinkage > 0)
    return found


def level_alone(stock: Stock, age: str, priors: Mapping[str, float], classical: bool) -> list[Component]:
    """In place of `components`, for an age whose regressions will never be asked for."""
    level = MEMBERS["level" if classical else "level-drift"]
    grid = dynamics_grid(priors, level.drifts, level.trends)
    return components_of(level.name, [Term(np.ones(stock.last + 1), 0, VAGUE)], grid, 1)


def components_of(
    member: str, terms: list[Term], grid: Mapping[Dynamics, float], weight: Weight, uses_covariates: bool = False
) -> list[Component]:
    values, means, variances = (np.array(part, dtype=float) for part in zip(*terms, strict=True))
    return [
        Component(member, weight * share, uses_covariates, values.T, means, variances, dynamics)
        for dynamics, share in grid.items()
    ]


def _regressions(
    member: Member,
    siblings: list[np.ndarray],
    trust: list[np.ndarray],
    brood: Mapping[str, list[np.ndarray]],
    priors: Mapping[str, float],
) -> Iterator[tuple[Weight, list[Term]]]:
    """Each set of slopes that the member tries, with its weight."""
    if member.fixed_ratio:
        slopes = [(1.0, 0.0)]
    elif member.is_classical:
        slopes = [(0, VAGUE)]
    else:
        slopes = [(priors[f"{slope}_mean"], priors[f"{slope}_variance"]) for slope in ("slope", "second_slope")]
    for count in (count for count in member.siblings if count <= len(siblings)):
        terms = [Term(values, *slope) for values, slope in zip(siblings[:count], slopes, strict=False)]
        weight = np.where(np.all(trust[:count], axis=0), 1, UNTRUSTED) if count else WEIGHT_WITHOUT_SIBLING
        if member.name in BROOD_SLOPES:
            lags, slope = brood.get(member.name, []), BROOD_SLOPES[member.name][count > 0]
            yield from ((weight / len(lags), [*terms, Term(values, *slope)]) for values in lags)
        else:
            yield weight, terms


def dynamics_grid(priors: Mapping[str, float], drifts: bool, trends: bool) -> dict[Dynamics, float]:
    """Each way in which a regression may change over the years, with its weight."""

    error = priors["typical_error"] / (1 + priors["age_cushion"])  # the cushion damps errors on the log scale

    def changing(drift: float, trend: float = 0) -> Dynamics:
        spell = priors["spell_variance"]
        return Dynamics(
            drift=drift,
            spell=spell,
            persistence=priors["spell_persistence"],
            trend=trend,
            damping=priors["trend_damping"],
            memory=priors["variance_memory"],
            prior_years=priors["typical_error_years"],
            # The noise is only part of a forecast's error; spells and drift give about the rest.
            prior_noise=error**2 / (1 + spell + drift**0.5),
        )

    grid = {changing(drift): 1 / 3 for drift in (0, priors["slow_drift"], priors["fast_drift"]) if drifts}
    if trends:
        grid |= {changing(0, factor * priors["trend_variance"]): weight for factor, weight in TRENDS.items()}
    return grid or {Dynamics(): 1}
