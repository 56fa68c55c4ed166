"""Where all of a river's random numbers come from. No two of its quantities can get the same ones."""

from collections import Counter
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from scipy.special import ndtr

from salmon_bayes.inference.draws import even_normals, stream  # noqa: TID251
from salmon_bayes.inference.uncertain import Uncertain

SIZE = 20_000


class Streams:
    """The streams of one function or class, its `owner`. Each call of it draws the same numbers again.

    Owners share no stream, and one owner never gets a stream twice, even under the same name. So draws that should
    move together must be made once, and passed on.
    """

    def __init__(self, seed: int, owner: Callable[..., Any], size: int = SIZE) -> None:
        self.size, self._seed, self._owner = size, seed, (owner.__module__, owner.__qualname__)
        self._dealt: Counter[tuple[str, ...]] = Counter()

    def new(self, *name: object) -> np.random.Generator:
        """The name keeps a quantity's numbers the same when another quantity is added."""
        key = tuple(map(str, name))
        self._dealt[key] += 1
        return stream(self._seed, *self._owner, *key, self._dealt[key])

    def draw(self, quantity: Uncertain | None, *name: object, default: float = 0) -> np.ndarray:
        return np.full(self.size, float(default)) if quantity is None else quantity.draw(self.new(*name), self.size)

    def normals(self, name: str, groups: Sequence[str]) -> np.ndarray:
        """(group, draw)."""
        return np.array([even_normals(self.new(name, group), self.size) for group in groups])

    def places(self, *name: object) -> np.ndarray:
        """Spread evenly from 0 to 1, in random order."""
        return ndtr(even_normals(self.new(*name), self.size))


def at_places(draws: np.ndarray, places: np.ndarray) -> np.ndarray:
    """Another analysis's draws, along their first axis. The same places keep its quantities together."""
    return draws[(places * len(draws)).astype(int)]
