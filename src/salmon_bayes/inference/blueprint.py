"""A PyMC model described without importing PyMC."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from importlib import import_module
from typing import TYPE_CHECKING, Any

import numpy as np

from salmon_bayes.inference.environment import somewhere_to_write

if TYPE_CHECKING:
    import pymc as pm


@dataclass(frozen=True)
class Blueprint:
    """A function that defines a model, and all that it is called with: `function(data, **structure)`.

    `data` (observations and priors) and `indices` (integers) reach the function in one dictionary of
    `pm.Data`, so new values of the same shapes reuse the compiled model. `structure` is compiled in.

    `coords` holds the real labels. `padded` gives the longer length that a dimension has inside the
    model (see `padding.py`); the entries beyond its labels are dropped from the posterior.
    """

    label: str
    module: str
    function: str
    data: Mapping[str, Any]
    coords: Mapping[str, Sequence[Any]]
    structure: Mapping[str, Any] = field(default_factory=dict)
    indices: Mapping[str, Any] = field(default_factory=dict)
    padded: Mapping[str, int] = field(default_factory=dict)

    def lengths(self) -> dict[str, int]:
        """Of each dimension inside the model."""
        return {dim: int(self.padded.get(dim, len(labels))) for dim, labels in self.coords.items()}

    def arrays(self) -> dict[str, np.ndarray]:
        numbers = {name: np.asarray(values, dtype=np.float64) for name, values in self.data.items()}
        return numbers | {name: np.asarray(values, dtype=np.int64) for name, values in self.indices.items()}

    def build(self) -> "pm.Model":
        with somewhere_to_write():
            import pymc as pm

        define = getattr(import_module(self.module), self.function)
        coords = {
            dim: self.coords[dim] if length == len(self.coords[dim]) else range(length)
            for dim, length in self.lengths().items()
        }
        with pm.Model(coords=coords) as model:
            data = {name: pm.Data(name, values, shape=values.shape) for name, values in self.arrays().items()}
            define(data, **self.structure)
        return model

    def packed_data(self) -> np.ndarray:
        return np.concatenate([np.empty(0), *(values.ravel() for values in self.arrays().values())])

    def to_json(self) -> str:
        return json.dumps(asdict(self), default=lambda value: np.asarray(value).tolist())
