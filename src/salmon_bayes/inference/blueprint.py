"""A PyMC model described without importing PyMC."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from importlib import import_module
from typing import TYPE_CHECKING, Any

import numpy as np

if TYPE_CHECKING:
    import pymc as pm


@dataclass(frozen=True)
class Blueprint:
    """A function that defines a model, and all that it is called with.

    `data` (observations and priors) becomes `pm.Data`, so new values of the same shapes reuse the
    compiled model. `structure` (indices and switches) is compiled in.
    """

    label: str
    module: str
    function: str
    data: Mapping[str, Any]
    coords: Mapping[str, Sequence[Any]]
    structure: Mapping[str, Any] = field(default_factory=dict)

    def build(self) -> "pm.Model":
        import pymc as pm

        define = getattr(import_module(self.module), self.function)
        with pm.Model(coords=dict(self.coords)) as model:
            data = {
                name: pm.Data(name, np.asarray(values, dtype=float), shape=np.shape(values))
                for name, values in self.data.items()
            }
            define(data, **self.structure)
        return model

    def packed_data(self) -> np.ndarray:
        return np.concatenate([np.asarray(values, dtype=float).ravel() for values in self.data.values()])

    def to_json(self) -> str:
        return json.dumps(asdict(self), default=lambda value: np.asarray(value).tolist())
