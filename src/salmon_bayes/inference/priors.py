"""Named priors and assumptions: each has a default, a reason and an override."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from salmon_bayes.errors import InputError, unknown


@dataclass(frozen=True)
class Prior:
    name: str
    default: float
    reason: str
    low: float = 1e-6
    high: float = 1e6


def resolve(priors: Sequence[Prior], overrides: Mapping[str, Any] | None) -> dict[str, float]:
    """Every prior's value, with the overrides checked before anything runs."""
    known = {prior.name: prior for prior in priors}
    values = {prior.name: prior.default for prior in priors}
    for name, given in (overrides or {}).items():
        if name not in known:
            raise unknown("prior", name, known)
        try:
            values[name] = float(given)
        except (TypeError, ValueError):
            values[name] = math.nan
        low, high = known[name].low, known[name].high
        if not low <= values[name] <= high:
            raise InputError(f"The prior '{name}' must be a number from {low:g} to {high:g}, not '{given}'.")
    return values


def records(priors: Sequence[Prior], values: Mapping[str, float]) -> list[dict[str, Any]]:
    return [{"name": prior.name, "value": values[prior.name], "reason": prior.reason} for prior in priors]
