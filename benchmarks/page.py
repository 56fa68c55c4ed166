"""Times the page's tasks in its own warm worker, over a new Python that imports pandas and scipy.stats.

    SALMON_BAYES_OUTSIDE_DATA=FOLDER python -m benchmarks.page

Both are the processor's time, so that a busy machine gives much the same ratios. Needs Linux or macOS.
"""

import asyncio
import os
import resource
import statistics
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import psutil

from salmon_bayes.app.project import tasks
from salmon_bayes.app.project.opening import opened
from salmon_bayes.app.project.shape import shape_of
from salmon_bayes.app.running.outcomes import Done, Failed
from salmon_bayes.app.running.workers import Reserve, Workers

REPEATS = 3
EGGS = {"limit/kind": "eggs", "river/requirement/eggs": "0.63 million"} | {
    f"river/groups/{age}/{trait}": value
    for age, values in {"1SW": ("45%", "3485"), "MSW": ("80%", "5569")}.items()
    for trait, value in zip(("female_share", "fecundity"), values, strict=True)
}
SPAWNERS = {"limit/kind": "spawners", "river/requirement/spawners": "2 million"}
RIVERS = {
    "returns/Total_return_byage_Scorff.csv": EGGS | {"returns/fish_per_count": "1"},
    "returns/ForecastR_Input_Kvichak_ForecastYear2026.csv": SPAWNERS,
    "agencies/BristolBay_2022.csv": SPAWNERS | {"returns/stock": "Kvichak", "returns/fish_per_count": "1000"},
}


def importing():
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run([sys.executable, "-c", "import pandas, scipy.stats"], check=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


async def timed(workers, worker, task):
    """The answer, and the seconds until it came and until its figures and files did."""
    start, answers = sum(worker.cpu_times()[:2]), []

    async def listen(message):
        if isinstance(message, Done):
            answers.append((message, sum(worker.cpu_times()[:2]) - start))

    if isinstance(ending := await workers.run(task, listen), Failed):
        raise RuntimeError(ending.message)
    return *answers[0], sum(worker.cpu_times()[:2]) - start


async def river(path, choices, unit):
    """In a new tab, so each time is of a worker's first such task."""
    with closing(Reserve()) as reserve, closing(Workers(reserve)) as workers:
        (worker,) = [child for child in psutil.Process().children() if "spawn_main" in " ".join(child.cmdline())]
        await workers.run(tasks.Task("sheet", "none.csv", {}, {}), None)  # waits until it is warm
        project = opened({path.name: path.read_bytes()}).choose(choices)
        read, *reading = await timed(workers, worker, tasks.reading(project))
        _, *forecast = await timed(workers, worker, tasks.forecast(project, read.facts))
        shape = shape_of(project, read.facts, "")
        _, *advice = await timed(workers, worker, tasks.advice(project, read.facts, shape, tasks.Made()))
    ratios = (f"{answer / unit:.2f} ({drawn / unit:.2f})" for answer, drawn in (reading, forecast, advice))
    print(path.name, *ratios, sep=" | ")


def main():
    unit = statistics.median(importing() for _ in range(REPEATS))
    print(f"Importing takes {unit:.2f} s. Over that, until the answer (and until its figures and files):")
    print("file | reading | forecast | advice")
    for name, choices in RIVERS.items():
        asyncio.run(river(Path(os.environ["SALMON_BAYES_OUTSIDE_DATA"], name), choices, unit))


if __name__ == "__main__":
    main()
