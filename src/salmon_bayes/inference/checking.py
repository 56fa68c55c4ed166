"""The checking process: `python -m salmon_bayes.inference.checking FOLDER`.

It loads what `compiling.py` wrote, as a later run would, and fails unless that agrees with PyMC.
Code that crashes takes only this process with it.
"""

import json
import sys
from pathlib import Path

import numpy as np

from salmon_bayes.inference.native import NativeModel
from salmon_bayes.inference.nuts import run_native

TOLERANCE = 1e-6


def agrees(ours: np.ndarray, expected: np.ndarray) -> bool:
    """Values that are not finite must be so in both. Rounding grows with the largest of the others."""
    finite = np.isfinite(expected)
    if (np.isfinite(ours) != finite).any():
        return False
    largest = np.abs(expected[finite].astype(float)).max(initial=1)
    return np.allclose(ours[finite], expected[finite], rtol=TOLERANCE, atol=TOLERANCE + 1e-10 * largest)


def check(folder: Path) -> None:
    model = NativeModel(json.loads((folder / "model.json").read_bytes()))
    with np.load(folder / "expected.npz") as file:
        expected = dict(file)
    positions, data = expected.pop("positions"), expected.pop("data")
    logp, gradient, kept = model.evaluate(positions, data)
    expected_logp, *others = expected.values()
    possible = np.isfinite(expected_logp)
    if not possible.any():
        sys.exit("PyMC's log density is not finite at the points that were tried")
    if not agrees(logp, expected_logp):
        sys.exit("its log density differs from PyMC's")
    for (name, ours), theirs in zip([("gradient", gradient), *kept.items()], others, strict=True):
        if not agrees(ours[possible], theirs[possible]):
            sys.exit(f"its {name} differs from PyMC's")

    visited, stats = run_native(model, data, lambda _: None, draws=2, tune=10, chains=1, maxdepth=2, seed=0)
    if not agrees(stats["lp"][0], model.evaluate(visited[0], data)[0]):
        sys.exit("nutpie does not call it as expected")


if __name__ == "__main__":
    check(Path(sys.argv[1]))
