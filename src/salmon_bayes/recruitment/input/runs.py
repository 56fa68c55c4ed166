"""A run table: each year's spawners, harvest or run, and ages."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from salmon_bayes.errors import InputError, listing
from salmon_bayes.reading.reconcile.fish import run_of
from salmon_bayes.recruitment.input import broods
from salmon_bayes.recruitment.input.broods import year_step

COUNTS = ("spawners", "harvest", "run")
CVS = tuple(f"{name}_cv" for name in COUNTS)
ROUNDING = 0.02  # ages that are this close to the run add up to it
RAREST_AGE = 0.01
SMALLEST_CV = 0.01
NO_HARVEST = 1e-4  # a harvest of zero, as a share of the usual spawners: a log-normal count cannot be zero


def filled(values: np.ndarray, otherwise: np.ndarray) -> np.ndarray:
    return np.where(np.isnan(values), otherwise, values)


@dataclass(frozen=True)
class Counts:
    """What the state-space model observes, with a row for every year (every other year for one line of pinks).

    `values` and `log_sds` have the columns `COUNTS`, with NaN where one is not used. `aged` has the fish
    sampled at each total age.
    """

    values: pd.DataFrame
    log_sds: pd.DataFrame
    aged: pd.DataFrame

    @property
    def lags(self) -> np.ndarray:
        """The rows from spawning to return, for each age."""
        return self.aged.columns.to_numpy(int) // year_step(self.values.index.to_numpy())


@dataclass(frozen=True)
class RunTable:
    """`columns` has `COUNTS`, their `CVS` and `aged`, by year. `fish` is by year and total age.

    Only the state-space model needs them as frames, which are too slow for a country of rivers.
    """

    years: np.ndarray
    columns: Mapping[str, np.ndarray]
    ages: np.ndarray
    fish: np.ndarray

    @cached_property
    def table(self) -> pd.DataFrame:
        return pd.DataFrame(dict(self.columns), pd.Index(self.years, name="year"))

    @cached_property
    def by_age(self) -> pd.DataFrame:
        return pd.DataFrame(self.fish, self.table.index, self.ages)

    @property
    def run(self) -> np.ndarray:
        return filled(self.columns["run"], run_of(self.columns["spawners"], self.columns["harvest"]))

    @property
    def spawners(self) -> np.ndarray:
        return filled(self.columns["spawners"], self.columns["run"] - self.columns["harvest"])

    @property
    def has_errors(self) -> bool:
        """Whether it has CVs, or ages that are only a sample of the run."""
        if not np.isnan([self.columns[name] for name in (*CVS, "aged")]).all():
            return True
        totals = np.nansum(self.fish, axis=1)
        both = (totals > 0) & ~np.isnan(self.run)
        with np.errstate(divide="ignore"):
            misfit = abs(totals[both] / self.run[both] - 1)
        return bool(len(self.ages) > 1 and both.any() and np.median(misfit) > ROUNDING)

    def recruits(self) -> pd.Series:
        """By brood year, taking the counts and the ages as exact."""
        if len(self.ages) == 1:
            return pd.Series(self.run, self.years - self.ages[0])
        run, totals = self.run[:, None], np.nansum(self.fish, axis=1, keepdims=True)
        shares = self.fish / np.where(totals > 0, totals, np.nan)
        returns = np.where(run == 0, 0, shares * (run if self.has_errors else filled(run, totals)))
        return broods.from_returns(self.years, self.ages, returns)

    def counts(self, priors: Mapping[str, float], notes: list[str]) -> Counts:
        values, cvs = self._measured(priors, notes)
        counted = values.dropna(how="all").index.to_numpy()
        aged = self._aged(priors["aged"], notes)
        step = year_step(counted) if list(aged.columns) == [2] else 1
        years = pd.RangeIndex(counted[0], counted[-1] + 1, step)
        log_sds = np.sqrt(np.log1p(cvs.clip(lower=SMALLEST_CV) ** 2)).where(values.notna())
        aged = aged.reindex(years, fill_value=0)
        if not aged.any(axis=None):
            raise InputError("none of the years with counts has ages.")
        return Counts(values.reindex(years), log_sds.reindex(years), aged)

    def _measured(self, priors: Mapping[str, float], notes: list[str]) -> tuple[pd.DataFrame, pd.DataFrame]:
        """At most two counts in a year, since the third is their sum or difference. Those with a CV come first."""
        table = self.table
        has_cv = {name: table[f"{name}_cv"].notna().any() for name in COUNTS}
        values = table[list(COUNTS)].copy()
        derived = table.assign(spawners=self.spawners, harvest=table["run"] - table["spawners"], run=self.run)
        wanted = sorted(COUNTS, key=lambda name: not has_cv[name])
        for name in wanted[:2]:
            values[name] = values[name].fillna(derived[name].where(derived[name] >= 0))
        if (empty := (values[["spawners", "run"]] == 0).any(axis=1)).any():
            notes.append(f"zero spawners or run in {listing(values.index[empty], 8)} is taken as not counted.")
        values[["spawners", "run"]] = values[["spawners", "run"]].replace(0, np.nan)
        values[wanted[2]] = values[wanted[2]].mask(values[wanted[:2]].notna().all(axis=1))
        values["harvest"] = values["harvest"].replace(0, NO_HARVEST * derived["spawners"].median())
        if not (values.notna().sum(axis=1) == 2).any():
            raise InputError("no year has two of spawners, harvest and run, so the harvest rate cannot be known.")

        cvs = pd.DataFrame(index=table.index)
        for name in COUNTS:
            given = table[f"{name}_cv"]
            usual = given.median() if has_cv[name] else priors[f"{name}_cv"]
            cvs[name] = given.fillna(usual)
            if (blank := given.isna() & values[name].notna()).any():
                how = f"in {listing(table.index[blank], 8)}, the median of the other years"
                how = how if has_cv[name] else f"as the file gives none; --prior {name}_cv=VALUE changes this"
                notes.append(f"the {name} is given a CV of {usual:g} {how}.")
        return values, cvs

    def _aged(self, usual_size: float, notes: list[str]) -> pd.DataFrame:
        if len(self.ages) == 1:
            return pd.DataFrame(1.0, self.table.index, self.ages)
        by_age = self.by_age.T.groupby(level=0).sum().T
        totals = by_age.sum(axis=1)
        shares = by_age.div(totals.where(totals > 0), axis=0)
        sampled = totals[totals > 0]
        are_shares = any(abs(sampled / whole - 1).median() <= ROUNDING for whole in (1, 100))
        are_fish = (by_age % 1 == 0).all(axis=None) and (totals / self.spawners)[totals > 0].median() < 1 - ROUNDING
        sizes = self.table["aged"].fillna(totals if are_fish and not are_shares else self.table["aged"].median())
        if sizes[totals > 0].isna().any():
            notes.append(
                f"each year's ages count as a sample of {usual_size:g} fish. A column `aged`, or --prior aged=VALUE, "
                "changes this."
            )
        return _without_rare_ends(shares, notes).mul(sizes.fillna(usual_size), axis=0).fillna(0)


def _without_rare_ends(shares: pd.DataFrame, notes: list[str]) -> pd.DataFrame:
    """The youngest and oldest ages join their neighbours if they are too rare to be sampled."""
    usual = shares.mean()
    common = usual.index[usual >= RAREST_AGE]
    if common.empty:
        raise InputError("no year has ages.")
    joined = usual.index.to_numpy().clip(common.min(), common.max())
    if len(rare := usual.index[(joined != usual.index) & (usual > 0)]):
        notes.append(f"ages under {RAREST_AGE:.0%} of the run ({listing(rare)}) are counted with the nearest age.")
    merged = shares.T.groupby(joined).sum().T
    return merged.reindex(columns=range(common.min(), common.max() + 1), fill_value=0)
