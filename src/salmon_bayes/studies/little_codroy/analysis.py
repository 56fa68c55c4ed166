"""The transition model on Table 1, and again under other assumptions."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd
import xarray as xr

from salmon_bayes.inference.blueprint import Blueprint
from salmon_bayes.inference.convergence import convergence
from salmon_bayes.inference.sampling import Sample
from salmon_bayes.progress import log
from salmon_bayes.reading.cells.source import Reading
from salmon_bayes.reporting import words
from salmon_bayes.results.estimates import Row, estimate_rows
from salmon_bayes.results.result import Result
from salmon_bayes.studies import bundled
from salmon_bayes.studies.little_codroy import replica
from salmon_bayes.studies.little_codroy.report import describe
from salmon_bayes.studies.shared import Context, as_study, claim
from salmon_bayes.transitions.design import blueprint_of, design_of
from salmon_bayes.transitions.fitting import CLAIMS, fit_claims, load

LOW_WATER_YEAR = 1961


def blueprints() -> list[Blueprint]:
    censuses, priors, _ = load(bundled.analysis(replica.STUDY), None, Reading())
    return [blueprint_of(design_of(censuses), priors)]


def analyse(context: Context) -> Result:
    main = context.little_codroy
    censuses, priors, _ = load(bundled.analysis(replica.STUDY), None, Reading())
    variants = list(_variants(censuses, priors))
    fits = {"As stated": Sample(main.posterior[list(CLAIMS)], main.fits["transitions"])}
    for number, (label, changed, changes) in enumerate(variants, start=1):
        log.info("Assumption %d of %d: %s", number, len(variants), label)
        fits[label] = fit_claims(changed, priors | changes, context.seed)
    computed = replica.claims(censuses)
    claims = [
        claim(
            what,
            words.percent(float(printed)),
            words.percent(computed[name]),
            words.interval(main.row(name), words.percent),
        )
        for name, (what, printed, _) in replica.CLAIMS.items()
    ]
    return as_study(
        replace(main, fits={label: fit.diagnostics for label, fit in fits.items()}),
        replica.STUDY,
        describe,
        replica.anchors(),
        claims,
        sensitivity={label: _claims_with_errors(fit.posterior) for label, fit in fits.items()},
        printed_rates=bundled.table(replica.STUDY, "printed-rates"),
    )


def _claims_with_errors(claims: xr.Dataset) -> dict[str, Row]:
    """Each claim's statistics, with the Monte Carlo error of its median as that of a normal sample."""
    rows, sizes = estimate_rows(claims, CLAIMS), convergence(claims)["ess_bulk"]
    return {
        row["name"]: row | {"error": row["sd"] * np.sqrt(np.pi / 2 / size)}
        for row, size in zip(rows, sizes, strict=True)
    }


def _variants(censuses: pd.DataFrame, priors: dict[str, float]) -> Iterator[tuple[str, pd.DataFrame, dict[str, float]]]:
    parr = censuses["stage"] == "parr"
    yield "No extra survival to the smolt count (k = 1)", censuses, {"smolt_factor": 1.0}
    for ratio in (0.9, 1.1):
        yield (
            f"Immature males survive {ratio:g} times as well as females",
            censuses,
            {"immature_survival_ratio": ratio},
        )
    # Our copy of the paper ends before its correction. Ours scales one class until age 1 has even sexes.
    young = censuses[parr & (censuses["age"] == 1)].groupby("class")["count"].sum()
    excess = young.sum() - 2 * young["female"]
    for kind in ("precocious_male", "immature_male"):
        factor = 1 - excess / young[kind]
        scaled = censuses["count"] * np.where(parr & (censuses["class"] == kind), factor, 1)
        label = f"{kind.replace('_', ' ').capitalize()} parr over-sampled (counts x {factor:.2f})"
        yield label, censuses.assign(count=scaled), {}
    doubted = np.where(parr & (censuses["year"] == LOW_WATER_YEAR), 1.0, np.nan)
    yield f"Low water: the {LOW_WATER_YEAR} parr total barely known", censuses.assign(total_sd=doubted), {}
    yield "Samples worth half as many fish", censuses.assign(sample_size=censuses["sample_size"] / 2), {}
    yield (
        "Priors on the rates half as wide again",
        censuses,
        {name: 1.5 * priors[name] for name in ("rate_mean_sd", "year_sd_scale")},
    )
