"""The transition model in JAGS: a check of our posterior, and the peer for its speed.

python -m benchmarks.jags        (needs the `jags` program)
"""

import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from salmon_bayes import transitions
from salmon_bayes.inference.convergence import convergence
from salmon_bayes.reading.cells.source import Reading
from salmon_bayes.studies import bundled
from salmon_bayes.transitions import design, fitting

MONITORED = {"rate_mean": (6, 2), "year_sd": (6,), "rate_logit": (6, 2, 4), "clustering": (2,)}
CHAINS, WARM_UP = 2, 1000


def r_dump(values):
    lines = []
    for name, value in values.items():
        flat = ", ".join(map(str, np.ravel(value, order="F")))
        shape = ", ".join(map(str, np.shape(value)))
        lines.append(
            f'"{name}" <- ' + (f"structure(c({flat}), .Dim = c({shape}))" if np.ndim(value) > 1 else f"c({flat})")
        )
    return "\n".join(lines) + "\n"


def run(iterations):
    """One chain on each core. Returns the posterior and the seconds taken."""
    censuses, priors, _ = fitting.load(bundled.analysis("little-codroy"), None, Reading())
    ours = design.blueprint_of(design.design_of(censuses), priors).data
    data = {
        # Our cells run female, immature, precocious within each age.
        "sample": ours["observed_sample"].reshape(9, 3, 3)[:, :, [1, 2, 0]],
        "size": ours["sample_size"],
        "log_total": ours["observed_log_total"],
        "total_sd": ours["total_sd"],
        "log_abundance": ours["log_abundance"],
        "stage": [1] * 5 + [2] * 4,
        "zero": [0] * 9,
    }
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "data.R").write_text(r_dump(data))
        (folder / "model.jags").write_text(Path(__file__).with_name("transitions.jags").read_text())
        for chain in range(CHAINS):
            (folder / f"start{chain}.R").write_text(
                f'".RNG.name" <- "base::Mersenne-Twister"\n".RNG.seed" <- {chain + 1}\n'
            )
            script = ["model in model.jags", "data in data.R", "compile, nchains(1)", f"parameters in start{chain}.R"]
            script += ["initialize", f"update {WARM_UP}", *(f"monitor {name}" for name in MONITORED)]
            script += [f"update {iterations}", f"coda *, stem(run{chain})", "exit"]
            (folder / f"run{chain}.cmd").write_text("\n".join(script) + "\n")
        start = time.perf_counter()
        running = [
            subprocess.Popen(["jags", f"run{c}.cmd"], cwd=folder, stdout=subprocess.DEVNULL) for c in range(CHAINS)
        ]
        if any(process.wait() for process in running):
            raise RuntimeError("JAGS failed.")
        seconds = time.perf_counter() - start
        names = pd.read_csv(folder / "run0index.txt", sep=" ", header=None)[0].str.partition("[")[0]
        values = np.array(
            [np.loadtxt(folder / f"run{c}chain1.txt")[:, 1].reshape(-1, iterations) for c in range(CHAINS)]
        )
    variables = {}
    for name, shape in MONITORED.items():
        own = values[:, names == name].transpose(0, 2, 1).reshape(CHAINS, iterations, *shape, order="F")
        variables[name] = ("chain", "draw", *(f"{name}_{axis}" for axis in range(len(shape)))), own
    return xr.Dataset(variables), seconds


def differences(first, second):
    """For each parameter: the difference of the means in Monte Carlo standard errors, and the ratio of the SDs."""
    means, sds, errors = [], [], []
    for posterior in (first[list(MONITORED)], second[list(MONITORED)]):
        means.append(np.concatenate([v.values.mean(axis=(0, 1)).ravel() for v in posterior.data_vars.values()]))
        sds.append(np.concatenate([v.values.std(axis=(0, 1)).ravel() for v in posterior.data_vars.values()]))
        errors.append(sds[-1] / np.sqrt(convergence(posterior)["ess_bulk"].to_numpy()))
    return (means[0] - means[1]) / np.hypot(*errors), sds[0] / sds[1]


def main():
    theirs, seconds = run(40_000)
    scores, ratios = differences(transitions.fit(bundled.analysis("little-codroy")).posterior, theirs)
    print(f"JAGS: {seconds:.0f} s, smallest bulk ESS {convergence(theirs)['ess_bulk'].min():.0f}")
    print(
        f"{len(scores)} means differ by {np.sqrt((scores**2).mean()):.2f} standard errors (RMS), at most "
        f"{abs(scores).max():.2f}"
    )
    print(f"Ratios of SDs run from {ratios.min():.2f} to {ratios.max():.2f}")


if __name__ == "__main__":
    main()
