"""Yearly samples -> the PyMC model of how years vary, and its observations."""

import json
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd

from salmon_bayes.inference.blueprint import Blueprint
from salmon_bayes.inference.padding import pad, padded_size
from salmon_bayes.inference.sampling import Sample, sample
from salmon_bayes.results.estimates import Row

LENGTH, FEMALES, RUN = "length", "female share", "run share"
SERIES_SIZES, YEAR_SIZES = (8, 16), (16, 32, 64)
NUTS_DRAWS = 1500


def series_name(trait: str, group: str) -> str:
    return f"{trait}: {group}"


def blueprint_of(
    samples: pd.DataFrame, groups: list[str], priors: Mapping[str, float], before: int | None
) -> Blueprint:
    """A group's run share is its share among itself and the older groups. Years from `before` on are hidden."""
    wide = samples.unstack("group").reindex(columns=pd.MultiIndex.from_product([samples.columns, groups]))
    padded_years = padded_size(len(wide), YEAR_SIZES)
    if before is not None:
        wide = wide[wide.index < before]
    counts = wide["count"].dropna()
    series = {}
    for index, group in enumerate(groups):
        precision = wide["measured", group] / priors["length_spread"] ** 2
        series[LENGTH, group] = {"log_length": np.log(wide["length", group]), "length_precision": precision}
        series[FEMALES, group] = {"successes": wide["females", group], "trials": wide["sexed", group]}
        if groups[index + 1 :]:
            series[RUN, group] = {"successes": counts[group], "trials": counts[groups[index:]].sum(axis=1)}
    columns = ["log_length", "length_precision", "successes", "trials"]
    frames = {
        key: pd.DataFrame(own, index=wide.index, columns=columns, dtype=float).fillna(0) for key, own in series.items()
    }
    frames = {key: frame for key, frame in frames.items() if (frame["length_precision"] + frame["trials"]).any()}
    padded = {"series": padded_size(len(frames), SERIES_SIZES), "year": padded_years}
    data: dict[str, Any] = {
        name: pad(np.reshape([frame[name] for frame in frames.values()], (-1, len(wide))), *padded.values())
        for name in columns
    }
    is_length = pad([trait == LENGTH for trait, _ in frames], padded["series"]).astype(bool)
    hits, misses = data["successes"] + 0.5, data["trials"] - data["successes"] + 0.5
    data |= {
        "prior_mean": is_length * np.log(priors["typical_length"]),
        "prior_sd": np.where(is_length, 0.5, priors["share_mean_sd"]),
        "year_sd_scale": np.where(is_length, priors["length_year_sd_scale"], priors["share_year_sd_scale"]),
        "rough": data["log_length"] + np.log(hits / misses),
        "rough_precision": data["length_precision"] + (data["trials"] > 0) / (1 / hits + 1 / misses),
    }
    coords: dict[str, Any] = {"series": [series_name(*key) for key in frames], "year": wide.index.tolist()}
    module = "salmon_bayes.spawning.river.model"
    return Blueprint("the year-to-year model", module, "define", data, coords, {"guided": True}, padded=padded)


def fit(blueprint: Blueprint, seed: int) -> Sample:
    return _fit(blueprint.to_json(), seed)


@lru_cache(maxsize=4)
def _fit(blueprint: str, seed: int) -> Sample:
    """Trying another requirement or fishery for the same river needs no new sample."""
    return sample(Blueprint(**json.loads(blueprint)), seed, NUTS_DRAWS)


def observations(blueprint: Blueprint) -> list[Row]:
    """Each sample's series and year, and what was `observed`: a mean length with its log's precision, or a share."""
    data, rows = blueprint.data, []
    for index, series in enumerate(blueprint.coords["series"]):
        for column, year in enumerate(blueprint.coords["year"]):
            cell, row = (index, column), {"series": series, "year": year}
            if precision := data["length_precision"][cell]:
                rows.append(row | {"observed": np.exp(data["log_length"][cell]), "precision": precision})
            elif trials := data["trials"][cell]:
                rows.append(row | {"observed": data["successes"][cell] / trials, "trials": trials})
    return rows


def simulated(observation: Row, trait: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """What a sample of the same size would show, for each draw of the year's mean length or share."""
    if "precision" in observation:
        return rng.lognormal(np.log(trait), observation["precision"] ** -0.5)
    trials = max(round(observation["trials"]), 1)
    return rng.binomial(trials, trait) / trials
