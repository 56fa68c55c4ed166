"""Fecundity from the printed regressions, spawning targets, and catch advice."""

from dataclasses import replace

import pandas as pd

from salmon_bayes import fecundity, spawning
from salmon_bayes.fecundity import design
from salmon_bayes.fecundity import priors as fecundity_priors
from salmon_bayes.fecundity.data import read_fecundity
from salmon_bayes.inference.blueprint import Blueprint
from salmon_bayes.inference.priors import resolve
from salmon_bayes.reporting import words
from salmon_bayes.results.estimates import Row
from salmon_bayes.results.result import Result
from salmon_bayes.spawning.river.population import Population, population_of, variation_blueprint
from salmon_bayes.spawning.river.priors import PRIORS
from salmon_bayes.spawning.river.spec import read_river
from salmon_bayes.spawning.targets.report import method_name, printed_target
from salmon_bayes.studies import bundled
from salmon_bayes.studies.miramichi import replica
from salmon_bayes.studies.miramichi.assumptions import by_the_papers_forecast, sensitivity, settings, steps
from salmon_bayes.studies.miramichi.report import describe
from salmon_bayes.studies.shared import Context, as_study, claim

EARLIER_YEAR = 1977
PAPER_LENGTHS = {"1SW": (50, "2,552"), "MSW": (70, "6,374")}


def _regressions() -> pd.DataFrame:
    return pd.DataFrame({"group": name, **group["fecundity"]} for name, group in settings()["groups"].items())


def blueprints() -> list[Blueprint]:
    priors = resolve(fecundity_priors.PRIORS, None)
    years = variation_blueprint(Population(read_river(bundled.analysis(replica.STUDY)), 0, resolve(PRIORS, None)))
    assert years is not None
    lines = design.blueprint_of(*design.lines_of(read_fecundity(_regressions()), priors), priors)
    return [design.padded(lines), years]


def analyse(context: Context) -> Result:
    seed, river = context.seed, settings()
    targets, advice = spawning.targets(river, seed=seed), spawning.advise(river, seed=seed)
    parts = {
        "fecundity": fecundity.fit(
            _regressions(), at=[at for at, _ in PAPER_LENGTHS.values()], sampler="nuts", seed=seed
        ),
        "advice": advice,
        "earlier advice": spawning.advise(river, year=EARLIER_YEAR, seed=seed),
    }
    stated = population_of(read_river(river), seed, None)
    varied, fits = sensitivity(stated)
    main = replace(
        targets,
        estimates=[*targets.estimates, *parts["fecundity"].estimates, *advice.estimates],
        tables={
            **targets.tables,
            "advice": advice.tables["advice"],
            "steps": steps(parts["fecundity"], targets, seed),
        },
        notes=list(dict.fromkeys([*targets.notes, *advice.notes])),
        fits=fits,
        parts=parts,
    )
    return as_study(
        main,
        replica.STUDY,
        describe,
        replica.anchors(),
        _claims(main),
        sensitivity=varied,
        paper_forecast=by_the_papers_forecast(stated),
    )


def _claims(result: Result) -> list[Row]:
    claims = [
        claim(
            f"Eggs of a {at} cm {group} female (now their mean)",
            printed,
            words.whole(replica.eggs_per_female(group, at)),
            words.interval(result.row("mean_eggs", group=group, length=at), words.fish),
        )
        for group, (at, printed) in PAPER_LENGTHS.items()
    ]
    steeper = result.parts["fecundity"].tables["slope_differences"][0]["probability_steeper"]
    claims.append(
        claim("The 1SW slope is steeper than the MSW slope", "P < 0.05", words.BLANK, f"chance {words.chance(steeper)}")
    )
    required = words.interval(result.row("required_spawners", method=2, group="MSW"), printed_target)
    claims.append(
        claim(
            f"MSW spawners needed in the average year, by {method_name(2)}",
            words.whole(replica.target(2)[1]),
            words.whole(replica.spawners(2)[1]),
            required,
        )
    )
    for proposal in result.tables["proposals"]:
        method, attained = proposal["method"], replica.yearly_attainment(proposal["method"])
        for what, printed, level, key in (
            ("90% of", f"{replica.PRINTED_GOOD_YEARS[method]}%", 0.9, "probability_90_percent"),
            ("all", words.BLANK, 1, "probability"),
        ):
            years = words.percent((attained >= level).mean())
            claims.append(
                claim(
                    f"Years in which the target of {method_name(method)} gives {what} the eggs",
                    printed,
                    years,
                    words.chance(proposal[key]),
                )
            )
    return claims
