"""How length, the share of females and the mix of ages vary from year to year."""

from typing import Any

import pymc as pm
import pytensor.tensor as pt

from salmon_bayes.inference.guiding import pooled


def define(data: dict[str, Any], guided: bool) -> None:
    """Each series is one group's log mean length, or the logit of a share. A year with no sample has no weight."""
    yearly = pooled(
        "yearly",
        (data["prior_mean"], data["prior_sd"]),
        data["year_sd_scale"],
        ("series", "year"),
        (data["rough"], data["rough_precision"]) if guided else None,
    )
    pm.Potential("mean_lengths", -0.5 * (data["length_precision"] * (yearly - data["log_length"]) ** 2).sum())
    # Binomial, written out because a printed percentage need not give a whole number of fish.
    pm.Potential("shares", (data["successes"] * yearly - data["trials"] * pt.softplus(yearly)).sum())
