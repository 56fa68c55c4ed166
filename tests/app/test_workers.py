import asyncio
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil
import pytest

from salmon_bayes.app.running import workers
from salmon_bayes.app.running.outcomes import Failed
from salmon_bayes.progress import Progress


def compile_for_ever(pipe, folder):
    """Stands in for a fit that has started a compiler."""
    if pipe.recv() == "crash":
        return
    compiler = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(60)"])
    Path(folder, "half-compiled").touch()
    pipe.send(Progress(str(compiler.pid)))
    compiler.wait()


@pytest.fixture
def pool(monkeypatch, tmp_path):
    monkeypatch.setattr(workers, "work", compile_for_ever)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    pool = workers.Workers()
    yield pool
    pool.close()
    assert not list(tmp_path.iterdir())


def is_alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


@pytest.mark.slow
def test_cancelling_ends_the_fit_and_its_compiler(pool):
    processes = []

    async def cancel(progress):
        compiler = psutil.Process(int(progress.step))
        processes.extend([compiler, compiler.parent()])
        asyncio.current_task().cancel()

    with pytest.raises(asyncio.CancelledError):
        asyncio.run(pool.run("fit", cancel))
    time.sleep(0.5)
    assert [is_alive(process) for process in processes] == [False, False]


@pytest.mark.slow
def test_a_process_that_dies_gives_a_message(pool):
    outcome = asyncio.run(pool.run("crash", None))
    assert isinstance(outcome, Failed)
    assert "stopped without an answer" in outcome.message
