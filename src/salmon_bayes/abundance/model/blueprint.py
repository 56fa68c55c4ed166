"""The rivers as the data of the PyMC model."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy import linalg
from scipy.special import ndtri

from salmon_bayes.abundance.model.biology import FIELDS
from salmon_bayes.abundance.model.effects import EFFECTS, terms
from salmon_bayes.abundance.model.river import River, fields_of
from salmon_bayes.inference.blueprint import Blueprint


def blueprint_of(rivers: Sequence[River], years: Sequence[int], ages: Sequence[str]) -> Blueprint:
    priors, fields = rivers[0].priors, fields_of(rivers)
    effects = [effect for effect in EFFECTS if effect.field in fields]
    coords: dict[str, Sequence[Any]] = {"stock": [river.stock for river in rivers], "year": years, "age": ages}
    coords["effect"] = [effect.name for effect in effects]
    data: dict[str, Any] = {
        **priors,
        **{name: [river.known[name] for river in rivers] for name in rivers[0].known},
        **{f"{field}_may_be_cut": [river.may_be_cut[field] for river in rivers] for field in ("catch", "trap")},
        **_guesses(rivers),
        "offsets": [[river.offsets[field] for field in FIELDS] for river in rivers],
        "effort_is_known": [river.effort_is_known for river in rivers],
        "cut_luck": ndtri(max(priors["cut_chance"], 1e-12)),
        "usual_sds": [priors[f"{effect.name}_sd"] for effect in effects],
        "sd_is_fixed": [effect.fixed for effect in effects],
    }

    indices: dict[str, Any] = {}
    for kind in ("own", "shared"):
        chosen = [effect for effect in effects if effect.shared == (kind == "shared")]
        blocks = {e: np.kron(np.array(FIELDS) == e.field, terms(e, (len(years), len(ages)), priors)) for e in chosen}
        data[f"{kind}_terms"] = np.vstack(list(blocks.values()))
        indices[f"{kind}_effects"] = [effects.index(effect) for effect, block in blocks.items() for _ in block]
        coords[f"{kind}_term"] = [f"{effect.name} {i}" for effect, block in blocks.items() for i in range(len(block))]
    data["term_is_restless"] = [effects[place].restless for place in indices["own_effects"]]

    for kind in rivers[0].observed:
        fish = np.ravel([river.observed[kind] for river in rivers])
        if len(cells := np.flatnonzero(np.isfinite(fish))):
            indices[f"{kind}_cells"], data[f"{kind}_fish"] = cells, fish[cells].round()
    if "recaptured_cells" in indices:
        data["examined"] = np.ravel([river["examined"] for river in rivers])[indices["recaptured_cells"]].round()
    return Blueprint("the runs", f"{__package__}.pymc_model", "define", data, coords, {"fields": fields}, indices)


def _guesses(rivers: Sequence[River]) -> dict[str, np.ndarray]:
    odds = np.concatenate([river.guess.odds for river in rivers])
    if not len(odds):
        return {}
    errors = np.linalg.cholesky(linalg.block_diag(*(river.guess.covariance for river in rivers)))
    weights = linalg.block_diag(*(river.guess.weights for river in rivers))
    return {"guesses": np.linalg.solve(errors, odds), "guess_weights": np.linalg.solve(errors, weights)}
