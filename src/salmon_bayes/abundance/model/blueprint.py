"""The rivers as the data of the PyMC model."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from scipy.special import ndtri

from salmon_bayes.abundance.model.effects import EFFECTS, year_correlation
from salmon_bayes.abundance.model.river import River, fields_of
from salmon_bayes.inference.blueprint import Blueprint


def blueprint_of(rivers: Sequence[River], years: Sequence[int], ages: Sequence[str]) -> Blueprint:
    priors, fields = rivers[0].priors, fields_of(rivers)
    data: dict[str, Any] = dict(priors)
    data |= {name: np.array([river.known[name] for river in rivers]) for name in rivers[0].known}
    data |= {f"{field}_offset": np.array([river.offsets[field] for river in rivers]) for field in rivers[0].offsets}
    data |= {f"{field}_may_be_cut": np.array([r.may_be_cut[field] for r in rivers]) for field in ("catch", "trap")}
    data["effort_is_known"] = np.array([river.effort_is_known for river in rivers])
    data["cut_luck"] = ndtri(max(priors["cut_chance"], 1e-12))
    for effect in EFFECTS:
        if effect.years == "wander":
            data[f"{effect.field}_carry_over"] = np.linalg.cholesky(year_correlation(effect, len(years), priors))

    indices = {}
    for kind in rivers[0].observed:
        fish = np.array([river.observed[kind] for river in rivers]).ravel()
        if len(cells := np.flatnonzero(np.isfinite(fish))):
            indices[f"{kind}_cells"], data[f"{kind}_fish"] = cells, fish[cells].round()
    if "recaptured_cells" in indices:
        data["examined"] = (
            np.array([river["examined"] for river in rivers]).ravel()[indices["recaptured_cells"]].round()
        )

    stating = [place for place, river in enumerate(rivers) if len(river.guess.odds)]
    for place in stating:
        data |= {f"stated_{part}_{place}": values for part, values in rivers[place].guess._asdict().items()}
    coords = {"stock": [river.stock for river in rivers], "year": years, "age": ages}
    module = f"{__package__}.pymc_model"
    return Blueprint("the runs", module, "define", data, coords, {"fields": fields, "stating": stating}, indices)
