"""Simulated rivers, fish by fish. They follow what anglers and traps do, and not the model's own equations."""

from collections.abc import Collection
from dataclasses import dataclass, field

import numpy as np
import pandas as pd


@dataclass(frozen=True)
class Truth:
    """`runs` has each age's usual run, which changes by the factor `run_change` over the years.

    The usual share caught moves evenly between the two of `catch_share`.
    `released` is the share of the catch put back, where it can be caught again. The `closed`, `shortened`,
    `counted` and `washed_out` years are numbered from 0. A `trap_share` above 0 marks every fish that is trapped.
    """

    runs: dict[str, float] = field(default_factory=lambda: {"1SW": 600, "MSW": 250})
    years: int = 20
    catch_share: tuple[float, float] = (0.4, 0.4)
    released: float = 0
    release_mortality: float = 0.07
    closed: Collection[int] = ()
    shortened: Collection[int] = ()
    counted: Collection[int] = ()
    counted_after: bool = True
    seen: tuple[float, float, float] = (0.7, 0.8, 0.9)  # triangular: low, mode and high
    trap_share: float = 0
    examined_share: float = 0.1
    washed_out: Collection[int] = ()
    run_change: float = 1


def river(truth: Truth, rng: np.random.Generator, first_year: int = 2001) -> pd.DataFrame:
    """A table for `abundance.fit`, with the further columns `true_run` and `true_spawners`.

    Examples
    --------
    >>> river(Truth(catch_share=(0.5, 0.25), counted=range(0, 20, 4)), np.random.default_rng(1))
    """
    shape, years = (truth.years, len(truth.runs)), np.arange(truth.years)[:, None]

    def during(chosen: Collection[int]) -> np.ndarray:
        return np.broadcast_to(np.isin(years, list(chosen)), shape)

    def seasons(sd: float) -> np.ndarray:
        return rng.lognormal(0, sd, (truth.years, 1)) * rng.lognormal(0, sd, shape)

    good_times = np.geomspace(1.0, truth.run_change, truth.years) * np.exp(_spells(truth.years, rng))
    run = rng.poisson(np.outer(good_times, list(truth.runs.values())) * seasons(0.22))
    hookings = -np.log1p(-np.linspace(*truth.catch_share, truth.years))[:, None] * seasons(0.2)
    hookings *= np.select([during(truth.closed), during(truth.shortened)], [0, 0.15], 1)
    killed, released = _fished(run, hookings, truth.released, rng)
    spawners = np.maximum(run - killed - rng.binomial(released, truth.release_mortality), 0)
    columns = {"killed": killed, "released": released} if any(truth.catch_share) else {}

    if truth.counted:
        seen = rng.triangular(*truth.seen, (truth.years, 1)) if truth.seen[0] < truth.seen[2] else truth.seen[1]
        counts = {"counted": rng.binomial(run - killed if truth.counted_after else run, seen)}
        stated = dict(zip(("seen_low", "seen", "seen_high"), truth.seen, strict=True))
        columns |= {name: np.where(during(truth.counted), values, np.nan) for name, values in (counts | stated).items()}
    if truth.trap_share:
        odds = truth.trap_share / (1 - truth.trap_share) * seasons(0.2)
        trapped = rng.binomial(run, odds / (1 + odds) * np.where(during(truth.washed_out), 0.1, 1))
        examined = rng.binomial(spawners, truth.examined_share)
        recaptured = rng.hypergeometric(trapped, run - trapped, examined)
        columns |= {"trapped": trapped, "marked": trapped, "examined": examined, "recaptured": recaptured}

    cells = pd.MultiIndex.from_product([first_year + years[:, 0], list(truth.runs)], names=["year", "age"])
    columns |= {"true_run": run, "true_spawners": spawners}
    return pd.DataFrame({name: values.ravel() for name, values in columns.items()}, cells).reset_index()


def _spells(years: int, rng: np.random.Generator, sd: float = 0.3, carried: float = 0.8) -> np.ndarray:
    values = [rng.normal(0, sd)]
    while len(values) < years:
        values.append(rng.normal(carried * values[-1], sd * np.sqrt(1 - carried**2)))
    return np.array(values)


def _fished(
    run: np.ndarray, hookings: np.ndarray, released_share: float, rng: np.random.Generator, weeks: int = 20
) -> tuple[np.ndarray, np.ndarray]:
    """The fish killed and released, where a fish that stayed all season would be hooked `hookings` times."""
    killed, released = np.zeros((2, *run.shape), dtype=int)
    for _ in range(weeks):
        caught = rng.binomial(run - killed, -np.expm1(-hookings / weeks))
        put_back = rng.binomial(caught, released_share)
        killed, released = killed + caught - put_back, released + put_back
    return killed, released
