"""The limit that the advice will use, from the same keys and the same draws. This runs in a child process."""

import numpy as np

from salmon_bayes.app.project.tasks import Task
from salmon_bayes.app.running.outcomes import LimitInUse
from salmon_bayes.inference import DEFAULT_SEED
from salmon_bayes.reading.toml import Spec, read_spec
from salmon_bayes.reporting import words
from salmon_bayes.spawning.river.conversion import conversion_of
from salmon_bayes.spawning.river.files import Returns
from salmon_bayes.spawning.river.in_force import limit_in_force
from salmon_bayes.spawning.river.requirement import Requirement
from salmon_bayes.spawning.river.spec import EVERY_GROUP, Group, River
from salmon_bayes.spawning.wording import UNIT_WORDS


class _Needs(Spec):
    """As much of a river as its limit depends on, so that it can be shown before the fish are described."""

    requirement: Requirement
    returns: Returns | None = None

    def river(self, **changes: float) -> River:
        requirement = self.requirement.model_copy(update=changes)
        groups = {EVERY_GROUP: Group()}
        return River.model_construct(name="The river", requirement=requirement, returns=self.returns, groups=groups)


def in_use(task: Task) -> LimitInUse:
    needs = read_spec(task.source, _Needs)
    requirement, in_force = needs.requirement, limit_in_force(needs.river(), DEFAULT_SEED)
    unit = UNIT_WORDS[in_force.limit.unit]
    if not requirement.fit:
        amount = f"{words.millions(float(np.median(in_force.limit.draws)))} {unit}"
        in_all = f" That is {amount} in all." if requirement.area else ""
        return LimitInUse(amount, in_force.sentence + in_all, tuple(requirement.range_caution()))

    factor, share = requirement.multiplier or conversion_of(needs.river(), requirement.fitted, None).factor, 1.0
    multiplier = None
    if "share" in task.arguments:  # a written multiplier is the whole conversion
        share = task.arguments["share"]
        multiplier = float(f"{share * factor:.6g}")
        in_force = limit_in_force(needs.river(multiplier=multiplier), DEFAULT_SEED)
    low, median, high = map(words.millions, np.quantile(in_force.limit.draws, [0.05, 0.5, 0.95]))
    interval = "" if requirement.quantile else f" (90% interval {low} to {high})"
    part = f"{words.level(share)} of " * (share != 1)
    part += f"the {words.level(requirement.quantile)} quantile of " if requirement.quantile else ""
    sentences = [f"The limit is {median} {unit}{interval}: {part}the {requirement.fitted.name}."]
    if factor != 1:
        sentences.append(f"The fit's own numbers are multiplied by {words.number(factor)}.")
    if in_force.limit.upper is not None:
        sentences.append(f"The upper target is {words.millions(float(np.median(in_force.limit.upper)))} {unit}.")
    cautions = tuple(caution for caution in in_force.cautions if not caution.startswith("In the fit"))
    is_as_fitted = requirement.keys_given == ["fit"] and factor == share == 1
    return LimitInUse(f"{median} {unit}", " ".join(sentences), cautions, is_as_fitted, multiplier)
