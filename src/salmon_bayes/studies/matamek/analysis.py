"""Maturity at age, and whether selection favours precocity."""

from dataclasses import replace
from typing import Any

import numpy as np

from salmon_bayes import lifecycle
from salmon_bayes.inference.blueprint import Blueprint
from salmon_bayes.inference.draws import dataset, flat, resampled, stream
from salmon_bayes.inference.uncertain import Uncertain
from salmon_bayes.reporting import words
from salmon_bayes.results.estimates import estimate_rows
from salmon_bayes.results.result import Result
from salmon_bayes.studies import bundled
from salmon_bayes.studies.little_codroy.analysis import blueprints as little_codroy_blueprints
from salmon_bayes.studies.matamek import replica
from salmon_bayes.studies.matamek.cycles import STUDY, critical_sea_survival
from salmon_bayes.studies.matamek.report import EARLIER_SEA_SURVIVAL, describe
from salmon_bayes.studies.shared import Context, as_study, claim


def blueprints() -> list[Blueprint]:
    return little_codroy_blueprints()


def analyse(context: Context) -> Result:
    seed, main = context.seed, lifecycle.fit(bundled.analysis(STUDY), seed=context.seed)
    rates = dict(zip(main.posterior["rate"].values.tolist(), flat(main.posterior["vital_rate"]).T, strict=True))
    size = len(rates["sea_survival"])
    # Survival and its cost come from the same draw, year and age, and so keep their correlation.
    codroy = np.column_stack(
        [context.little_codroy.posterior[name].values.ravel() for name in ("survival", "survival_precocious")]
    )
    survival, precocious = resampled(codroy, size, stream(seed, "borrowed")).T
    own = rates["parr_survival"], rates["precocious_survival"]
    critical = {
        "The paper's ranges": critical_sea_survival(replica.RELATIVE_OUTPUT, *own),
        "With uncertain F4/F3": critical_sea_survival(rates["relative_output"], *own),
        "And Little Codroy's survival": critical_sea_survival(
            rates["relative_output"], survival, precocious / survival
        ),
    }
    earlier = Uncertain(low=EARLIER_SEA_SURVIVAL[0], high=EARLIER_SEA_SURVIVAL[1]).draw(stream(seed, "earlier"), size)
    selection = [
        {"inputs": name, "now": (rates["sea_survival"] < draws).mean(), "earlier": (earlier < draws).mean()}
        for name, draws in critical.items()
    ]
    maturity = bundled.table(STUDY, "maturity")
    mature = [
        Uncertain(successes=round(row.examined * row.percent_mature / 100), trials=row.examined).draw(
            stream(seed, "age", row.age), size
        )
        for row in maturity.itertuples()
    ]
    variables: dict[str, Any] = {
        "critical_sea_survival": (("inputs",), np.transpose(list(critical.values()))),
        "maturity": (("age",), np.transpose(mature)),
    }
    added = dataset(variables, {"inputs": list(critical), "age": maturity["age"].tolist()})
    main = replace(
        main,
        posterior=main.posterior.assign(added.data_vars),
        estimates=[*main.estimates, *estimate_rows(added, variables)],
        tables={**main.tables, "selection": selection},
        fits={"Little Codroy, borrowed": context.little_codroy.fits["transitions"]},
    )
    point = words.fixed(critical_sea_survival(replica.RELATIVE_OUTPUT, 0.5, 0.5))
    claims = [
        claim(
            "Selection favours precocity",
            "yes",
            "yes" if replica.threshold_range()[1] < replica.RELATIVE_OUTPUT else "no",
            f"chance {words.chance(selection[1]['now'])}",
        ),
        claim(
            "Sea survival below which it does",
            "0.11",
            point,
            words.interval(main.rows("critical_sea_survival")[1], words.fixed),
        ),
        claim(
            "It did not yet in the 1950s",
            "suggested",
            words.BLANK,
            f"chance {words.chance(1 - selection[1]['earlier'])}",
        ),
    ]
    return as_study(main, STUDY, describe, replica.anchors(), claims, maturity=maturity)
