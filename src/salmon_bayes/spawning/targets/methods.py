"""The methods that a river allows, and the spawners that each needs in any one year."""

from dataclasses import dataclass

import numpy as np

from salmon_bayes.errors import InputError
from salmon_bayes.reading.cells.source import Reading
from salmon_bayes.results.estimates import Row
from salmon_bayes.spawning.river import biology, whole_fish
from salmon_bayes.spawning.river.data import counts_by_age, counts_by_group
from salmon_bayes.spawning.river.population import Population
from salmon_bayes.spawning.river.spec import Proposal
from salmon_bayes.spawning.river.streams import SIZE, Streams
from salmon_bayes.spawning.river.traits import Trait


@dataclass(frozen=True)
class Methods:
    """`mix` is each group's share of the run, and `mix_luck` decides the ages of the fish that come."""

    population: Population
    allowed: list[int]
    mix: Trait
    mix_luck: np.ndarray | None
    average: biology.Year

    @property
    def males(self) -> float:
        return self.population.limit.males_wanted

    def in_the_average_year(self, method: int) -> np.ndarray:
        """(group, draw)."""
        fish, eggs = self.average, self.population.limit.draws
        return biology.required_spawners(
            method, eggs, fish.female_share, fish.eggs_per_female, self.mix.average, self.males
        )

    def as_they_come(self, total: np.ndarray) -> np.ndarray:
        if self.mix_luck is None:
            return total * self.mix.new
        return whole_fish.multinomial(total, self.mix.new, self.mix_luck)

    def gives_the_eggs(self, spawners: np.ndarray, share: float = 1) -> np.ndarray:
        eggs = self.population.coming_year.spawning(spawners).eggs
        return biology.reaches(eggs, share * self.population.limit.draws)

    def in_any_one_year(self, method: int, chances: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """For each chance: the total, and the spawners by (group, chance).

        Method 1 sets a total and takes the ages as they come. The others set a number for each group,
        in step with the most numerous group whose eggs they count.
        """
        female_share, mix = self.average.female_share.mean(axis=1), self.mix.average.mean(axis=1)
        planned = biology.composition(method, female_share, mix, self.males)[:, None]
        if method != 1:
            planned = planned / biology.counted(method, planned).max()

        def by_group(number: np.ndarray) -> np.ndarray:
            return np.ceil(np.round(planned * number, 6))

        def too_few(number: np.ndarray) -> np.ndarray:
            spawners = self.as_they_come(number) if method == 1 else by_group(number)
            return ~self.gives_the_eggs(biology.counted(method, spawners))

        eggs_of_each = (biology.counted(method, planned) * self.population.coming_year.eggs_per_fish).sum(axis=0)
        guess = 2 * self.population.limit.draws / np.maximum(eggs_of_each, 1e-9) + 30
        needed = whole_fish.largest(too_few, guess) + 1
        numbers = -whole_fish.kept_with(chances, -needed)
        return numbers if method == 1 else by_group(numbers).sum(axis=0), by_group(numbers)

    def judge(self, proposal: Proposal) -> Row:
        """The chances with exactly these fish and all their eggs, and as the proposal's method counts them."""
        named = {name: proposal.spawners.get(name, 0.0) for name in self.population.river.names}
        spawners = np.array(list(named.values()))[:, None]
        if self.mix_luck is not None:
            spawners = spawners.round()
        if proposal.method == 1 and 1 in self.allowed:
            by_method = self.as_they_come(np.full(SIZE, spawners.sum()))
        else:
            by_method = biology.counted(proposal.method or 3, spawners)
        return {
            "name": proposal.name,
            "method": proposal.method,
            "spawners": named,
            "probability": self.gives_the_eggs(spawners).mean(),
            "probability_90_percent": self.gives_the_eggs(spawners, 0.9).mean(),
            "probability_by_method": self.gives_the_eggs(by_method).mean(),
        }


def methods_of(population: Population, reading: Reading | None = None) -> Methods:
    river, notes, mix = population.river, population.notes, population.run_shares()
    streams = Streams(population.seed, methods_of)
    if mix is not None and river.samples and not river.states_its_mix:
        population.assumptions.append(f"The run's mix of ages is that of the counts in {river.samples.file.name}.")
    if mix is None and river.returns is not None:
        by_age = counts_by_age(river, river.returns, reading, notes)
        counts = counts_by_group(river, by_age, river.returns.file.name, notes) * river.returns.fish_per_count
        mix = _mix_of_returns(counts.to_numpy(), streams.new("mix"))
        population.assumptions.append("A new year's mix of ages is like that of a past year in the returns file.")
    allowed, average = [1], population.average_year()
    if mix is None:
        if len(river.groups) > 2:
            raise InputError(
                "With more than two groups the mix of ages is needed: give run_share, [samples] or [returns]."
            )
        notes.append(f"Method 1 ({biology.METHODS[1]}) needs run_share, [samples] with counts, or [returns].")
        allowed, mix = [], Trait(np.full((2, SIZE), 0.5), np.full((2, SIZE), 0.5))
    females = average.female_share.mean(axis=1)
    if len(females) > 1 and females[1:].any():
        allowed.append(2)
        balanced = 1 / (1 + population.limit.males_wanted)
        if females[0] < balanced < np.average(females[1:], weights=mix.average[1:].mean(axis=1)):
            allowed.append(3)
        else:
            notes.append(
                f"Method 3 ({biology.METHODS[3]}) is left out: it needs small salmon with males to spare, "
                "and large salmon with too few."
            )
    if not allowed:
        raise InputError(notes[-1])
    return Methods(population, allowed, mix, population.luck(streams, "ages"), average)


def _mix_of_returns(counts: np.ndarray, rng: np.random.Generator) -> Trait:
    """The Bayesian bootstrap over past years. Half a fish keeps a year without a group from ruling it out."""
    shares = (counts + 0.5) / (counts + 0.5).sum(axis=1, keepdims=True)
    weights = rng.dirichlet(np.ones(len(shares)), SIZE)
    return Trait((weights @ shares).T, shares[rng.multinomial(1, weights).argmax(axis=1)].T)
