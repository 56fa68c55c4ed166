"""The examples that the first step offers."""

import tempfile
from pathlib import Path

import numpy as np
import pandas as pd

from salmon_bayes.app.project.keys import COUNTED, COUNTER, FIT, LIMIT_KIND
from salmon_bayes.app.project.opening import opened
from salmon_bayes.app.project.state import Project
from salmon_bayes.recruitment import simulate
from salmon_bayes.studies import bundled

TITLES = {
    "miramichi": "Atlantic salmon: the Miramichi",
    "simulated": "Pacific salmon: a simulated river",
    "catches": "Rod catches and a few counts, simulated",
    "daily": "A weir's daily counts, simulated",
}


def example(name: str) -> Project:
    return {"miramichi": _miramichi, "catches": _catches, "daily": _daily}.get(name, _simulated)()


def _bundled(name: str) -> Project:
    project = opened({name: (bundled.ROOT / "data" / bundled.SIMULATED / name).read_bytes()})
    return project.choose({"river/name": "Simulated river"})


def _catches() -> Project:
    return _bundled("simulated-catches.csv").choose({COUNTED: "after"})


def _daily() -> Project:
    return _bundled("simulated-daily.csv").choose({COUNTER: "above"})


def _miramichi() -> Project:
    with tempfile.TemporaryDirectory() as folder:
        river = bundled.example("miramichi", folder)
        names = (river.name, "returns.csv", "samples.csv")
        return opened({name: Path(folder, name).read_bytes() for name in names})


def _simulated() -> Project:
    rng, years, ages = np.random.default_rng(1), 35, (3, 4, 5)
    truth = simulate.Truth(log_alpha=1.5, beta=1 / 20_000, sigma=0.4, phi=0.3)
    early = rng.lognormal(np.log(25_000), truth.sigma, max(ages))
    maturity = rng.dirichlet([15, 50, 35], years + max(ages))
    fished, by_age = simulate.runs(truth, early, rng.beta(2, 3.5, years), ages, maturity, rng)
    table = pd.DataFrame(by_age, columns=[f"Age {age}" for age in ages]).assign(Spawners=fished["spawners"])
    table.index = pd.RangeIndex(1990, 1990 + years, name="Return year")
    project = opened({"simulated-river.csv": table.round().astype(int).to_csv().encode()})
    return project.choose({"river/name": "Simulated river", LIMIT_KIND: FIT, "limit/layout": "return"})
