"""The quick solution, against NUTS on the PyMC model."""

import numpy as np
import pytest

from salmon_bayes.abundance.input.rivers import region_of
from salmon_bayes.abundance.model.blueprint import blueprint_of
from salmon_bayes.abundance.model.priors import PRIORS
from salmon_bayes.abundance.model.solver import solve
from salmon_bayes.abundance.simulate import Truth, river
from salmon_bayes.inference.draws import flat
from salmon_bayes.inference.priors import resolve
from salmon_bayes.inference.sampling import draw

QUICKER = {"shared_run_level_sd": 1, "shared_catch_level_sd": 1, "shared_trap_level_sd": 1}  # for NUTS


@pytest.mark.slow
def test_the_quick_solution_agrees_with_nuts():
    truth = Truth({"1SW": 80, "MSW": 20}, 8, (0.5, 0.3), 0.3, closed=[3], shortened=[6], counted=[1, 5], trap_share=0.1)
    table = river(truth, np.random.default_rng(1)).assign(stock="Simulated", catch_share=0.4)
    table.loc[table["year"] > 2003, ["trapped", "marked", "examined", "recaptured"]] = np.nan
    region = region_of(table, "after", resolve(PRIORS, QUICKER))
    (quick,) = solve(region.rivers).draw(4000, 1)
    posterior, _ = draw(blueprint_of(region.rivers, region.years, region.ages), 1, 1000, tune=250)

    sampled, solved = np.log(flat(posterior["expected_run"])[:, 0]), quick.expected["run"]
    shifts = (np.median(solved, axis=0) - np.median(sampled, axis=0)) / sampled.std(axis=0)
    assert abs(shifts).max() < 0.35
    assert solved.std(axis=0) / sampled.std(axis=0) == pytest.approx(1, abs=0.2)
