"""Each fish's likelihood and simulated eggs."""

import numpy as np
import pandas as pd
import xarray as xr

from salmon_bayes.fecundity.biology import median_eggs
from salmon_bayes.inference.draws import flat
from salmon_bayes.results.observations import NoObservations, Observations
from salmon_bayes.results.result import Result


def distribution_of_eggs(posterior: xr.Dataset, fish: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
    """The median and the log-scale SD, each (draw, fish)."""
    own = posterior[["intercept", "slope", "sigma"]].sel(group=fish["group"].tolist())
    return median_eggs(flat(own["intercept"]), flat(own["slope"]), fish["length"].to_numpy()), flat(own["sigma"])


def observe(result: Result, rng: np.random.Generator) -> list[Observations]:
    if result.details["printed"]:
        raise NoObservations("A printed regression has no individual fish.")
    fish = pd.DataFrame(list(result.data))
    eggs, (median, sigma) = fish["eggs"].to_numpy(dtype=float), distribution_of_eggs(result.posterior, fish)
    density = -0.5 * (np.log(eggs / median) / sigma) ** 2 - np.log(eggs * sigma * np.sqrt(2 * np.pi))
    about = {name: fish[name].tolist() for name in ("group", "length")}
    return [Observations("eggs", "fish", range(len(fish)), eggs, density, median * rng.lognormal(0, sigma), about)]
