import asyncio
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil
import pytest

from salmon_bayes.app.project.tasks import Task
from salmon_bayes.app.running import analyses, child, workers
from salmon_bayes.app.running.outcomes import Drawn, Failed
from salmon_bayes.progress import step

pytestmark = pytest.mark.slow


def pretend(task, answer):
    if task.command == "crash":
        os._exit(1)
    if task.command == "compile":  # which says nothing until it is done
        compiler = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(60)"])
        Path(tempfile.gettempdir(), "half-compiled").touch()
        with step(str(compiler.pid)):
            compiler.wait()
    if task.command == "sample":
        with step("Sampling") as report:
            while True:
                report(0.5)
                time.sleep(0.05)
    return Drawn(str(os.getpid()))


def pretending(pipe):
    analyses.run, analyses.warm_up = pretend, lambda: None
    child.work(pipe)


def task(command):
    return Task(command, "", {}, {})


async def ignore(progress):
    pass


async def cancelled(tab, command):
    """The name of the step at which it was."""
    heard = asyncio.Queue()
    running = asyncio.create_task(tab.run(task(command), heard.put))
    progress = await heard.get()
    running.cancel()
    return progress.step


@pytest.fixture
def tabs(monkeypatch, tmp_path):
    monkeypatch.setattr(workers, "work", pretending)
    monkeypatch.setattr(workers, "MOST_FOR_A_TAB", 1)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    reserve = workers.Reserve()
    tabs = [workers.Workers(reserve) for _ in range(2)]
    yield tabs
    for opened in (*tabs, reserve):
        opened.close()
    assert not list(tmp_path.iterdir())


def is_alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def test_a_worker_stays_warm_for_its_own_tab_and_ends_with_a_compiler_that_will_not_stop(tabs):
    async def use(tab, other):
        first = await tab.run(task("quick"), ignore)
        await cancelled(tab, "sample")
        assert await tab.run(task("quick"), ignore) == first
        assert await other.run(task("quick"), ignore) != first

        compiler = psutil.Process(int(await cancelled(tab, "compile")))
        worker = compiler.parent()
        assert await tab.run(task("quick"), ignore) != first
        assert [is_alive(compiler), is_alive(worker)] == [False, False]

    asyncio.run(use(*tabs))


def test_a_process_that_dies_gives_a_message_even_where_access_to_it_is_denied(tabs, monkeypatch):
    def denied(process, **options):
        raise psutil.AccessDenied(process.pid)

    for name in ("suspend", "children"):
        monkeypatch.setattr(psutil.Process, name, denied)
    outcome = asyncio.run(tabs[0].run(task("crash"), ignore))
    assert isinstance(outcome, Failed)
    assert "stopped without an answer" in outcome.message
