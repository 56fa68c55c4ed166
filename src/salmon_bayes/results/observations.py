"""What a topic says about its observations, for ArviZ's model checks."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import xarray as xr

from salmon_bayes.inference.draws import dataset


@dataclass(frozen=True)
class Observations:
    """One observed variable. `log_likelihood` and `simulated` are (draw, point), in the order of `draws.flat`.

    `points` names each value of `observed`, along the dimension `dim`. `about` holds further columns
    that describe the points, such as their group.
    """

    name: str
    dim: str
    points: Sequence[Any]
    observed: np.ndarray
    log_likelihood: np.ndarray
    simulated: np.ndarray
    about: Mapping[str, Sequence[Any]] = field(default_factory=dict)


class NoObservations(Exception):
    """The message says why a result has none, as "A printed regression has no individual fish." does."""


def groups_of(variables: Sequence[Observations]) -> dict[str, xr.Dataset]:
    """ArviZ's three groups, with the same names and coordinates in each."""
    coords = {each.dim: (each.dim, list(each.points)) for each in variables}
    coords |= {name: (each.dim, list(column)) for each in variables for name, column in each.about.items()}
    groups = {
        "observed_data": xr.Dataset({each.name: (each.dim, np.asarray(each.observed)) for each in variables}),
        "log_likelihood": dataset({each.name: ((each.dim,), each.log_likelihood) for each in variables}, {}),
        "posterior_predictive": dataset({each.name: ((each.dim,), each.simulated) for each in variables}, {}),
    }
    return {name: group.assign_coords(coords) for name, group in groups.items()}
