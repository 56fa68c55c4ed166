"""The recruitment models against published fits, simulated stocks and later broods.

    python -m benchmarks.recruitment published|forms|coverage|pooling|calibration [--sets 100]

`published`, `forms` and `pooling` need SALMON_BAYES_OUTSIDE_DATA.
"""

import argparse
import os
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import stats
from scipy.special import logsumexp

from benchmarks.calibration import harness
from benchmarks.calibration.recruitment import FURTHER_CASES
from salmon_bayes import recruitment
from salmon_bayes.inference.sampling import draw
from salmon_bayes.reading.cells.source import Reading
from salmon_bayes.recruitment import simulate
from salmon_bayes.recruitment.input.broods import year_step
from salmon_bayes.recruitment.model import quadrature, reference_points, residuals, sampling, tuned_state_arrays
from salmon_bayes.recruitment.model.curves import CURVES, PRODUCTIVITIES
from salmon_bayes.recruitment.model.series import series_of
from salmon_bayes.recruitment.options import Options, plan_of

# Each published median, and the ends of its interval: 95% for the Igushik, and 80% for the Fraser.
PUBLISHED = {
    "Igushik.csv": {
        "log_alpha": (1.418, 0.894, 1.967),
        "beta": (1.47e-6, 0.80e-6, 2.15e-6),
        "phi": (0.543, 0.29, 0.80),
        "sigma": (0.661, 0.55, 0.82),
        "spawners_msy": (383_600, 269_000, 649_000),
    },
    "fr_pk_spw_har.csv": {
        "spawners_gen": (1.72e6, 1.10e6, 2.70e6),
        "spawners_msy": (4.60e6 / 0.8, 3.64e6 / 0.8, 6.11e6 / 0.8),
        "harvest_rate_msy": (0.56, 0.47, 0.63),
        "log_alpha": tuple(np.log([3.94, 3.02, 5.02])),
    },
}
FITTED_BROODS, NEXT_BROODS = 10, 5
POOLED_STOCKS = 12


def public_folder():
    return Path(os.environ["SALMON_BAYES_OUTSIDE_DATA"], "recruitment")


def kuskokwim(folder):
    """The two files as one run table, with the sexes and the harvests added up and whole fish at each age."""
    runs, ages = (
        pd.read_csv(folder / name, index_col="year") for name in ("run-harv-ests-cv.csv", "esc-age-sex-comp.csv")
    )
    parts = runs[["H_com_tot_obs", "H_sub_tot_obs"]]
    errors = parts.to_numpy() * runs[[f"{name}_cv" for name in parts]].to_numpy()
    table = pd.DataFrame({"run": runs["N_tot_obs"], "run_cv": runs["N_tot_obs_cv"], "harvest": parts.sum(axis=1)})
    table["harvest_cv"] = np.linalg.norm(errors, axis=1) / table["harvest"]
    table["spawners"] = table["run"] - table["harvest"]
    for age in range(4, 8):
        table[f"age_{age}"] = ((ages[f"f{age}"] + ages[f"m{age}"]) * ages["n_aged"]).round()
    return table.reset_index()


def distances(result, file):
    """Of our medians from the published ones, as shares of the published intervals' widths."""
    return {
        name: (result.row(name)["q50"] - median) / (high - low) for name, (median, low, high) in PUBLISHED[file].items()
    }


def single_stocks():
    folder = public_folder()
    return {name: folder / name for name in (*PUBLISHED, "ChinookKR.csv")} | {"Kuskokwim": kuskokwim(folder)}


def published(_):
    for name, source in single_stocks().items():
        for seed in (1, 2, 3):
            result = recruitment.fit(source, seed=seed)
            print(f"{name}, seed {seed}: {result.diagnostics}")
            for quantity, distance in distances(result, name).items() if name in PUBLISHED else ():
                print(f"  {quantity} {result.row(quantity)['q50']:.4g} ({distance:+.0%})", end="")
            print(flush=True)


def forms(_):
    """Whether every curve samples cleanly with every kind of productivity, on each stock and on a pool."""
    stocks = pd.read_csv(public_folder() / "full.dat.4.csv").query("species == 'Sockeye'")
    first = stocks[stocks["stock"].isin(stocks["stock"].unique()[:POOLED_STOCKS])]
    for name, source in (single_stocks() | {"pool": first}).items():
        for productivity, curve, seed in product(PRODUCTIVITIES, CURVES, (1, 2, 3)):
            result = recruitment.fit(source, curve=curve, productivity=productivity, pool=name == "pool", seed=seed)
            verdict = "passed" if result.diagnostics.passed else "FAILED"
            print(f"{name}, {curve}, {productivity}, seed {seed}: {verdict}: {result.diagnostics}", flush=True)


def coverage(arguments):
    """The plain fit is solved by quadrature, which the tests hold to the sampler's answer."""
    rows = []
    for number in range(arguments.sets):
        rng = np.random.default_rng([11, number])
        truth = simulate.Truth(rng.uniform(1, 2), 1e-4, rng.uniform(0.3, 0.6), rng.uniform(0, 0.6))
        plan = plan_of(simulate.run_table(truth, rng), Reading(), Options())
        blueprint = tuned_state_arrays.state_space("a", plan.counted["all"], plan.form)
        posterior, _ = draw(blueprint, number, 200, **sampling.STATE_SPACE | {"tune": 200})
        series = series_of(plan.separate[0].broods)
        models = {
            "state-space": reference_points.arrays(sampling.own_draws(posterior, "a")),
            "plain": reference_points.grid_draws(quadrature.solve(series, plan.form), series, plan.form, 4000, rng),
        }
        true = plan.basis.points(vars(truth))["spawners_msy"]
        for model, draws in models.items():
            low, median, high = np.nanquantile(plan.basis.points(draws)["spawners_msy"], [0.05, 0.5, 0.95])
            rows.append(
                {"model": model, "held": low <= true <= high, "too low": high < true, "bias": np.log(median / true)}
            )
    print(f"{arguments.sets} stocks\n{pd.DataFrame(rows).groupby('model').mean().round(3)}")


def scores(draws, fitted, later):
    """Each later brood's log predictive density, absolute log error, and whether the 90% interval held it."""

    def departures(broods):
        spawners = broods["spawners"].to_numpy()
        return np.log(broods["recruits"].to_numpy() / spawners) - residuals.expected_log_ratio(
            "ricker", draws, spawners
        )

    phi, years = draws["phi"][:, None], fitted["year"].to_numpy()
    carried = phi ** np.maximum((later["year"].to_numpy() - years[-1]) // year_step(years), 1)
    errors = departures(later) - carried * departures(fitted)[:, -1:]
    sd = draws["sigma"][:, None] * np.sqrt((1 - carried**2) / (1 - phi**2))
    return {
        "log density": logsumexp(stats.norm.logpdf(errors, scale=sd), axis=0) - np.log(len(sd)),
        "log error": abs(np.median(errors, axis=0)),
        "held": abs(stats.norm.cdf(errors / sd).mean(axis=0) - 0.5) < 0.45,
    }


def pooling(_):
    plan = plan_of(public_folder() / "full.dat.4.csv", Reading(), Options())
    stocks = [stock for stock in plan.separate if len(stock.broods) > FITTED_BROODS]
    cut = pd.concat(own.broods[:FITTED_BROODS].assign(stock=own.name, species=own.species) for own in stocks)
    pooled = recruitment.fit(cut, pool=True)
    print(f"{len(stocks)} stocks: {pooled.diagnostics}")
    rng, rows = np.random.default_rng(0), []
    for stock in stocks:
        fitted, later = stock.broods[:FITTED_BROODS], stock.broods[FITTED_BROODS:]
        series = series_of(fitted)
        models = {
            "pooled": reference_points.arrays(sampling.own_draws(pooled.posterior, stock.name)),
            "separate": reference_points.grid_draws(quadrature.solve(series, plan.form), series, plan.form, 4000, rng),
        }
        for model, draws in models.items():
            table = pd.DataFrame(scores(draws, fitted, later))
            for span, kept in ((f"next {NEXT_BROODS}", table[:NEXT_BROODS]), ("all later", table)):
                rows.append({"span": span, "model": model, "stock": stock.name, **kept.mean()})
    for span, table in pd.DataFrame(rows).set_index(["span", "model", "stock"]).sort_index().groupby("span"):
        gain = table.loc[span, "pooled"] - table.loc[span, "separate"]
        summary = table.groupby("model").mean().T.assign(gain=gain.mean(), se=gain.sem(), higher=(gain > 0).mean())
        print(f"{span} broods\n{summary.round(3)}")


def calibration(arguments):
    for case in FURTHER_CASES:
        for wrong, sets in ((False, arguments.sets), (True, arguments.sets // 4)):
            places, divergences = harness.ranks(case, sets, wrong)
            held, p = harness.coverage(places), harness.uniformity(places)
            print(f"{case.name}, {wrong=}: {sets} sets, cover {held:.1%}, {p=:.2g}, {divergences=}", flush=True)


def main():
    studies = {study.__name__: study for study in (published, forms, coverage, pooling, calibration)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("study", choices=studies)
    parser.add_argument("--sets", type=int, default=100)
    arguments = parser.parse_args()
    studies[arguments.study](arguments)


if __name__ == "__main__":
    main()
