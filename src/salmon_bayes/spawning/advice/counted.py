"""What the counts behind a forecast are, and whether they can be set against the limit."""

import math

import numpy as np

from salmon_bayes.errors import AmbiguousInput, Choice, InputError
from salmon_bayes.forecast.runs import Runs
from salmon_bayes.reading.meaning import CAUTION, UNSTATED
from salmon_bayes.reporting import words
from salmon_bayes.spawning.advice.chain import Chain
from salmon_bayes.spawning.river.conversion import ask_for_a_multiplier, is_nearer
from salmon_bayes.spawning.river.files import Returns
from salmon_bayes.spawning.river.spec import River

UNIT_SLIP = 50  # a run this many times its limit, or as far below, is probably in another unit
FEW_FOR_FRACTIONS = 100


def holds(runs: Runs | None) -> str:
    return runs.meaning.holds if runs and runs.meaning else UNSTATED


def check_is_a_run(returns: Returns, runs: Runs) -> None:
    name = returns.file.name
    if holds(runs) == "harvest" and not returns.efficiency:
        raise AmbiguousInput(
            f"{name} holds catches, which give no quota until their share of the run is known. Give that share as "
            "`efficiency` under [returns]; or let [abundance] estimate it, from the years with a count.",
            Choice("returns.efficiency", ()),
        )
    if holds(runs) in ("smolts", "eggs"):
        raise InputError(f"{name} holds {holds(runs)}, and [returns] needs the adults that came back.")


def terms(runs: Runs) -> list[str]:
    read = [f"Read: {runs.meaning.line()}"] if runs.meaning else []
    if holds(runs) == "spawners":
        read.append(
            "Spawners are what the fisheries left. So the forecast takes the usual catch as already made, and a quota "
            "comes on top of it. To advise on the whole catch, add the past harvest to the file."
        )
    return read


def with_its_headers_unit(river: River, runs: Runs | None, chain: Chain) -> River | None:
    """The river with the `fish_per_count` of a header in thousands, unless its limit is in thousands too."""
    scale = runs.meaning.fish_per_unit if runs and runs.meaning else None
    if river.returns is None or not scale or "fish_per_count" in river.returns.model_fields_set:
        return None
    if not is_nearer(max(chain.usual_attainment, 1e-9), 1 / scale, than=1):
        return None
    return river.model_copy(update={"returns": river.returns.model_copy(update={"fish_per_count": scale})})


def check_the_unit_of_a_fit(river: River, chain: Chain) -> None:
    """A limit that is too small for its run would open the fishery wide."""
    if river.requirement.fit and river.requirement.multiplier is None and chain.usual_attainment > UNIT_SLIP:
        likely = 1000 ** max(round(math.log(chain.usual_attainment, 1000)), 1)
        doubt = f"{river.name}'s run would give {words.number(chain.usual_attainment, 2)} times the fit's limit."
        raise ask_for_a_multiplier(doubt, likely)


def cautions(river: River, runs: Runs | None, chain: Chain) -> list[str]:
    found = [note.removeprefix(CAUTION) for note in runs.notes if note.startswith(CAUTION)] if runs else []
    if not 1 / UNIT_SLIP < chain.usual_attainment < UNIT_SLIP:
        found.append(
            f"The run would give {words.number(100 * chain.usual_attainment, 2)}% of the limit. Check that both are "
            "in single fish or eggs; for a file in thousands, set fish_per_count = 1000."
        )
    elif runs and np.median(chain.returns.sum(axis=0)) < FEW_FOR_FRACTIONS and (runs.counts % 1 > 0).any(axis=None):
        found.append("The counts have fractions of a fish. If they are thousands, set fish_per_count = 1000.")
    if river.returns and runs and runs.meaning:
        if holds(runs) == "index" and not river.returns.efficiency:
            found.append("The counts are an index, yet are taken as the whole run. Give their `efficiency`.")
        if holds(runs) == "harvest":
            found.append("The run is judged from catches at one share for all years. A change of rules would mislead.")
        if runs.meaning.females and river.unit != "spawners":
            found.append("The counts are of females, yet each group's female_share is applied to them.")
    return found
