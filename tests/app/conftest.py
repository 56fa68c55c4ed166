import numpy as np
import pandas as pd
import pytest

from salmon_bayes.app.project.facts import Facts


@pytest.fixture(scope="session")
def returns():
    """A simulated Atlantic river."""
    rng, years = np.random.default_rng(3), np.arange(2000, 2020)
    grilse = rng.lognormal(np.log(900), 0.3, len(years) + 1)
    salmon = 0.25 * grilse[:-1] * rng.lognormal(0, 0.2, len(years))
    columns = {"Year": years, "Grilse": grilse[1:], "Large salmon": salmon, "Flow": rng.uniform(5, 40, len(years))}
    return pd.DataFrame(columns).round().astype(int)


@pytest.fixture
def facts():
    return Facts({"all": ["1SW", "MSW"]})
