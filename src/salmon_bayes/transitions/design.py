"""Which cohort descends from which, and the arrays that the model is given."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy.special import logit

from salmon_bayes.errors import InputError, listing
from salmon_bayes.inference.blueprint import Blueprint
from salmon_bayes.transitions.biology import CLASSES, Rates
from salmon_bayes.transitions.classical import point_estimates
from salmon_bayes.transitions.data import STAGES

# How much a sample of 500 says about one rate's logit. It only guides the sampler.
PRECISION_PER_FISH = 5 / 500


@dataclass(frozen=True)
class Design:
    """A cohort is the fish of one year, stage and age. A census is one year and stage.

    Cohorts are numbered as `biology.project` stacks them. `parents` (age, year) gives the cohort
    that each set of rates acts on. `cells` (census, cell) points into the flattened (cohort, class).
    `table` has a row for each counted cell, with its `census` and `cell`.
    """

    years: list[int]
    ages: list[int]
    entering: list[str]
    censuses: list[tuple[str, int]]
    parents: np.ndarray
    cells: np.ndarray
    table: pd.DataFrame
    notes: list[str]

    @property
    def stages(self) -> np.ndarray:
        return np.array([STAGES.index(stage) for stage, _ in self.censuses])

    def grid(self, values: Any) -> np.ndarray:
        grid = np.zeros(self.cells.shape)
        grid[self.table["census"], self.table["cell"]] = values
        return grid

    def by_census(self, column: str, default: Any) -> np.ndarray:
        given = self.table.groupby("census")[column].first().to_numpy(dtype=float)
        return np.where(np.isnan(given), default, given)


def design_of(censuses: pd.DataFrame) -> Design:
    notes = []
    empty = censuses.groupby(["stage", "year"])["count"].transform("sum") == 0
    if empty.any():
        labels = dict.fromkeys(f"{row.stage} {row.year}" for row in censuses[empty].itertuples())
        notes.append(f"Left out censuses with no fish at all, whose log is undefined: {listing(labels)}.")
    table = censuses[~empty].reset_index(drop=True)
    parr = table[table["stage"] == "parr"]
    years = sorted({int(year) for year in parr["year"]} & {year - 1 for year in table["year"]})
    ages = list(range(parr["age"].min(), parr["age"].max())) if len(parr) else []
    if not years or not ages or len(parr) == len(table):
        raise InputError(
            "The censuses have too few years or ages to fit. Enter parr of at least two ages in one year, "
            "and the parr and smolts of the next year."
        )
    if missing := [age + 1 for age in ages if not ((table["stage"] == "smolt") & (table["age"] == age + 1)).any()]:
        notes.append(f"Smolts of age {listing(missing)} are taken as not counted. If there were none, enter zeros.")

    descended = [(stage, year + 1, age + 1) for age in ages for stage in STAGES for year in years]
    counted = list(zip(table["stage"], table["year"], table["age"], strict=True))
    entering = sorted({*counted, *(("parr", year, age) for age in ages for year in years)} - set(descended))
    number = {cohort: index for index, cohort in enumerate(entering + descended)}
    by_census = table.groupby(["stage", "year"])
    table = table.assign(census=by_census.ngroup(), cell=by_census.cumcount())
    cells = np.zeros((by_census.ngroups, table["cell"].max() + 1), dtype=int)
    cells[table["census"], table["cell"]] = [
        len(CLASSES) * number[cohort] + CLASSES.index(kind)
        for cohort, kind in zip(counted, table["class"], strict=True)
    ]
    return Design(
        years=years,
        ages=ages,
        entering=[f"{stage} {year} age {age}" for stage, year, age in entering],
        censuses=[(stage, int(year)) for stage, year in by_census.groups],
        parents=np.array([[number["parr", year, age] for year in years] for age in ages]),
        cells=cells,
        table=table,
        notes=notes,
    )


def blueprint_of(design: Design, priors: Mapping[str, float], guided: bool = True) -> Blueprint:
    counts = design.grid(design.table["count"])
    totals = counts.sum(axis=1)
    sizes = design.by_census("sample_size", np.minimum(priors["sample_size"], totals))
    sample = _whole_fish(counts / totals[:, None], np.maximum(sizes.round(), 1))
    ceiling = 1 / (max(priors["smolt_factor"], 1) * max(priors["immature_survival_ratio"], 1))
    rough = _rough_logits(design, priors["smolt_factor"], ceiling)
    data = {
        **{name: priors[name] for name in ("rate_mean_sd", "year_sd_scale", "abundance_sd", "clustering_sd")},
        **{name: priors[name] for name in ("smolt_factor", "immature_survival_ratio")},
        "survival_ceiling": ceiling,
        "log_abundance": np.log(counts[counts > 0]).mean(),
        "log_clustering": np.log([priors[f"{stage}_clustering"] for stage in STAGES]),
        "total_sd": design.by_census("total_sd", [priors[f"{stage}_total_sd"] for stage, _ in design.censuses]),
        "counted": design.grid(1),
        "sample_size": sample.sum(axis=1),
        "observed_sample": sample,
        "observed_log_total": np.log(totals),
        "rough_logit": np.nan_to_num(rough),
        "rough_precision": np.isfinite(rough) * PRECISION_PER_FISH * min(np.median(sizes), 2000),
    }
    coords: dict[str, Any] = {
        "rate": Rates._fields,
        "age": design.ages,
        "year": design.years,
        "class": CLASSES,
        "stage": STAGES,
        "entering_cohort": design.entering,
        "census": [f"{stage} {year}" for stage, year in design.censuses],
        "cell": list(range(design.cells.shape[1])),
    }
    indices = {"parents": design.parents, "cells": design.cells, "stages": design.stages}
    structure = {"ages": len(design.ages), "guided": guided}
    return Blueprint(
        "the transition model", "salmon_bayes.transitions.model", "define", data, coords, structure, indices
    )


def _whole_fish(shares: np.ndarray, sizes: np.ndarray) -> np.ndarray:
    """The sample behind each census's expanded counts, by largest remainders."""
    exact = shares * sizes[:, None]
    whole = np.floor(exact)
    rank = np.argsort(np.argsort(whole - exact, axis=1, kind="stable"), axis=1)
    return whole + (rank < (sizes - whole.sum(axis=1))[:, None])


def _rough_logits(design: Design, smolt_factor: float, ceiling: float) -> np.ndarray:
    rates = point_estimates(design.table, design.years, design.ages, smolt_factor)[list(Rates._fields)]
    rates[["survival", "survival_precocious"]] /= ceiling
    rates["smolting_immature"] /= 1 - rates["maturation"]
    shares = rates.to_numpy().reshape(len(design.years), len(design.ages), -1).T
    return logit(np.clip(shares, 0.03, 0.95))
