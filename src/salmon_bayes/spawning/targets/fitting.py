"""How many spawners a river needs, by each of the three methods."""

from collections.abc import Mapping, Sequence

import numpy as np

from salmon_bayes.errors import InputError
from salmon_bayes.inference import DEFAULT_SEED
from salmon_bayes.inference.draws import dataset, stream
from salmon_bayes.inference.priors import records
from salmon_bayes.reading.cells.source import Reading
from salmon_bayes.reading.toml import SpecSource
from salmon_bayes.results.estimates import Row, estimate_rows
from salmon_bayes.results.result import Result
from salmon_bayes.spawning.river import biology
from salmon_bayes.spawning.river.data import read_counts
from salmon_bayes.spawning.river.population import SIZE, Population, Year, population_of
from salmon_bayes.spawning.river.priors import PRIORS
from salmon_bayes.spawning.river.spec import Proposal, check_probability, read_river
from salmon_bayes.spawning.river.variation import Trait
from salmon_bayes.spawning.targets.report import describe

PROBABILITIES = (0.5, 0.75, 0.9)
CURVE = np.linspace(0.01, 0.99, 50)


def targets(
    river: SpecSource,
    *,
    probabilities: Sequence[float] | float = PROBABILITIES,
    priors: Mapping[str, float] | None = None,
    seed: int = DEFAULT_SEED,
    columns: Mapping[str, str] | None = None,
    sheet: str | int | None = None,
    decimal: str | None = None,
) -> Result:
    """The spawners needed in the average year, and for each chance of meeting the requirement in any one year.

    `river` is a TOML file, or a mapping with the same keys. The reading options apply to its returns file.
    """
    levels = sorted({check_probability(p) for p in np.ravel(probabilities).tolist() or PROBABILITIES})
    return targets_of(population_of(read_river(river), seed, priors), levels, Reading(columns, sheet, decimal))


def targets_of(population: Population, levels: Sequence[float], reading: Reading | None = None) -> Result:
    river, requirement = population.river, population.requirement()
    average, year = population.average_year(), population.year()
    methods, mix = _methods(population, average, reading)
    required, rows, curves = [], [], []
    for method in methods:
        required.append(
            biology.required_spawners(method, requirement, average.female_share, average.eggs_per_female, mix.average)
        )
        planned = biology.composition(method, average.female_share.mean(axis=1), mix.average.mean(axis=1))
        # Method 1 sets a total and takes the ages as they come; the others set a number for each group.
        shares = mix.new if method == 1 else planned[:, None]
        total = biology.spawners_for(requirement, biology.counted(method, shares), *year.per_fish)
        rows += [
            {"method": method, "probability": level, "group": group, "spawners": int(np.ceil(round(spawners, 6)))}
            for level in levels
            for group, spawners in zip(river.names, planned * np.quantile(total, level), strict=True)
        ]
        curves.append({"method": method, "probability": CURVE, "spawners": np.quantile(total, CURVE)})

    posterior = dataset(
        {
            "required_spawners": (("method", "group"), np.transpose(required, (2, 0, 1))),
            "required_eggs": ((), requirement),
            "female_share": (("group",), average.female_share.T),
            "eggs_per_female": (("group",), average.eggs_per_female.T),
        },
        {"method": methods, "group": river.names},
    )
    proposals = [_judge(proposal, population, year, mix if 1 in methods else None) for proposal in river.proposals]
    return Result(
        "targets",
        describe,
        posterior,
        estimate_rows(posterior, ["required_spawners"]),
        tables={"targets": rows, "proposals": proposals},
        notes=population.notes,
        seed=population.seed,
        priors=records(PRIORS, population.priors),
        data=population.samples,
        details={
            "river": river.name,
            "description": river.model_dump(mode="json", exclude_defaults=True),
            "assumptions": population.assumptions,
            "curves": curves,
            "check": population.check,
        },
        fits=population.fits,
    )


def _methods(population: Population, average: Year, reading: Reading | None) -> tuple[list[int], Trait]:
    """The methods that this river's description allows, and its mix of groups."""
    river, notes, mix = population.river, population.notes, population.run_shares()
    if mix is None and river.returns is not None:
        mix = _mix_of_returns(read_counts(river, river.returns, reading, notes).to_numpy(), population.seed)
        population.assumptions.append("A new year's mix of ages is like that of a past year in the returns file.")
    methods = [1]
    if mix is None:
        if len(river.groups) > 2:
            raise InputError(
                "With more than two groups the mix of ages is needed: give run_share, [samples] or [returns]."
            )
        notes.append("Method 1 needs the mix of ages: give run_share, [samples] with counts, or [returns].")
        methods, mix = [], Trait(np.full((2, SIZE), 0.5), np.full((2, SIZE), 0.5), {})
    females = average.female_share.mean(axis=1)
    if len(females) > 1 and females[1:].any():
        methods.append(2)
        if females[0] < 0.5 < np.average(females[1:], weights=mix.average[1:].mean(axis=1)):
            methods.append(3)
        else:
            notes.append("Method 3 is left out: it needs mostly male small salmon and mostly female large salmon.")
    if not methods:
        raise InputError(notes[-1])
    return methods, mix


def _mix_of_returns(counts: np.ndarray, seed: int) -> Trait:
    """The Bayesian bootstrap over past years. Half a fish keeps a year without a group from ruling it out."""
    shares, rng = (counts + 0.5) / (counts + 0.5).sum(axis=1, keepdims=True), stream(seed, "mix")
    weights = rng.dirichlet(np.ones(len(shares)), SIZE)
    return Trait((weights @ shares).T, shares[rng.multinomial(1, weights).argmax(axis=1)].T, {})


def _judge(proposal: Proposal, population: Population, year: Year, mix: Trait | None) -> Row:
    """The chances with exactly these fish and all their eggs, and as the proposal's method counts them."""
    spawners = np.array([[proposal.spawners.get(name, 0)] for name in population.river.names])
    eggs, requirement = year.eggs(spawners), population.requirement()
    own = spawners.sum() * mix.new if proposal.method == 1 and mix else biology.counted(proposal.method or 3, spawners)
    return {
        "name": proposal.name,
        "method": proposal.method,
        "spawners": dict(zip(population.river.names, spawners.ravel().tolist(), strict=True)),
        "probability": biology.reaches(eggs, requirement).mean(),
        "probability_90_percent": biology.reaches(eggs, 0.9 * requirement).mean(),
        "probability_by_method": biology.reaches(year.eggs(own), requirement).mean(),
    }
