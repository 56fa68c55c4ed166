"""Simulation-based calibration of every PyMC model (Talts and others, 2018).

    python -m benchmarks.calibration [--sets 200] [MODEL ...]

Each case draws parameters from the prior, simulates data in NumPy and fits them. The rank of a true
value among its posterior draws is uniform if the model and sampler are right. Each case also has a
deliberately wrong likelihood, which must fail.
"""

import argparse
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy import stats
from scipy.special import expit

from salmon_bayes.fecundity import classical as fecundity_classical
from salmon_bayes.fecundity import design as fecundity_design
from salmon_bayes.fecundity import priors as fecundity_priors
from salmon_bayes.forecast import nuts, regression
from salmon_bayes.forecast.members import VAGUE, Component
from salmon_bayes.inference.draws import flat
from salmon_bayes.inference.priors import resolve
from salmon_bayes.inference.sampling import draw
from salmon_bayes.reading.cells.source import Reading
from salmon_bayes.spawning.river import priors as spawning_priors
from salmon_bayes.spawning.river import variation
from salmon_bayes.studies import bundled
from salmon_bayes.studies.millbank.replica import case_data
from salmon_bayes.transitions import design, fitting, simulate

DRAWS, THINNING = 200, 4
THRESHOLD = 0.01


def with_data(blueprint, **changes):
    return replace(blueprint, data={**blueprint.data, **changes})


def transitions(rng, wrong):
    """The Little Codroy design. Wrong: the totals are taken as five times as precise as they are."""
    censuses, priors, _ = fitting.load(bundled.analysis("little-codroy"), {"abundance_sd": 1}, Reading())
    plan = design.design_of(censuses)
    template = design.blueprint_of(plan, priors)
    data = template.data
    truth = {
        "rate_mean": rng.normal(0, data["rate_mean_sd"], (6, 2)),
        "year_sd": abs(rng.normal(0, data["year_sd_scale"], 6)),
        "entering": rng.normal(size=(len(plan.entering), 3)),
        "clustering": rng.lognormal(data["log_clustering"], data["clustering_sd"]),
    }
    truth["rate_logit"] = rng.normal(truth["rate_mean"][..., None], truth["year_sd"][:, None, None], (6, 2, 4))
    totals, samples = simulate.censuses(template, {name: value[..., None] for name, value in truth.items()}, rng)
    counts = (samples * totals[:, None] / samples.sum(axis=1, keepdims=True))[plan.table["census"], plan.table["cell"]]
    blueprint = design.blueprint_of(design.design_of(censuses.assign(count=counts)), priors)
    total_sd = data["total_sd"] / (5 if wrong else 1)
    return with_data(blueprint, log_abundance=data["log_abundance"], total_sd=total_sd), truth


def fecundity(rng, wrong, groups=2):
    """Wrong: every fish is counted four times."""
    priors = resolve(fecundity_priors.PRIORS, {"slope_sd": 0.5, "log_eggs_sd": 0.5, "log_sigma_sd": 0.5})
    pool, truth = groups >= priors["pool_from"], {}
    for name, centre in (("slope", 2.5), ("level", np.log(5000)), ("log_sigma", np.log(0.25))):
        if pool:
            truth[f"{name}_mean"], truth[f"{name}_sd"] = rng.normal(centre, 0.5), abs(rng.normal(0, 0.5))
        truth[name] = rng.normal(truth.get(f"{name}_mean", centre), truth.get(f"{name}_sd", 0.5), groups)
    group = np.repeat(range(groups), rng.integers(5, 40, groups))
    x = rng.normal(4.2 + rng.normal(0, 0.1, groups)[group], 0.1)
    centres = pd.Series(x).groupby(group).mean().to_numpy()
    expected = truth["level"][group] + truth["slope"][group] * (x - (centres.mean() if pool else centres[group]))
    eggs = rng.lognormal(expected, np.exp(truth["log_sigma"][group]))
    fish = pd.concat([pd.DataFrame({"group": group, "length": np.exp(x), "eggs": eggs})] * (4 if wrong else 1))
    return fecundity_design.blueprint_of(fecundity_classical.lines_of_fish(fish), pool, priors), truth


def pooled_fecundity(rng, wrong):
    return fecundity(rng, wrong, groups=25)


def forecast_member(rng, wrong):
    """A drifting sibling regression with a gap. Wrong: drift and spells are ignored.

    Forgetting is off, since discounting is not a way to generate data.
    """
    years, drift, spell, persistence = 31, 0.15, 0.7, 0.6
    x = np.column_stack([np.ones(years), rng.normal(size=years)])
    component = Component(
        "", 1, False, x, np.array([0, 0.6]), np.array([VAGUE, 0.1]), drift, spell, persistence, 1, 3, 0.1
    )
    sigma = np.sqrt(3 * 0.1 / rng.chisquare(3))
    spells = [rng.normal(0, spell**0.5)]
    for _ in range(years - 1):
        spells.append(rng.normal(persistence * spells[-1], (spell * (1 - persistence**2)) ** 0.5))
    wander = rng.normal(0, drift**0.5, years).cumsum() + spells + rng.normal(size=years)
    observed = 5 + rng.normal(0.6, sigma * 0.1**0.5) * x[:, 1] + sigma * wander
    truth = {"sigma": sigma, "next": observed[-1]}
    observed[[10, -1]] = np.nan
    return nuts.blueprint_of(replace(component, drift=0, spell=0) if wrong else component, observed), truth


def return_regression(rng, wrong):
    """The Millbank predictors with Student-t errors. Wrong: the errors are taken as normal."""
    predictors, _, counted = case_data(1)
    priors = resolve(regression.PRIORS, {"coefficient_sd": 1, "log_sigma_sd": 1})
    model = regression.Regression(predictors, np.zeros(10), counted, np.ones(2, dtype=bool), not wrong, priors)
    truth = {"coefficients": rng.normal(size=3), "sigma": rng.lognormal()}
    response = model.design(predictors) @ truth["coefficients"] + truth["sigma"] * rng.standard_t(3, 10)
    return replace(model, response=response).blueprint(), truth


def year_to_year(rng, wrong):
    """Two groups over 13 years, as for the Miramichi. Wrong: samples are taken as nine times their size."""
    is_length = np.array([True, False, False, True, False])
    truth = {
        "yearly_mean": rng.normal(is_length * np.log(60), np.where(is_length, 0.5, 1.5)),
        "yearly_sd": abs(rng.normal(0, np.where(is_length, 0.05, 0.75))),
    }
    yearly = truth["yearly"] = rng.normal(truth["yearly_mean"][:, None], truth["yearly_sd"][:, None], (5, 13))
    small, claimed, rows = rng.binomial(200, expit(yearly[2])), 9 if wrong else 1, []
    for group, count, length, females in (("1SW", small, *yearly[:2]), ("MSW", 200 - small, *yearly[3:])):
        n = rng.integers(10, 100, 13)
        sizes = {"count": count, "measured": n, "sexed": n, "females": rng.binomial(n, expit(females))}
        own = {"year": range(13), "group": group, "length": rng.lognormal(length, 0.06 / np.sqrt(n))}
        rows.append(pd.DataFrame(own | {name: claimed * size for name, size in sizes.items()}))
    samples = pd.concat(rows).set_index(["year", "group"])
    return variation.blueprint_of(samples, ["1SW", "MSW"], resolve(spawning_priors.PRIORS, None), None), truth


CASES = {
    case.__name__: case
    for case in (transitions, fecundity, pooled_fecundity, forecast_member, return_regression, year_to_year)
}


def ranks(case, sets, wrong=False):
    """Each true value's place among its posterior draws, from 0 to 1: (set, parameter). Also the divergences."""
    places, divergences = [], 0
    for number in range(sets):
        rng = np.random.default_rng([7, number])
        blueprint, truth = CASES[case](rng, wrong)
        posterior, diverged = draw(blueprint, number, DRAWS)
        if "next" in truth:
            location = posterior["forecast_location"]
            posterior["next"] = location + posterior["forecast_scale"] * rng.normal(size=location.shape)
        below = np.concatenate(
            [(flat(posterior[name])[::THINNING] < truth[name]).sum(axis=0).ravel() for name in truth]
        )
        places.append((below + rng.random(below.size)) / (4 * DRAWS // THINNING + 1))
        divergences += diverged
    return np.array(places), divergences


def uniformity(places):
    """The smallest p-value over parameters and two tests (any shift; too many in the tails), times their number."""
    tails = stats.binom.sf((abs(places - 0.5) > 0.45).sum(axis=0) - 1, len(places), 0.1)
    shifts = stats.kstest(places, "uniform", axis=0).pvalue
    return min(1, 2 * places.shape[1] * min(tails.min(), shifts.min()))


def coverage(places):
    return (abs(places - 0.5) < 0.45).mean()


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("models", nargs="*", default=list(CASES))
    parser.add_argument("--sets", type=int, default=200)
    parser.add_argument("--wrong-sets", type=int, default=200)
    arguments = parser.parse_args()
    for case in arguments.models:
        for wrong, sets in ((False, arguments.sets), (True, arguments.wrong_sets)):
            places, divergences = ranks(case, sets, wrong)
            print(
                f"{case}, {'wrong' if wrong else 'right'} likelihood: {sets} sets, {places.shape[1]} parameters, 90% "
                f"intervals cover {coverage(places):.1%}, p = {uniformity(places):.2g}, {divergences} divergences",
                flush=True,
            )


if __name__ == "__main__":
    main()
