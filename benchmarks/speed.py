"""Times whole processes beside their peers, in one run. Needs Linux or macOS.

    SALMON_BAYES_OUTSIDE_DATA=FOLDER python -m benchmarks.speed [--bambi PYTHON] [JOB ...]

`--bambi` names the Python of an environment that has Bambi. The transitions job needs `jags`.
"""

import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks import jags
from salmon_bayes.inference.convergence import convergence
from salmon_bayes.studies import bundled

OURS = [sys.executable, "-m", "salmon_bayes"]
BAMBI = """
import sys, bambi, numpy, pandas
fish = pandas.read_csv(sys.argv[1])
logs = pandas.DataFrame({"x": numpy.log(fish["Length"]), "y": numpy.log(fish["Fecundity"])})
bambi.Model("y ~ x", logs).fit(chains=4, cores=2, random_seed=1, progressbar=False, inference_method=sys.argv[2])
"""


def timed(command, repeats=1, **environment):
    """The median seconds, the peak megabytes of any one process, and the output."""
    times = []
    for _ in range(repeats):
        with tempfile.TemporaryFile() as output:
            start = time.perf_counter()
            process = subprocess.Popen(
                list(map(str, command)), stdout=output, stderr=subprocess.DEVNULL, env=os.environ | environment
            )
            _, status, usage = os.wait4(process.pid, 0)
            times.append(time.perf_counter() - start)
            if status:
                raise RuntimeError(f"{command} failed.")
            output.seek(0)
            printed = output.read()
    return statistics.median(times), usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3), printed


def outside(name):
    return Path(os.environ["SALMON_BAYES_OUTSIDE_DATA"], name)


def transitions(arguments, scratch):
    command = [*OURS, "transitions", bundled.analysis("little-codroy"), "--json"]
    timed(command)
    seconds, _, printed = timed(command, 3)
    ours = json.loads(printed)["diagnostics"]["min_ess_bulk"]
    posterior, their_seconds = jags.run(20_000)
    theirs = convergence(posterior)["ess_bulk"].min()
    print(f"transitions: ESS {ours:.0f} in {seconds:.1f} s; JAGS {theirs:.0f} in {their_seconds:.1f} s; ", end="")
    print(f"{ours / seconds / (theirs / their_seconds):.1f} times JAGS")


def fecundity(arguments, scratch):
    path = outside("fecundity/YukonChinookFecundity.csv")
    commands = {name: [*OURS, "fecundity", path, "--json", "--sampler", name] for name in ("exact", "nuts")}
    if arguments.bambi:
        commands["Bambi"] = [arguments.bambi, "-c", BAMBI, path, "pymc"]
    for name, command in commands.items():
        timed(command)
        print(f"fecundity, {name}: {timed(command, 5)[0]:.2f} s")


def forecast(arguments, scratch):
    path = outside("returns/ForecastR_Input_Kvichak_ForecastYear2026.csv")
    ours = timed([*OURS, "forecast", path, "--backtest", 15, "--json"], 7)[0]
    imports = timed([sys.executable, "-c", "import pandas, scipy.stats"], 7)[0]
    print(f"forecast: {ours:.2f} s; importing pandas and scipy.stats {imports:.2f} s; ratio {ours / imports:.2f}")
    print(f"--help: {timed([*OURS, '--help'], 5)[0]:.2f} s; replicate: {timed([*OURS, 'replicate'], 5)[0]:.2f} s")


def stocks(arguments, scratch):
    """Simulated stocks of two ages and 40 years."""
    rng = np.random.default_rng(1)
    for count in (50, 500):
        survival = 7 + rng.normal(0, 0.3, (count, 41)).cumsum(axis=1)
        table = {"stock": np.repeat(range(count), 40), "year": np.tile(range(1985, 2025), count)}
        table["1SW"] = rng.lognormal(survival[:, 1:], 0.2).round().ravel()
        table["MSW"] = rng.lognormal(survival[:, :-1] - 1, 0.3).round().ravel()
        pd.DataFrame(table).to_csv(scratch / "stocks.csv", index=False)
        seconds, megabytes, _ = timed([*OURS, "forecast", scratch / "stocks.csv", "--backtest", 15, "--json"])
        print(f"backtest of {count} stocks: {seconds:.1f} s, {megabytes:.0f} MB")


def reading(arguments, scratch):
    """700 simulated rivers of 32 years, in each layout."""
    rng = np.random.default_rng(1)
    rows = pd.MultiIndex.from_product([[f"River {n}" for n in range(700)], range(1990, 2022)]).to_frame(index=False)
    spawners, harvest = rng.lognormal([[7], [6]], 0.5, (2, len(rows))).round()
    fish, shares = spawners + harvest, rng.dirichlet([5, 10, 5], len(rows)).T
    ages = {f"age {age}": (fish * share).round() for age, share in zip((3, 4, 5), shares, strict=True)}
    layouts = {
        "returns by age": ("returns", "year", ages),
        "pairs": ("recruitment", "brood_year", {"spawners": spawners, "recruits": fish}),
        "brood table": ("recruitment", "brood_year", {"spawners": spawners, **ages}),
        "run table": ("recruitment", "year", {"spawners": spawners, "harvest": harvest, **ages}),
    }
    for name, (kind, year, columns) in layouts.items():
        rows.set_axis(["stock", year], axis=1).assign(**columns).to_csv(scratch / "rivers.csv", index=False)
        ours = timed([*OURS, "inspect", scratch / "rivers.csv", "--kind", kind], 5)[0]
        imports = timed([sys.executable, "-c", "import pandas, scipy.stats"], 5)[0]
        print(f"{name}: {ours:.1f} s; {ours / imports:.1f} times importing pandas and scipy.stats")


def reanalyse(arguments, scratch):
    for run in ("first", "second"):
        seconds, megabytes, _ = timed(
            [*OURS, "reanalyse", "--out", scratch / run], SALMON_BAYES_CACHE=str(scratch / "cache")
        )
        print(f"reanalyse, {run} run: {seconds:.0f} s, {megabytes:.0f} MB")


def one_more(arguments, scratch):
    """A repeat of one fit, and then the first fit with a year or a group more."""
    censuses, yukon = (
        bundled.table("little-codroy", "censuses"),
        pd.read_csv(outside("fecundity/YukonChinookFecundity.csv")),
    )
    fish = pd.DataFrame({"length": yukon["Length"], "eggs": yukon["Fecundity"], "group": yukon.index % 7})
    pairs = {"transitions": (censuses.query("year < 1963"), censuses), "fecundity": (fish.query("group < 6"), fish)}
    for command, (before, after) in pairs.items():
        seconds = []
        for table in (before, before, after):
            table.to_csv(scratch / "table.csv", index=False)
            seconds.append(timed([*OURS, command, scratch / "table.csv", "--json"])[0])
        print(f"{command}: repeat {seconds[1]:.1f} s; one more {seconds[2]:.1f} s; ratio {seconds[2] / seconds[1]:.2f}")


def main():
    jobs = {job.__name__: job for job in (transitions, fecundity, forecast, stocks, reading, reanalyse, one_more)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("jobs", nargs="*", default=list(jobs))
    parser.add_argument("--bambi")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        for job in arguments.jobs:
            jobs[job](arguments, Path(scratch))


if __name__ == "__main__":
    main()
