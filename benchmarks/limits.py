"""Limits and quotas on simulated stocks that make their own spawners, fished lightly or far too hard.

    python -m benchmarks.limits coverage|loop|state_space|pools [--sets 400] [--curve ricker] [--prior NAME=VALUE]

One stock's plain fit is solved by quadrature, which the tests hold to the sampler's answer.
"""

import argparse
from dataclasses import replace
from itertools import product

import numpy as np
import pandas as pd

from salmon_bayes.inference.priors import resolve
from salmon_bayes.inference.sampling import draw
from salmon_bayes.reading.cells.source import Reading
from salmon_bayes.recruitment import simulate
from salmon_bayes.recruitment.model import curves, priors, quadrature, reference_points, sampling, tuned_state_arrays
from salmon_bayes.recruitment.model.series import Capacity, Form, series_of
from salmon_bayes.recruitment.options import Options, plan_of
from salmon_bayes.recruitment.report import evidence
from salmon_bayes.recruitment.report.cautions import is_held_low

AGES, MATURITY = (3, 4, 5), (0.25, 0.5, 0.25)
LOG_ALPHAS, FISHING, BROODS = (0.7, 1.8), ("light", "heavy"), (15, 35)
LIGHT_RATE, HELD_AT, EFFORT_SD, SETTLING_YEARS = 0.2, 0.35, 0.2, 10
HABITAT_CV = 0.5
HISTORY, MANAGED_YEARS, REFIT_EVERY, INDEX_SD, CHANCE = 20, 30, 5, 0.35, 0.75
DRAWS = 2000
SEED = 18  # the priors were chosen on other stocks than these


def truth_of(log_alpha, curve=curves.RICKER):
    return simulate.Truth(log_alpha, 1e-4, sigma=0.5, phi=0.4, curve=curve)


def true_limit(truth):
    return float(curves.yield_points(truth.curve, np.array(truth.log_alpha), truth.beta)["spawners_msy"])


class Stock:
    """Fished at a rate that varies around the one which leaves 80% of the run, or `HELD_AT` of the true limit."""

    def __init__(self, truth, fishing, years, rng):
        self.truth, self.spawners, self.runs = truth, [], []
        self.residuals = truth.residuals(np.arange(SETTLING_YEARS + years + MANAGED_YEARS), rng)
        levels = true_limit(truth) * np.geomspace(HELD_AT, 30, 500)
        escaping = levels / truth.recruits(levels, 0)
        steady = 0 if fishing == "heavy" else abs(escaping - (1 - LIGHT_RATE)).argmin()
        self.recruits = [levels[steady] / escaping[steady]] * max(AGES)
        for effort in rng.lognormal(-(EFFORT_SD**2) / 2, EFFORT_SD, SETTLING_YEARS + years):
            self.spawn(self.run * escaping[steady] ** effort)

    @property
    def by_age(self):
        return np.array([self.recruits[-age] * share for age, share in zip(AGES, MATURITY, strict=True)])

    @property
    def run(self):
        return self.by_age.sum()

    def spawn(self, spawners):
        self.runs.append(self.by_age)
        self.recruits.append(float(self.truth.recruits(spawners, self.residuals[len(self.spawners)])))
        self.spawners.append(spawners)

    def broods(self):
        """Those whose oldest fish have returned."""
        table = pd.DataFrame({"spawners": self.spawners, "recruits": self.recruits[max(AGES) :]})
        return table.rename_axis("year").reset_index()[SETTLING_YEARS : -max(AGES)]


def form_of(curve, changes=None):
    return Form(curve, curves.AUTOCORRELATED, resolve(priors.every(curve), changes))


def fitted(broods, form, rng):
    series = series_of(broods)
    draws = reference_points.grid_draws(quadrature.solve(series, form), series, form, DRAWS, rng)
    return draws | reference_points.Basis(form.curve, False, 1).points(draws)


def scored(limits, truth):
    low, median, high = np.quantile(limits[np.isfinite(limits)] if np.isfinite(limits).any() else 0, [0.05, 0.5, 0.95])
    return {"ratio": median / true_limit(truth), "held": low <= true_limit(truth) <= high}


def summary(rows, *by):
    table = pd.DataFrame(rows).groupby(list(by), sort=False)
    return table.mean().assign(ratio=table["ratio"].median()).round(2)


def coverage_rows(form, sets, cells):
    rows = []
    for (log_alpha, fishing, broods), number in product(cells, range(sets)):
        rng = np.random.default_rng([SEED, round(10 * log_alpha), FISHING.index(fishing), broods, number])
        truth = truth_of(log_alpha, form.curve)
        table = Stock(truth, fishing, broods + max(AGES), rng).broods()
        draws = fitted(table, form, rng)
        stock = sampling.Fitted("a", None, table, prior_variance=form.priors["log_capacity_sd"] ** 2)
        facts = evidence.strength(stock, draws, reference_points.Basis(form.curve, False, 1))
        surveyed = rng.lognormal(0, Capacity(1, HABITAT_CV).log_sd) * curves.FULL[form.curve] / truth.beta
        stated = scored(
            fitted(table, replace(form, capacity=Capacity(surveyed, HABITAT_CV)), rng)["spawners_msy"], truth
        )
        rows.append(
            {"log_alpha": log_alpha, "fishing": fishing, "broods": broods, **scored(draws["spawners_msy"], truth)}
            | {
                "cautioned": is_held_low(facts),
                "with habitat": np.log(stated["ratio"] or np.nan),
                "held too": stated["held"],
            }
        )
    return rows


def coverage(arguments):
    rows = coverage_rows(
        form_of(arguments.curve, arguments.prior), arguments.sets, product(LOG_ALPHAS, FISHING, BROODS)
    )
    table = summary(rows, "log_alpha", "fishing", "broods")
    print(table.assign(**{"with habitat": np.exp(table["with habitat"]).round(2)}))
    every = pd.DataFrame(rows)
    print(f"Cautioned limits below the truth: {(every.query('cautioned')['ratio'] < 1).mean():.0%}")
    print(f"Limits under half of the truth that were cautioned: {every.query('ratio < 0.5')['cautioned'].mean():.0%}")


def quota(runs, limits):
    """As `advise` sets it: a draw with no limit fails."""
    return max(np.quantile(np.nan_to_num(runs - limits, nan=-1), 1 - CHANCE), 0)


def forecast(stock, miss, scores):
    """A noisy index of the coming run, weighed against last year's run. Alone it would flatter the years it opens."""
    logs = np.log(np.sum(stock.runs, axis=1))
    weights = np.array([INDEX_SD**-2, 1 / np.mean(np.diff(logs) ** 2)])
    return np.exp(np.average([np.log(stock.run) + miss, logs[-1]], weights=weights) + scores / np.sqrt(weights.sum()))


def managed(truth, fishing, number, form):
    """The catch and the spawners of each year. With no `form`, the true limit is known."""
    rng = np.random.default_rng([SEED, round(10 * truth.log_alpha), FISHING.index(fishing), number])
    stock, years = Stock(truth, fishing, HISTORY, rng), []
    misses, scores = rng.normal(0, INDEX_SD, MANAGED_YEARS), rng.normal(size=DRAWS)
    for year, miss in enumerate(misses):
        if year % REFIT_EVERY == 0:
            limits = fitted(stock.broods(), form, rng)["spawners_msy"] if form else true_limit(truth)
        catch = min(quota(forecast(stock, miss, scores), limits), 0.99 * stock.run)
        years.append({"catch": catch, "met": stock.run - catch >= true_limit(truth)})
        stock.spawn(stock.run - catch)
    return years


def loop_row(log_alpha, fishing, form, sets):
    ours, perfect = (
        pd.DataFrame([year for number in range(sets) for year in managed(truth_of(log_alpha), fishing, number, own)])
        for own in (form, None)
    )
    return {
        "log_alpha": log_alpha,
        "fishing": fishing,
        "yield": ours["catch"].sum() / perfect["catch"].sum(),
        "years fished": (ours["catch"] > 0).mean(),
        "met": ours.query("catch > 0")["met"].mean(),
        "met, knowing": perfect.query("catch > 0")["met"].mean(),
    }


def loop(arguments):
    form = form_of(curves.RICKER, arguments.prior)
    print(pd.DataFrame([loop_row(*cell, form, arguments.sets) for cell in product(LOG_ALPHAS, FISHING)]).round(2))


def state_space(arguments):
    """The hardest cell, with spawners counted to a CV of 0.2, the harvest to 0.1, and 100 fish aged a year."""
    rows, truth = [], truth_of(min(LOG_ALPHAS))
    for number in range(arguments.sets):
        rng = np.random.default_rng([SEED, number])
        stock = Stock(truth, "heavy", min(BROODS) + max(AGES), rng)
        by_age, spawners = np.array(stock.runs[SETTLING_YEARS:]), pd.Series(stock.spawners[SETTLING_YEARS:])
        table = pd.DataFrame(
            rng.multinomial(100, by_age / by_age.sum(axis=1)[:, None]), columns=[f"age_{age}" for age in AGES]
        )
        table["year"], table["aged"], table["spawners_cv"], table["harvest_cv"] = 2000 + table.index, 100, 0.2, 0.1
        table["spawners"] = simulate.counted(spawners, 0.2, rng)
        table["harvest"] = simulate.counted(by_age.sum(axis=1) - spawners, 0.1, rng)
        plan = plan_of(table, Reading(), Options(priors=arguments.prior))
        blueprint = tuned_state_arrays.state_space("a", plan.counted["all"], plan.form)
        posterior, _ = draw(blueprint, number, 150, **sampling.STATE_SPACE | {"tune": 150})
        draws = reference_points.arrays(sampling.own_draws(posterior, "a"))
        rows.append({"model": "state-space", **scored(plan.basis.points(draws)["spawners_msy"], truth)})
    print(summary(rows, "model"))


def pools(arguments):
    """Two heavily fished rivers among six lightly fished ones, with no areas. log_alpha is even from 0.7 to 1.8."""
    rows = []
    for number in range(arguments.sets):
        rng = np.random.default_rng([SEED, number])
        rivers = {f"r{n}": (truth_of(rng.uniform(*LOG_ALPHAS)), FISHING[n < 2]) for n in range(8)}
        table = pd.concat(
            Stock(truth, fishing, min(BROODS) + max(AGES), rng).broods().eval("year = year + 1990").assign(stock=name)
            for name, (truth, fishing) in rivers.items()
        )
        plan = plan_of(table, Reading(), Options(pool=True, priors=arguments.prior))
        posterior, _ = draw(plan.groups[0].blueprint(plan.form), number, 150, **sampling.POOLED | {"tune": 150})
        for name, (truth, fishing) in rivers.items():
            draws = reference_points.arrays(sampling.own_draws(posterior, name))
            rows.append({"fishing": fishing, **scored(plan.basis.points(draws)["spawners_msy"], truth)})
    print(summary(rows, "fishing"))


def main():
    studies = {study.__name__: study for study in (coverage, loop, state_space, pools)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("study", choices=studies)
    parser.add_argument("--sets", type=int, default=400)
    parser.add_argument("--curve", choices=curves.CURVES, default=curves.RICKER)
    parser.add_argument("--prior", action="append", default=[])
    arguments = parser.parse_args()
    arguments.prior = {name: float(value) for name, value in (given.split("=") for given in arguments.prior)}
    studies[arguments.study](arguments)


if __name__ == "__main__":
    main()
