"""The numbers in the paper's text. Its figures are missing from our copy, so their values have no print to meet."""

import numpy as np

from salmon_bayes.lifecycle.classical import analyse
from salmon_bayes.results.estimates import Row
from salmon_bayes.studies import bundled
from salmon_bayes.studies.anchors import anchor, not_replicable
from salmon_bayes.studies.matamek.cycles import STUDY, critical_output, critical_sea_survival, salmonid

SEA_SURVIVAL, PARR_SURVIVAL, COST = (0.05, 0.1), (0.1, 0.5), (0.5, 1.0)
RELATIVE_OUTPUT = 0.04


def threshold_range() -> tuple[float, float]:
    sea, parr, cost = np.meshgrid(*(np.linspace(*ends, 21) for ends in (SEA_SURVIVAL, PARR_SURVIVAL, COST)))
    thresholds = critical_output(sea, parr, cost)
    return thresholds.min(), thresholds.max()


def figure_3() -> list[Row]:
    rows = []
    for multiple in (1, 10):
        found = analyse(salmonid(multiple))
        values = {"lambda": found.growth_rate[0]}
        values |= {f"sensitivity to F{stage}": found.sensitivity[0, stage - 1, 0] for stage in (2, 3, 4, 8, 9, 10)}
        values |= {f"elasticity to F{stage}": found.elasticity[0, stage - 1, 0] for stage in (8, 9, 10)}
        rows += [
            not_replicable(f"Figure 3, F10 = {250 * multiple}: {name}", None, "our copy lacks the figure")
            | {"computed": value}
            for name, value in values.items()
        ]
    return rows


def anchors() -> list[Row]:
    critical, (lowest, highest) = critical_sea_survival(RELATIVE_OUTPUT, 0.5, 0.5), threshold_range()
    ranges = "inequality (7) over the paper's own ranges"
    return [
        anchor("Relative output F4/F3, from gonad weights", "0.04", 4.05 / 100),
        anchor("Critical sea survival", "0.11", critical),
        anchor(
            "F4/F3 that gives that critical sea survival",
            "0.4",
            critical_output(0.11, 0.5, 0.5),
            "0.04 is meant",
            "0.04",
        ),
        anchor("Lowest threshold of F4/F3", "0.03", lowest, ranges),
        anchor("Highest threshold of F4/F3", "0.1", highest, ranges),
        anchor(
            "Male parr examined",
            "1375",
            bundled.table(STUDY, "maturity")["examined"].sum(),
            "the sum of the samples by age",
        ),
        *figure_3(),
    ]
