"""The Miramichi's description, varied: what each assumption adds, and how much it matters."""

import math
import tomllib
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from salmon_bayes.fecundity.biology import mean_eggs
from salmon_bayes.inference.diagnostics import Diagnostics
from salmon_bayes.reading.cells.source import Reading
from salmon_bayes.results.estimates import Row, statistics
from salmon_bayes.results.result import Result
from salmon_bayes.spawning.advice.chain import Chain
from salmon_bayes.spawning.advice.outlook import outlook_of, runs_of
from salmon_bayes.spawning.river.population import Population, population_of
from salmon_bayes.spawning.river.priors import PRIORS
from salmon_bayes.spawning.river.spec import read_river
from salmon_bayes.spawning.targets.methods import Methods, methods_of
from salmon_bayes.studies import bundled
from salmon_bayes.studies.miramichi import replica

Description = dict[str, Any]


def settings(study: str = replica.STUDY) -> Description:
    """The bundled TOML as a mapping to vary, with its paths made whole."""
    text = bundled.analysis(study).read_text(encoding="utf-8")
    return tomllib.loads(text.replace('"../data/', f'"{(bundled.ROOT / "data").as_posix()}/'))


def _with_fecundity(river: Description, by_group: dict[str, Description]) -> Description:
    return river | {"groups": {name: group | {"fecundity": by_group[name]} for name, group in river["groups"].items()}}


def _variants() -> Iterator[tuple[str, Description]]:
    river = settings()
    yield "As stated", river
    for spread in (0.04, 0.08):
        priors = {"length_spread_low": spread, "length_spread_high": spread}
        lines = {name: group["fecundity"] | {"priors": priors} for name, group in river["groups"].items()}
        yield f"SD of log length {spread:g}", _with_fecundity(river, lines)
    for label, density in (("2.0", 2.0), ("2.8", 2.8), ("2.4, with an SD of 0.5", {"mean": 2.4, "sd": 0.5})):
        yield f"Eggs per m2: {label}", river | {"requirement": river["requirement"] | {"density": density}}
    wider = {prior.name: 2 * prior.default for prior in PRIORS if prior.name.endswith("scale")}
    yield "Priors on yearly variation twice as wide", river | {"priors": wider}


def _chances_of_the_targets(methods: Methods) -> dict[int | None, float]:
    return {target.method: methods.judge(target)["probability"] for target in methods.population.river.proposals}


def _chain(population: Population) -> Chain:
    return outlook_of(population, runs_of(population.river, Reading(), population.seed, None, 0), None).chain


def _chance_unfished(chain: Chain) -> float:
    return float(chain.meets(chain.unfished).mean())


def sensitivity(stated: Population) -> tuple[list[Row], dict[str, Diagnostics]]:
    """A row for each variant, and the diagnostics of its fit. All share one forecast."""
    chain, rows, fits = _chain(stated), [], {}
    for label, description in _variants():
        river = read_river(description)
        same_fish = (river.groups, river.priors) == (stated.river.groups, stated.river.priors)
        population = replace(stated, river=river) if same_fish else population_of(river, stated.seed, None)
        methods = methods_of(population)
        _, (_, large_salmon) = methods.in_any_one_year(2, np.array([0.75]))
        rows.append(
            {
                "label": label,
                "large_salmon": int(large_salmon[0]),
                "paper_target": _chances_of_the_targets(methods)[2],
                "no_catch": _chance_unfished(replace(chain, year=population.coming_year, limit=population.limit)),
            }
        )
        fits[label] = population.fits["years"]
    return rows, fits


def by_the_papers_forecast(stated: Population) -> Row:
    """The MSW returns and the chance unfished, with the Millbank paper's forecast in place of the default."""
    forecast = {key: value for key, value in settings("millbank").items() if key != "ages"}
    river = settings() | {"returns": settings()["returns"] | forecast}
    chain = _chain(replace(stated, river=read_river(river)))
    return {"returns": statistics(chain.returns[1]), "no_catch": _chance_unfished(chain)}


def steps(fecundity: Result, targets: Result, seed: int) -> list[Row]:
    """The chance that each of the paper's targets gives all the eggs, as each change is made in turn."""
    river, as_printed, as_means = settings(), {}, {}
    for name, group in river["groups"].items():
        line, fitted = group["fecundity"], fecundity.posterior.sel(group=name)
        # The line's median is 1 at an intercept of 0 and a length of 1.
        mean_over_median = mean_eggs(0, fitted["slope"], fitted["sigma"], 1, fitted["length_spread"])
        as_printed[name] = {"slope": line["slope"], "intercept": line["intercept"]}
        as_means[name] = as_printed[name] | {"intercept": line["intercept"] + math.log(mean_over_median.median())}
    printed, means = (
        _chances_of_the_targets(methods_of(population_of(read_river(_with_fecundity(river, lines)), seed, None)))
        for lines in (as_printed, as_means)
    )
    return [
        {
            "method": (method := proposal["method"]),
            "past_years": (replica.yearly_attainment(method) >= 1).mean(),
            "printed_lines": printed[method],
            "mean_eggs": means[method],
            "uncertain_lines": proposal["probability"],
        }
        for proposal in targets.tables["proposals"]
    ]
