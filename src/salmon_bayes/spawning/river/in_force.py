"""The limit that a river is held to: its requirement, in the unit of its fish."""

from dataclasses import dataclass, replace

import numpy as np

from salmon_bayes.errors import InputError
from salmon_bayes.reading.cells.source import Reading
from salmon_bayes.reporting import words
from salmon_bayes.spawning.river.conversion import (
    Conversion,
    ask_for_a_multiplier,
    conversion_of,
    is_nearer,
    refuse_scaling_twice,
)
from salmon_bayes.spawning.river.requirement import Limit
from salmon_bayes.spawning.river.saved_point import SavedPoint
from salmon_bayes.spawning.river.spec import River
from salmon_bayes.spawning.river.streams import SIZE, Streams
from salmon_bayes.spawning.wording import UNIT_WORDS, joined

FEWEST = {"eggs": 1000, "spawners": 10}  # a smaller limit is in thousands or millions, or is fish called eggs
UNMISTAKABLE = 10  # a multiplier that holds a conversion this large cannot be taken for one that does not


@dataclass(frozen=True)
class InForce:
    """`efficiency` is the share of the run that [returns] counts. A limit in those counts has the same draws of it."""

    limit: Limit
    efficiency: np.ndarray
    sentence: str
    cautions: list[str]


def limit_in_force(river: River, seed: int, reading: Reading | None = None) -> InForce:
    refuse_scaling_twice(river)
    requirement, cautions = river.requirement, river.requirement.range_caution()
    counted_share = river.returns.efficiency if river.returns else None
    efficiency = Streams(seed, limit_in_force).draw(counted_share, "efficiency", default=1)
    limit, remarks = replace(requirement.limit(seed, SIZE), unit=river.unit), []

    def converted(draws: np.ndarray, point: SavedPoint) -> np.ndarray:
        conversion = conversion_of(river, point.fitted, reading)
        # Beside a limit that is converted here, an upper target's 0.8 is only that.
        follows_the_limit = requirement.fit and requirement.multiplier is None
        if point.multiplier and not (follows_the_limit and is_nearer(point.multiplier, 1, than=conversion.factor)):
            cautions.extend(_doubts_of_a_multiplier(point.multiplier, conversion))
            conversion = Conversion()
        if conversion.doubt:
            raise ask_for_a_multiplier(conversion.doubt, conversion.factor)
        if conversion.reasons:
            remarks.append(
                f"The fit's numbers are multiplied by {conversion.factor:,.4g}: {joined(conversion.reasons)}."
            )
        draws = draws * conversion.times / (efficiency if conversion.counted_share else 1)
        if (usual := float(np.median(draws))) < FEWEST[point.fitted.unit]:
            doubt = f"The fit gives {words.number(usual)} {point.fitted.unit}, which is too few for a river."
            raise ask_for_a_multiplier(doubt, 1000, 1_000_000)
        cautions.extend(f"In the fit: {caution}" for caution in point.fitted.cautions)
        return draws

    if requirement.fit:
        limit = replace(limit, draws=converted(limit.draws, requirement))
    if limit.upper is not None:
        upper = converted(limit.upper, requirement.upper_point) if requirement.upper_point else limit.upper
        if np.median(upper) < (usual := np.median(limit.draws)) * (1 - 1e-9):
            unit = UNIT_WORDS[limit.unit]
            raise InputError(f"{river.name}: upper_target is in {unit}, and cannot be below the limit of {usual:,.0f}.")
        limit = replace(limit, upper=np.maximum(upper, limit.draws))
    sentence = " ".join([requirement.sentence(limit), *dict.fromkeys(remarks)])
    return InForce(limit, efficiency, sentence, list(dict.fromkeys(cautions)))


def _doubts_of_a_multiplier(multiplier: float, needed: Conversion) -> list[str]:
    """One that the user wrote is the whole conversion."""
    if not is_nearer(multiplier, 1, than=needed.factor):
        return []
    doubt = (
        f"The multiplier of {multiplier:g} seems to leave out a factor of {needed.factor:,.4g} that the fit needs: "
        f"{joined(needed.reasons)}."
    )
    if needed.factor >= UNMISTAKABLE and multiplier != 1:
        raise ask_for_a_multiplier(doubt, multiplier * needed.factor)
    return [f"{doubt} It is applied as written, so the limit may be far too low."]
