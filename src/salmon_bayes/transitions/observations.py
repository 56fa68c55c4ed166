"""The censuses' likelihood and simulated repeats, for ArviZ."""

import numpy as np
import pandas as pd

from salmon_bayes.results.observations import Observations
from salmon_bayes.results.result import Result
from salmon_bayes.transitions import simulate
from salmon_bayes.transitions.design import blueprint_of, design_of


def observe(result: Result, rng: np.random.Generator) -> list[Observations]:
    """A census's counts share one total and one sample, so the likelihood has a value for each census."""
    design = design_of(pd.DataFrame(list(result.data)))
    blueprint, table = blueprint_of(design, result.prior_values()), design.table
    parameters = simulate.parameters_of(result.posterior)
    totals, samples = simulate.censuses(blueprint, parameters, rng)
    counts = samples * (totals / blueprint.data["sample_size"][:, None])[:, None]
    labels = [
        f"{stage} {year} age {age} {kind}" for stage, year, age, kind in table[["stage", "year", "age", "class"]].values
    ]
    return [
        Observations(
            "count",
            "counted",
            labels,
            table["count"].to_numpy(dtype=float),
            simulate.log_likelihood(blueprint, parameters).T,
            counts[table["census"], table["cell"]].T,
            about={"stage": table["stage"].tolist()},
            jointly=("census", blueprint.coords["census"]),
        )
    ]
