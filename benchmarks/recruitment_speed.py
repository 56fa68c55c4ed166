"""Whole processes: the Kuskokwim state-space model beside JAGS and Stan, one stock's pairs, and pooling.

    python -m benchmarks.recruitment_speed FOLDER --prepare     compiles everything, and is not timed
    python -m benchmarks.recruitment_speed FOLDER [peers] [pairs] [pooling]

Needs SALMON_BAYES_OUTSIDE_DATA, `jags`, and R with rstan.
"""

import argparse
import json
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pandas as pd
import xarray as xr

from benchmarks.jags import r_dump
from benchmarks.recruitment import kuskokwim, public_folder
from salmon_bayes.inference.compiler import compiled
from salmon_bayes.inference.convergence import convergence
from salmon_bayes.reading.cells.source import Reading
from salmon_bayes.recruitment.model import tuned_arrays, tuned_state_arrays
from salmon_bayes.recruitment.model.series import series_of
from salmon_bayes.recruitment.model.tuned_state_space import MOST_STEADINESS
from salmon_bayes.recruitment.options import Options, plan_of

MODEL = Path(__file__).resolve().with_name("recruitment")
MONITORED = ("log_alpha", "beta", "sigma", "phi", "steadiness", "maturity", "spawners")
POOLS = (16, 160)
JAGS_CHAINS, JAGS_WARM_UP, JAGS_ITERATIONS, JAGS_THINNING = 2, 1000, 12_000, 5
# Debian's BH package leaves Boost to the system.
COMPILE_STAN = (
    f"""saveRDS(rstan::stan_model("{MODEL.with_suffix(".stan")}", boost_lib = "/usr/include"), "model.rds")"""
)
STAN = f"""
suppressMessages(library(rstan))
fit <- sampling(readRDS("model.rds"), read_rdump("data.R"), pars = c{MONITORED}, chains = 4, cores = 2,
                warmup = 400, iter = 1400, seed = 1, refresh = 0)
write.csv(as.matrix(fit), "stan.csv", row.names = FALSE)
cat("Stan's divergences:", get_num_divergent(fit), "\\n")
"""


def timed(folder, *commands):
    """The seconds that these take side by side, and what the first prints."""
    start = time.perf_counter()
    running = [
        subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, stderr=subprocess.PIPE) for command in commands
    ]
    printed = [process.communicate() for process in running]
    if any(process.returncode for process in running):
        raise RuntimeError(f"{commands[0]} failed: {printed[0][1].decode()[-2000:]} {printed[0][0].decode()[-500:]}")
    return time.perf_counter() - start, printed[0][0].decode()


def ours(folder, *arguments):
    seconds, printed = timed(folder, [sys.executable, "-m", "salmon_bayes", "recruitment", *arguments, "--json"])
    return seconds, json.loads(printed)


def state_space(folder):
    plan = plan_of(folder / "kuskokwim.csv", Reading(), Options())
    return tuned_state_arrays.state_space("all", plan.counted["all"], plan.form)


def prepare(folder):
    folder.mkdir(parents=True, exist_ok=True)
    kuskokwim(public_folder()).to_csv(folder / "kuskokwim.csv", index=False)
    blueprints = [state_space(folder)]
    write_peers(folder, blueprints[0])
    plan = plan_of(public_folder() / "full.dat.4.csv", Reading(), Options())
    blueprints.append(tuned_arrays.one_stock("a", series_of(plan.separate[0].broods), plan.form))
    for count in POOLS:  # every tenth stock, or all; as one species, so that each is a single fit
        stocks = plan.separate[: max(POOLS) : max(POOLS) // count]
        pd.concat(own.broods.assign(stock=own.name) for own in stocks).to_csv(folder / f"{count}.csv", index=False)
        blueprints.append(
            plan_of(folder / f"{count}.csv", Reading(), Options(pool=True)).groups[0].blueprint(plan.form)
        )
    for blueprint in blueprints:
        compiled([blueprint])
    if not (folder / "model.rds").exists():
        timed(folder, ["Rscript", "-e", COMPILE_STAN])


def write_peers(folder, blueprint):
    years, ages, ours = len(blueprint.coords["year"]), blueprint.coords["age"], blueprint.data
    aged = ours["aged"][:years].round().astype(int)
    data = {name: values for name, values in ours.items() if name.endswith("_prior") and name != "rate_prior"}
    data |= {
        f"{name}_{part}": ours[f"{name}_{part}"][:years]
        for name in ("run", "harvest")
        for part in ("count", "precision")
    }
    data |= {"years": years, "ages": len(ages), "broods": years + len(ages) - 1, "oldest": ages[-1]}
    sampled = np.flatnonzero(aged.sum(axis=1))
    data |= {"sampled_years": sampled + 1, "sample": aged[sampled], "sample_size": aged[sampled].sum(axis=1)}
    (folder / "data.R").write_text(r_dump(data | {"aged": aged, "most_steadiness": MOST_STEADINESS}))
    (folder / "stan.R").write_text(STAN)
    for chain in range(JAGS_CHAINS):
        (folder / f"start{chain}.R").write_text(
            f'".RNG.name" <- "base::Mersenne-Twister"\n".RNG.seed" <- {chain + 1}\n'
        )
        script = [f'model in "{MODEL.with_suffix(".jags")}"', "data in data.R", "compile, nchains(1)"]
        script += [f"parameters in start{chain}.R", "initialize", f"update {JAGS_WARM_UP}"]
        script += [f"monitor {name}, thin({JAGS_THINNING})" for name in MONITORED]
        script += [f"update {JAGS_ITERATIONS}", f"coda *, stem(run{chain})", "exit"]
        (folder / f"run{chain}.cmd").write_text("\n".join(script) + "\n")


def jags(folder):
    """The seconds, and the draws as (chain, draw, scalar)."""
    seconds, _ = timed(folder, *(["jags", f"run{chain}.cmd"] for chain in range(JAGS_CHAINS)))
    chains = [np.loadtxt(folder / f"run{chain}chain1.txt")[:, 1] for chain in range(JAGS_CHAINS)]
    return seconds, np.reshape(chains, (JAGS_CHAINS, -1, JAGS_ITERATIONS // JAGS_THINNING)).transpose(0, 2, 1)


def stan(folder):
    seconds, printed = timed(folder, ["Rscript", "stan.R"])
    print(printed.strip().splitlines()[-1])
    draws = pd.read_csv(folder / "stan.csv").drop(columns="lp__").to_numpy()
    return seconds, draws.reshape(4, -1, draws.shape[1])


def peers(folder):
    seconds, result = ours(folder, "kuskokwim.csv")
    our_ess = result["diagnostics"]["min_ess_bulk"]
    print(f"Ours: smallest bulk ESS {our_ess:.0f} in {seconds:.1f} s; passed: {result['diagnostics']['passed']}")
    rows = pd.DataFrame([row for name in MONITORED for row in result["estimates"] if row["name"] == name])
    unit = state_space(folder).data["most_spawners"][0]
    scale = rows["name"].map({"beta": 1 / unit, "spawners": unit}).fillna(1).to_numpy()
    for peer in (jags, stan):
        their_seconds, draws = peer(folder)
        ess = convergence(xr.Dataset({"x": (("chain", "draw", "scalar"), draws)}))["ess_bulk"].to_numpy()
        apart = (draws.mean(axis=(0, 1)) * scale - rows["mean"]) / rows["sd"]
        in_errors, sds = apart / np.sqrt(1 / ess + 1 / our_ess), draws.std(axis=(0, 1)) * scale / rows["sd"]
        print(
            f"{peer.__name__}: smallest bulk ESS {ess.min():.0f} in {their_seconds:.1f} s; we reach "
            f"{our_ess / seconds / (ess.min() / their_seconds):.1f} times its ESS a second. {len(rows)} means "
            f"differ by at most {abs(apart).max():.2f} SD, or {abs(in_errors).max():.1f} Monte Carlo errors; "
            f"ratios of SDs {sds.min():.2f} to {sds.max():.2f}",
            flush=True,
        )


def pairs(folder):
    imports = min(timed(folder, [sys.executable, "-c", "import pandas, scipy.stats"])[0] for _ in range(2))
    seconds = min(ours(folder, public_folder() / "ChinookKR.csv")[0] for _ in range(2))
    print(
        f"Pairs: {seconds:.1f} s, {seconds / imports:.1f} times the import of pandas and scipy.stats ({imports:.1f} s)"
    )


def pooling(folder):
    few, many = (ours(folder, f"{count}.csv", "--pool")[0] for count in POOLS)
    print(f"Pooling {POOLS[0]} stocks: {few:.1f} s; {POOLS[1]}: {many:.1f} s, or {many / few:.1f} times as long")


def main():
    jobs = {job.__name__: job for job in (peers, pairs, pooling)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("jobs", nargs="*", default=list(jobs))
    parser.add_argument("--prepare", action="store_true")
    arguments = parser.parse_args()
    for job in [prepare] if arguments.prepare else [jobs[name] for name in arguments.jobs]:
        job(arguments.folder.resolve())


if __name__ == "__main__":
    main()
