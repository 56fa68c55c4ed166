"""The model of every river's run. `effects.py` lists its terms, and `biology.py` has its equations."""

from typing import Any

import pymc as pm
import pytensor.tensor as pt

from salmon_bayes.abundance.model.biology import FIELDS, log_expected

CUT_SHARPNESS = 10


def define(data: dict[str, Any], fields: list[str]) -> None:
    """Arrays are (stock, year, age). The `fields` are those that the records say anything about."""
    # The file revises the SD of each effect. The share caught changes more in some rivers than in others.
    revision = _sd_factor("effect_precision", data["sd_weight"], "effect")
    sds = data["usual_sds"] * pt.where(data["sd_is_fixed"], 1, revision)
    restlessness = _sd_factor("steadiness", data["river_weight"], "stock")
    restlessness = pt.where(data["effort_is_known"], data["effort_leaves"], restlessness)

    # The run, and the odds of being caught or trapped, are sums of normal effects: a river's own, and shared ones.
    own = pm.Normal("own", dims=("stock", "own_term")) * sds[data["own_effects"]]
    own = own * pt.where(data["term_is_restless"], restlessness[:, None], 1)
    shared = pm.Normal("shared", dims="shared_term") * sds[data["shared_effects"]]
    effects = own @ data["own_terms"] + shared @ data["shared_terms"]
    sums = data["offsets"] + effects.reshape(data["offsets"].type.shape)
    whole_season = {field: sums[:, place] for place, field in enumerate(FIELDS)}

    # Now and then a fishery is cut short, or a trap is washed out.
    cut = {field: whole_season[field] - _cuts(field, data) for field in ("catch", "trap") if field in fields}

    expected = log_expected(whole_season | cut, data, pt)
    pm.Deterministic("expected_run", pt.exp(expected["run"]), dims=("stock", "year", "age"))

    # Each record informs the years that have it. A closed fishery is no record.
    for kind in ("caught", "counted", "trapped"):
        if f"{kind}_cells" in data:
            pm.Poisson(kind, pt.exp(expected[kind].ravel()[data[f"{kind}_cells"]]), observed=data[f"{kind}_fish"])
    if "recaptured_cells" in data:
        odds = expected["recaptured"].ravel()[data["recaptured_cells"]]
        pm.Binomial("recaptured", data["examined"], logit_p=odds, observed=data["recaptured_fish"])

    # An expert's share is one guess at each age's mean over its years. Both are in units of the guess's error.
    if "guesses" in data:
        pm.Normal("guess", data["guess_weights"] @ whole_season["catch"].ravel(), 1, observed=data["guesses"])


def _sd_factor(name: str, weight: Any, dims: str) -> Any:
    """About 1, and as well known as an SD from `weight` values."""
    return 1 / pt.sqrt(pm.Gamma(name, weight / 2, weight / 2, dims=dims))


def _cuts(field: str, data: dict[str, Any]) -> Any:
    """NUTS needs a smooth switch: it is on for the `cut_chance` of seasons whose luck is worst."""
    luck = pm.Normal(f"{field}_luck", dims=("stock", "year"))
    is_cut = data[f"{field}_may_be_cut"] * pm.math.sigmoid(CUT_SHARPNESS * (data["cut_luck"] - luck))
    depth = pm.Normal(f"{field}_cut", data["cut_depth"], data["cut_sd"], dims=("stock", "year"))
    return (is_cut * depth)[:, :, None]
