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
    that describe the points, such as their group. Where points have a likelihood only together, `jointly`
    gives the dimension and labels of those sets, and `log_likelihood` is (draw, set).
    """

    name: str
    dim: str
    points: Sequence[Any]
    observed: np.ndarray
    log_likelihood: np.ndarray
    simulated: np.ndarray
    about: Mapping[str, Sequence[Any]] = field(default_factory=dict)
    jointly: tuple[str, Sequence[Any]] | None = None


class NoObservations(Exception):
    """The message says why a result has none, as "A printed regression has no individual fish." does."""


def groups_of(variables: Sequence[Observations]) -> dict[str, xr.Dataset]:
    """ArviZ's three groups, with the same names and coordinates in each."""
    observed, simulated, likelihood = [], [], []
    for each in variables:
        coords = {name: (each.dim, list(column)) for name, column in {each.dim: each.points, **each.about}.items()}
        observed.append(xr.Dataset({each.name: (each.dim, np.asarray(each.observed))}, coords))
        simulated.append(dataset({each.name: ((each.dim,), each.simulated)}, {}).assign_coords(coords))
        dim, labels = each.jointly or (each.dim, each.points)
        pointwise = dataset({each.name: ((dim,), each.log_likelihood)}, {dim: labels})
        likelihood.append(pointwise if each.jointly else pointwise.assign_coords(coords))
    groups = {"observed_data": observed, "posterior_predictive": simulated, "log_likelihood": likelihood}
    return {name: xr.merge(parts, compat="equals", join="exact") for name, parts in groups.items()}
