import io
import logging
import sys
import threading
import time

import pytest

from salmon_bayes import fecundity
from salmon_bayes.cli.bars import progress_handler
from salmon_bayes.progress import in_background, log, step
from tests import simulated


def test_a_caller_hears_how_far_the_sampling_is(models, caplog):
    with caplog.at_level(logging.DEBUG, "salmon_bayes"):
        fecundity.fit(simulated.fish(), sampler="nuts", draws=10_000)
    states = [record.progress for record in caplog.records if hasattr(record, "progress")]
    shares = [state.done for state in states if state.done is not None]
    assert shares == sorted(shares)
    assert 0 < shares[-1] <= 1
    assert [state.finished for state in states] == [False] * (len(states) - 1) + [True]


@pytest.mark.parametrize("terminal", [True, False])
def test_a_terminal_gets_a_bar_and_a_pipe_gets_plain_lines(monkeypatch, caplog, terminal):
    screen = io.StringIO()
    screen.isatty = lambda: terminal
    monkeypatch.setattr(sys, "stderr", screen)
    monkeypatch.setenv("TERM", "xterm")
    handler = progress_handler()
    monkeypatch.setattr(log, "handlers", [handler])
    with caplog.at_level(handler.level, "salmon_bayes"), step("Sampling [north]") as report:
        report(0.4)
    if terminal:
        assert all(part in screen.getvalue() for part in ("\x1b[", "40%", "Sampling [north]"))
    else:
        assert screen.getvalue() == "Sampling [north] ...\n"


def test_ctrl_c_stops_work_in_the_background():
    started = threading.Event()

    def work():
        with step("Working") as report:
            started.set()
            for _ in range(1000):
                time.sleep(0.01)
                report(0.5)

    with pytest.raises(KeyboardInterrupt), in_background() as pool:
        job = pool.submit(work)
        started.wait()
        raise KeyboardInterrupt
    assert isinstance(job.exception(0), KeyboardInterrupt)
