"""How many spawners a river needs."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
import xarray as xr

from salmon_bayes.inference import DEFAULT_SEED
from salmon_bayes.inference.draws import dataset
from salmon_bayes.inference.priors import records
from salmon_bayes.reading.cells.source import Reading
from salmon_bayes.reading.toml import SpecSource
from salmon_bayes.results.estimates import Row, estimate_rows
from salmon_bayes.results.result import Result
from salmon_bayes.spawning.river.biology import reaches
from salmon_bayes.spawning.river.numbers import EVERY_GROUP
from salmon_bayes.spawning.river.population import Population, population_of
from salmon_bayes.spawning.river.priors import PRIORS
from salmon_bayes.spawning.river.spec import check_probability, read_river
from salmon_bayes.spawning.river.traits import predictive_check
from salmon_bayes.spawning.river.whole_fish import kept_with
from salmon_bayes.spawning.targets.methods import methods_of
from salmon_bayes.spawning.targets.observations import observe
from salmon_bayes.spawning.targets.report import describe

PROBABILITIES = (0.5, 0.75, 0.9)
MOST_FAILING = 0.25  # of a fit's draws may lack a limit: the targets describe the others
CURVE = np.linspace(0.01, 0.99, 50)


class Needs(NamedTuple):
    """`spawners` has, for each method, the total and the number by (group, chance)."""

    posterior: xr.Dataset
    spawners: dict[int, tuple[np.ndarray, np.ndarray]]
    proposals: list[Row]


def targets(
    river: SpecSource,
    *,
    probabilities: Sequence[float] | float = PROBABILITIES,
    priors: Mapping[str, float] | None = None,
    seed: int = DEFAULT_SEED,
    columns: Mapping[str, str] | None = None,
    sheet: str | int | None = None,
    decimal: str | None = None,
    layout: str | None = None,
    age_notation: str | None = None,
) -> Result:
    """The spawners needed in the average year, and for each chance of meeting the requirement in any one year.

    Parameters
    ----------
    river : path or mapping
        A river's TOML file, or a mapping with the same keys.
    probabilities : float or sequence of float
        The chances wanted, each between 0 and 1.
    priors : mapping, optional
        New values for the priors of the year-to-year model, by name.
    seed : int
        The same seed gives the same numbers.
    columns, sheet, decimal, layout, age_notation : optional
        Settle how the river's returns file is read, as in `forecast.fit`.

    Returns
    -------
    Result
        With the estimate `required_spawners`, and the tables "targets" and "proposals".

    Examples
    --------
    >>> river = {"requirement": {"eggs": 21_000}, "groups": {"MSW": {"female_share": 0.5, "fecundity": 5000}}}
    >>> targets(river, probabilities=0.75).table("targets")["spawners"].tolist()
    [12]
    """
    levels = sorted({check_probability(p) for p in np.ravel(probabilities).tolist() or PROBABILITIES})
    reading = Reading(columns, sheet, decimal, layout, age_notation)
    population = population_of(read_river(river), seed, priors, reading)
    described, chances = population.river, np.array([*levels, *CURVE])
    for point in described.requirement.saved_points:
        point.check_fit(MOST_FAILING)
    counts_females = population.limit.unit != "spawners"
    needs = _for_females(population, chances, reading) if counts_females else _for_spawners(population, chances)
    rows = [
        {"method": method, "probability": level, "group": group, "spawners": int(own[n]), "total": int(totals[n])}
        for method, (totals, by_group) in needs.spawners.items()
        for n, level in enumerate(levels)
        for group, own in zip(needs.posterior["group"].values.tolist(), by_group, strict=True)
    ]
    return Result(
        "targets",
        describe,
        needs.posterior,
        estimate_rows(needs.posterior, ["required_spawners"]),
        tables={"targets": rows, "proposals": needs.proposals},
        notes=list(dict.fromkeys([*population.notes, *population.cautions])),
        seed=seed,
        priors=records(PRIORS, population.priors),
        data=population.samples.reset_index() if described.samples else (),
        details={
            "river": described.name,
            "description": described.model_dump(mode="json", exclude_defaults=True),
            "assumptions": [population.in_force.sentence, *population.assumptions],
            "curves": [
                {"method": method, "probability": CURVE, "spawners": totals[len(levels) :]}
                for method, (totals, _) in needs.spawners.items()
            ],
            "observations": population.observations,
            "check": predictive_check(population.observations, population.sampled, seed),
            "follows_drift": described.drift,
        },
        fits=population.fits,
        observe=observe,
        **population.for_arviz(),
    )


def _for_females(population: Population, chances: np.ndarray, reading: Reading) -> Needs:
    methods, river = methods_of(population, reading), population.river
    required = [methods.in_the_average_year(method) for method in methods.allowed]
    posterior = dataset(
        {
            "required_spawners": (("method", "group"), np.transpose(required, (2, 0, 1))),
            f"required_{river.unit}": ((), population.limit.draws),
            "female_share": (("group",), methods.average.female_share.T),
            f"{river.unit}_per_female": (("group",), methods.average.eggs_per_female.T),
        },
        {"method": methods.allowed, "group": river.names},
    )
    spawners = {method: methods.in_any_one_year(method, chances) for method in methods.allowed}
    return Needs(posterior, spawners, [methods.judge(proposal) for proposal in river.proposals])


def _for_spawners(population: Population, chances: np.ndarray) -> Needs:
    """Every spawner counts alike, so the only doubt is that of the limit itself."""
    limit = population.limit.draws
    posterior = dataset(
        {"required_spawners": (("method", "group"), limit[:, None, None])}, {"method": [1], "group": [EVERY_GROUP]}
    )
    totals = np.ceil(-kept_with(chances, -limit))
    proposals = []
    for proposal in population.river.proposals:
        total = np.array(sum(proposal.spawners.values()))
        chance = reaches(total, limit).mean()
        proposals.append(
            proposal.model_dump()
            | {"probability": chance, "probability_90_percent": reaches(total, 0.9 * limit).mean()}
            | {"probability_by_method": chance}
        )
    return Needs(posterior, {1: (totals, totals[None])}, proposals)
