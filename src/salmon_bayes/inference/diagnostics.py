"""Whether a sample can be trusted. nutpie skips PyMC's own warnings, so these are the only checks."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from itertools import islice, product
from typing import Any

import numpy as np
import xarray as xr

from salmon_bayes.inference.convergence import convergence, scalars

HIGHEST_R_HAT = 1.01
LOWEST_ESS = 400
LOWEST_BFMI = 0.3
MOST_AT_MAX_DEPTH = 0.05  # the share of one chain's draws at which PyMC warns
NEVER_MIXED = 99.0  # stands for an R-hat that is infinite or undefined, which JSON cannot hold


@dataclass(frozen=True)
class Diagnostics:
    """The worst values over a fit's parameters and chains. None is a value that an older file did not record."""

    max_r_hat: float
    min_ess_bulk: float
    min_ess_tail: float
    divergences: int
    min_bfmi: float | None = None
    share_at_max_depth: float | None = None
    not_finite: int = 0
    worst_parameter: str = ""
    worst_draws: np.ndarray | None = field(default=None, compare=False, repr=False)  # (chain, draw)
    note: str = ""

    @property
    def passed(self) -> bool:
        return (
            self.max_r_hat <= HIGHEST_R_HAT
            and min(self.min_ess_bulk, self.min_ess_tail) >= LOWEST_ESS
            and self.divergences == 0
            and not list(self._rarer_failures())
        )

    @property
    def trouble(self) -> float:
        """For putting fits in order."""
        return float(_trouble(self.max_r_hat, min(self.min_ess_bulk, self.min_ess_tail)))

    def numbers(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if name not in ("worst_draws", "note")}

    def _rarer_failures(self) -> Iterator[str]:
        if self.not_finite:
            yield f"{self.not_finite} drawn values that are not finite (none)"
        if self.min_bfmi is not None and self.min_bfmi < LOWEST_BFMI:
            yield f"smallest BFMI {self.min_bfmi:.2f} (at least {LOWEST_BFMI})"
        if self.share_at_max_depth is not None and self.share_at_max_depth > MOST_AT_MAX_DEPTH:
            share = self.share_at_max_depth
            yield f"{share:.0%} of a chain's draws at the greatest tree depth (at most {MOST_AT_MAX_DEPTH:.0%})"

    def __str__(self) -> str:
        usual = (
            f"largest R-hat {self.max_r_hat:.3f} (at most {HIGHEST_R_HAT} wanted), smallest effective sample "
            f"{min(self.min_ess_bulk, self.min_ess_tail):.0f} (at least {LOWEST_ESS}), "
            f"{self.divergences} divergences (none)"
        )
        return ", ".join([usual, *self._rarer_failures()])


def _trouble(r_hat: Any, ess: Any) -> Any:
    """Above 1 where either limit is broken."""
    return np.maximum((r_hat - 1) / (HIGHEST_R_HAT - 1), LOWEST_ESS / np.maximum(ess, 1))


def scalar_names(posterior: xr.Dataset) -> Iterator[str]:
    """As `slope[north]`, in the order of `convergence`."""
    for name, variable in posterior.data_vars.items():
        for labels in product(*(variable[dim].values.tolist() for dim in variable.dims[2:])):
            yield f"{name}[{', '.join(map(str, labels))}]" if labels else str(name)


def diagnose(posterior: xr.Dataset, divergences: int) -> Diagnostics:
    values = scalars(posterior)
    not_finite = int((~np.isfinite(values)).sum())
    table = convergence(posterior).dropna(how="all")
    if table.empty:
        return Diagnostics(NEVER_MIXED, 0, 0, divergences, not_finite=not_finite)
    r_hat = np.nan_to_num(table["r_hat"], nan=NEVER_MIXED, posinf=NEVER_MIXED)
    ess = table[["ess_bulk", "ess_tail"]].fillna(0)
    bulk, tail = ess.min()
    index = table.index[np.argmax(_trouble(r_hat, ess.min(axis=1).to_numpy()))]
    return Diagnostics(
        float(r_hat.max()),
        float(bulk),
        float(tail),
        divergences,
        not_finite=not_finite,
        worst_parameter=next(islice(scalar_names(posterior), index, None)),
        worst_draws=values[index].copy(),
    )


def with_sampler_checks(diagnostics: Diagnostics, stats: xr.Dataset) -> Diagnostics:
    """Add the two checks that are judged by chain: the energy's BFMI, and the depth of the trees."""
    energy = stats["energy"].values
    with np.errstate(invalid="ignore", divide="ignore"):
        bfmi = np.square(np.diff(energy)).mean(axis=1) / energy.var(axis=1, ddof=1)
    return replace(
        diagnostics,
        min_bfmi=float(np.nan_to_num(bfmi).min()),
        share_at_max_depth=float(stats["reached_max_treedepth"].mean("draw").max()),
    )


def worst(fits: Iterable[Diagnostics]) -> Diagnostics | None:
    fits = list(fits)
    if not fits:
        return None
    return replace(
        max(fits, key=lambda fit: fit.trouble),
        max_r_hat=max(fit.max_r_hat for fit in fits),
        min_ess_bulk=min(fit.min_ess_bulk for fit in fits),
        min_ess_tail=min(fit.min_ess_tail for fit in fits),
        divergences=sum(fit.divergences for fit in fits),
        min_bfmi=min((fit.min_bfmi for fit in fits if fit.min_bfmi is not None), default=None),
        share_at_max_depth=max(
            (fit.share_at_max_depth for fit in fits if fit.share_at_max_depth is not None), default=None
        ),
        not_finite=sum(fit.not_finite for fit in fits),
        note=" ".join(dict.fromkeys(fit.note for fit in fits if fit.note)),
    )
