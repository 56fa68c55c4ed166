"""What a run leads people to catch and count. These equations serve PyMC, the quick solution and the simulator.

`run` is the log of the expected run. `catch` is the log of the fish caught for each fish that survives the
fishery: where all are killed, the log odds of being caught. Where fish are released, the catch can exceed the run.
`trap` is the log odds of being trapped, and `seen` the error in the stated share seen, in its own SDs.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np

FIELDS = ("run", "catch", "trap", "seen")


def log_expected(fields: Mapping[str, Any], known: Mapping[str, Any], xp: Any = np) -> dict[str, Any]:
    """The log of each expected number of fish; for `recaptured`, the log odds that an examined fish has a mark."""
    run, catch, trap = fields["run"], fields["catch"], fields["trap"]
    survivors = run - xp.log1p(known["kill_share"] * xp.exp(catch))
    passing = xp.where(known["counted_after"], survivors, run)
    untrapped = run - xp.log1p(xp.exp(trap))
    unmarked = xp.exp(untrapped) + known["trapped_unmarked"]
    return {
        "run": run,
        "survivors": survivors,
        "caught": survivors + catch,
        "counted": passing + known["log_seen"] + known["log_seen_sd"] * fields["seen"],
        "untrapped": untrapped,
        "trapped": untrapped + trap,
        "recaptured": known["log_marked"] - xp.log(unmarked),
    }


def catch_odds(catch_share: np.ndarray, kill_share: np.ndarray) -> np.ndarray:
    """The `catch` at which this share of the run is caught."""
    return np.log(catch_share / (1 - catch_share * kill_share))
