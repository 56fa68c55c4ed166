"""Yearly samples -> each trait in the average year, in a new year, and in the sampled years."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr
from scipy.special import expit

from salmon_bayes.inference.blueprint import Blueprint
from salmon_bayes.inference.draws import even_normals, flat, resampled, stream
from salmon_bayes.results.estimates import Row, statistics

LENGTH, FEMALES, RUN = "length", "female share", "run share"
_POINTS, _WEIGHTS = np.polynomial.hermite_e.hermegauss(15)


@dataclass(frozen=True)
class Trait:
    """Draws. `average` holds what is unknown about the average year; `new` adds how one year differs."""

    average: np.ndarray
    new: np.ndarray
    years: Mapping[int, np.ndarray]

    def in_year(self, year: int | None) -> np.ndarray:
        return self.new if year is None else self.years.get(year, self.new)


def series_name(trait: str, group: str) -> str:
    return f"{trait}: {group}"


def blueprint_of(
    samples: pd.DataFrame, groups: list[str], priors: Mapping[str, float], before: int | None
) -> Blueprint:
    """A group's run share is its share among itself and the older groups. Years from `before` on are hidden."""
    wide = samples.unstack("group").reindex(columns=pd.MultiIndex.from_product([samples.columns, groups]))
    if before is not None:
        wide.loc[before:] = np.nan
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
    data: dict[str, Any] = {
        name: np.array([frame[name] for frame in frames.values()]).reshape(-1, len(wide)) for name in columns
    }
    is_length = np.array([trait == LENGTH for trait, _ in frames], dtype=bool)
    hits, misses = data["successes"] + 0.5, data["trials"] - data["successes"] + 0.5
    data |= {
        "prior_mean": is_length * np.log(priors["typical_length"]),
        "prior_sd": np.where(is_length, 0.5, priors["share_mean_sd"]),
        "year_sd_scale": np.where(is_length, priors["length_year_sd_scale"], priors["share_year_sd_scale"]),
        "rough": data["log_length"] + np.log(hits / misses),
        "rough_precision": data["length_precision"] + (data["trials"] > 0) / (1 / hits + 1 / misses),
    }
    coords: dict[str, Any] = {"series": [series_name(*key) for key in frames], "year": wide.index.tolist()}
    return Blueprint(
        "the year-to-year model", "salmon_bayes.spawning.river.model", "define", data, coords, {"guided": True}
    )


def traits_of(posterior: xr.Dataset, size: int, seed: int) -> dict[str, Trait]:
    """By series name: lengths in cm, and shares."""
    rng, traits = stream(seed, "years"), {}
    picks = resampled(np.arange(posterior.sizes["chain"] * posterior.sizes["draw"]), size, rng)
    for name in posterior["series"].values.tolist():
        mean, sd, yearly = (
            flat(posterior[key].sel(series=name))[picks] for key in ("yearly_mean", "yearly_sd", "yearly")
        )
        natural = np.exp if name.startswith(LENGTH) else expit
        traits[name] = Trait(
            natural(mean[:, None] + sd[:, None] * _POINTS) @ _WEIGHTS / _WEIGHTS.sum(),
            natural(mean + sd * even_normals(rng, size)),
            dict(zip(posterior["year"].values.tolist(), natural(yearly).T, strict=True)),
        )
    return traits


def predictive_check(blueprint: Blueprint, traits: Mapping[str, Trait], seed: int) -> list[Row]:
    """Each year's sample beside what a sample of its size would show in a new year."""
    rng, data, rows = stream(seed, "check"), blueprint.data, []
    for index, name in enumerate(blueprint.coords["series"]):
        new = traits[name].new[:4000]
        for column, year in enumerate(blueprint.coords["year"]):
            if precision := data["length_precision"][index, column]:
                observed, simulated = (
                    np.exp(data["log_length"][index, column]),
                    rng.lognormal(np.log(new), precision**-0.5),
                )
            elif (trials := data["trials"][index, column]) >= 1:
                observed, simulated = (
                    data["successes"][index, column] / trials,
                    rng.binomial(int(trials), new) / int(trials),
                )
            else:
                continue
            rows.append({"series": name, "year": year, "observed": observed, **statistics(simulated)})
    return rows
