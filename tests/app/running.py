"""A task, run in this process."""

from salmon_bayes.app.running import analyses


class _Answered(Exception):
    pass


def answer(task):
    """Its `Done` or `Failed`, without the figures that take most of the time."""

    def stop(done):
        raise _Answered(done)

    try:
        return analyses.run(task, stop)
    except _Answered as answered:
        return answered.args[0]
