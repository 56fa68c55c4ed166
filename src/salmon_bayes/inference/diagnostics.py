"""Whether a sample can be trusted. nutpie skips PyMC's own warnings, so these are the only checks."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
import xarray as xr

from salmon_bayes.inference.compat import convergence

HIGHEST_R_HAT = 1.01
LOWEST_ESS = 400
NEVER_MIXED = 99.0  # stands for an R-hat that is infinite or undefined, which JSON cannot hold


@dataclass(frozen=True)
class Diagnostics:
    max_r_hat: float
    min_ess_bulk: float
    min_ess_tail: float
    divergences: int

    @property
    def passed(self) -> bool:
        enough = min(self.min_ess_bulk, self.min_ess_tail) >= LOWEST_ESS
        return self.max_r_hat <= HIGHEST_R_HAT and enough and self.divergences == 0

    def __str__(self) -> str:
        return (
            f"largest R-hat {self.max_r_hat:.3f} (at most {HIGHEST_R_HAT} wanted), smallest effective sample "
            f"{min(self.min_ess_bulk, self.min_ess_tail):.0f} (at least {LOWEST_ESS}), "
            f"{self.divergences} divergences (none)"
        )


def diagnose(posterior: xr.Dataset, divergences: int) -> Diagnostics:
    table = convergence(posterior).dropna(how="all")
    if table.empty:
        return Diagnostics(NEVER_MIXED, 0, 0, divergences)
    r_hat = np.nan_to_num(table["r_hat"], nan=NEVER_MIXED, posinf=NEVER_MIXED).max()
    bulk, tail = table[["ess_bulk", "ess_tail"]].fillna(0).min()
    return Diagnostics(float(r_hat), float(bulk), float(tail), divergences)


def worst(fits: Iterable[Diagnostics]) -> Diagnostics | None:
    fits = list(fits)
    if not fits:
        return None
    return Diagnostics(
        max(fit.max_r_hat for fit in fits),
        min(fit.min_ess_bulk for fit in fits),
        min(fit.min_ess_tail for fit in fits),
        sum(fit.divergences for fit in fits),
    )
