"""The limit that the advice will use, from the same keys and the same draws. This runs in a child process."""

import numpy as np

from salmon_bayes.app.project.tasks import Task
from salmon_bayes.app.running.outcomes import LimitInUse
from salmon_bayes.inference import DEFAULT_SEED
from salmon_bayes.reading.toml import Spec, read_spec
from salmon_bayes.reporting import words
from salmon_bayes.spawning.river.requirement import Requirement
from salmon_bayes.spawning.river.streams import SIZE


class _Needs(Spec):
    requirement: Requirement


def in_use(task: Task) -> LimitInUse:
    requirement = read_spec(task.source, _Needs).requirement
    limit = requirement.limit(DEFAULT_SEED, SIZE)
    low, median, high = map(words.millions, np.quantile(limit.draws, [0.05, 0.5, 0.95]))
    amount = f"{median} {limit.unit}"
    if not requirement.fit:
        in_all = f" That is {amount} in all." if requirement.area else ""
        return LimitInUse(amount, requirement.sentence() + in_all)
    times = (requirement.multiplier or 1) / task.arguments["fish_per_count"]
    share = "" if times == 1 else f"{words.level(times)} of "
    quantile = f"the {words.level(requirement.quantile)} quantile of " if requirement.quantile else ""
    interval = "" if requirement.quantile else f" (90% interval {low} to {high})"
    sentence = f"The limit is {amount}{interval}: {share}{quantile}the {requirement.fitted.name}."
    if limit.upper is not None:
        sentence += f" The upper target is {words.millions(np.median(limit.upper))} {limit.unit}."
    return LimitInUse(amount, sentence, is_as_fitted=requirement.keys_given == ["fit"])
