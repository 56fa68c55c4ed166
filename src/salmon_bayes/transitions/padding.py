"""The transition model filled out to a few fixed sizes, so that one more year reuses the compiled model."""

from dataclasses import replace

import numpy as np

from salmon_bayes.inference.blueprint import Blueprint
from salmon_bayes.inference.padding import pad, padded_size
from salmon_bayes.transitions.biology import CLASSES

YEAR_SIZES = (6, 12, 24)
NO_WEIGHT = 1e12  # as the SD of a log total


def padded(blueprint: Blueprint) -> Blueprint:
    """Nobody counts the added years and cohorts. The added censuses examine no fish and say nothing of the total."""
    data, indices, real = blueprint.data, blueprint.indices, blueprint.lengths()
    rates, ages, cells = real["rate"], real["age"], real["cell"]
    years = padded_size(real["year"], YEAR_SIZES)
    # Room for an unbroken series of that many years, so that the three sizes change together.
    # Each year the youngest parr enter, and the smolts of the oldest; in the first year, all ages do.
    censuses = padded_size(real["census"], [2 * (years + 1)])
    entering = padded_size(real["entering_cohort"], [2 * years + 1 + 2 * ages])

    def renumbered(cohort: np.ndarray) -> np.ndarray:
        """The entering cohorts come first, and then a block of years for each age and stage."""
        block, year = np.divmod(cohort - real["entering_cohort"], real["year"])
        return np.where(block < 0, cohort, entering + block * years + year)

    cohort, kind = np.divmod(indices["cells"], len(CLASSES))
    return replace(
        blueprint,
        data={
            **data,
            "rough_logit": pad(data["rough_logit"], rates, ages, years),
            "rough_precision": pad(data["rough_precision"], rates, ages, years),
            "counted": pad(data["counted"], censuses, cells, fill=1),
            "sample_size": pad(data["sample_size"], censuses),
            "observed_sample": pad(data["observed_sample"], censuses, cells),
            "observed_log_total": pad(data["observed_log_total"], censuses),
            "total_sd": pad(data["total_sd"], censuses, fill=NO_WEIGHT),
        },
        indices={
            "parents": pad(renumbered(indices["parents"]), ages, years),
            "cells": pad(renumbered(cohort) * len(CLASSES) + kind, censuses, cells),
            "stages": pad(indices["stages"], censuses),
        },
        padded={"year": years, "census": censuses, "entering_cohort": entering},
    )
