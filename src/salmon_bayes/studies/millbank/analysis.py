"""The three cases with and without the share of females, a Student-t version, and the later years."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import pandas as pd
from scipy.special import stdtrit

from salmon_bayes.forecast.model.regression import DRAWS, PRIORS, Regression
from salmon_bayes.inference.blueprint import Blueprint
from salmon_bayes.inference.diagnostics import Diagnostics
from salmon_bayes.inference.draws import dataset, flat, stream
from salmon_bayes.inference.priors import records, resolve
from salmon_bayes.inference.sampling import sample
from salmon_bayes.reporting import words
from salmon_bayes.results.estimates import Row, estimate_rows, statistics_by_column
from salmon_bayes.results.result import Result
from salmon_bayes.studies import bundled
from salmon_bayes.studies.millbank import replica
from salmon_bayes.studies.millbank.observations import observe
from salmon_bayes.studies.millbank.report import PREFERRED, describe
from salmon_bayes.studies.shared import Context, as_study, claim

NARROW_PRIORS = {"coefficient_sd": 3.0, "log_sigma_sd": 1.5}


def regressions() -> Iterator[tuple[str, int, Regression]]:
    def one(case: int, females: bool, robust: bool = False, priors: dict[str, float] | None = None) -> Regression:
        predictors, response, counted = replica.case_data(case)
        return Regression(predictors, response, counted, np.array([True, females]), robust, resolve(PRIORS, priors))

    for case in replica.CASES:
        yield f"case {case}", case, one(case, females=False)
        yield f"case {case} + females", case, one(case, females=True)
    yield "case 2 + females, Student t", 2, one(2, females=True, robust=True)
    yield "case 3 + females, narrow priors", 3, one(3, females=True, priors=NARROW_PRIORS)


def blueprints() -> list[Blueprint]:
    return [next(regressions())[2].blueprint()]


def analyse(context: Context) -> Result:
    seed, (salmon, later) = context.seed, replica.later_years()
    years = (bundled.table(replica.STUDY, "trap-counts")["year"] + 1).to_numpy()
    fits: dict[str, Diagnostics] = {}
    parts, comparison, check = {}, [], []
    for name, case, regression in regressions():
        fitted, rng = sample(regression.blueprint(), seed, DRAWS), stream(seed, "millbank")
        densities, refits = regression.leave_one_out(fitted.posterior, seed)
        fits |= {name: fitted.diagnostics} | {f"{name}, without {years[row]}": fit for row, fit in refits.items()}
        slopes = flat(fitted.posterior["coefficients"])[:, 1:] * np.where(regression.used, 1, np.nan)
        constant = flat(fitted.posterior["coefficients"])[:, 0] - np.nansum(
            slopes * regression.predictors[regression.counted].mean(axis=0), axis=1
        )
        parts[name] = {
            "coefficient": np.column_stack([constant, slopes]),
            "sigma": flat(fitted.posterior["sigma"]),
            "returns": 10 ** regression.simulate(fitted.posterior, later, rng),
        }
        comparison.append({"model": name, "case": case, "pointwise": densities, "refits": len(refits)})
        if name == PREFERRED:
            stats = fitted.stats
            simulated = statistics_by_column(10 ** regression.simulate(fitted.posterior, regression.predictors, rng))
            check = [
                {"year": year, "observed": 10**response, "fitted": counted, **row}
                for year, response, counted, row in zip(
                    years, regression.response, regression.counted, simulated, strict=True
                )
            ]
    dims = {"coefficient": ("model", "term"), "sigma": ("model",), "returns": ("model", "year")}
    posterior = dataset(
        {key: (own, np.stack([part[key] for part in parts.values()], axis=1)) for key, own in dims.items()},
        {"model": list(parts), "term": replica.TERMS, "year": salmon.index.tolist()},
    )
    posterior["returns"].attrs["has_mean"] = "no"
    main = Result(
        replica.STUDY,
        describe,
        posterior,
        [
            row | ({"stock": "Millbank", "age": "MSW"} if row["name"] == "returns" else {})
            for row in estimate_rows(posterior, dims)
        ],
        seed=seed,
        priors=records(PRIORS, resolve(PRIORS, None)),
        data=bundled.table(replica.STUDY, "trap-counts"),
        fits=fits,
        sample_stats=stats,
        model_draws=posterior[["coefficient", "sigma"]].sel(model=PREFERRED, drop=True),
        observe=observe,
    )
    outlook, found = _classical_outlook(salmon, later), replica.anchors()
    return as_study(
        main, replica.STUDY, describe, found, _claims(main, outlook), comparison=comparison, check=check, later=outlook
    )


def _classical_outlook(salmon: pd.Series, predictors: np.ndarray) -> list[Row]:
    rows = []
    for (year, observed), own in zip(salmon.items(), predictors, strict=True):
        forecast = replica.regression(3, 2).predict(own)
        limits = 10 ** (forecast.location + forecast.scale * stdtrit(forecast.df, [0.05, 0.5, 0.95]))
        rows.append({"year": year, "observed": observed, **dict(zip(("q5", "q50", "q95"), limits, strict=True))})
    return rows


def _claims(result: Result, outlook: list[Row]) -> list[Row]:
    printed = (
        bundled.table(replica.STUDY, "printed-regressions").query("case == 3 and variables == 2").set_index("term")
    )
    fit, claims = replica.regression(3, 2), []
    for term, what, places in (
        ("grilse", "Slope on log 1SW count (case 3)", 2),
        ("females", "Effect of the share of females, per degree", 3),
    ):
        row = result.row("coefficient", model=PREFERRED, term=term)
        values = (printed.loc[term, "coefficient"], fit.coefficients[replica.TERMS.index(term)])
        now = words.interval(row, partial(words.fixed, places=places))
        claims.append(claim(what, words.fixed(values[0], places), words.fixed(values[1], places), now))
    for row in outlook:
        came = "" if np.isnan(row["observed"]) else f" ({row['observed']:.0f} came)"
        now = words.interval(result.row("returns", model=PREFERRED, year=row["year"]), words.fish)
        claims.append(claim(f"Large salmon forecast for {row['year']}{came}", words.BLANK, words.fish(row["q50"]), now))
    return claims
