"""The model of every river's run. `effects.py` lists its terms, and `biology.py` has its equations."""

from typing import Any

import pymc as pm
import pytensor.tensor as pt

from salmon_bayes.abundance.model.biology import FIELDS, log_expected
from salmon_bayes.abundance.model.effects import EFFECTS, Effect

CUT_SHARPNESS = 10


def define(data: dict[str, Any], fields: list[str], stating: list[int]) -> None:
    """Arrays are (stock, year, age). `stating` has the rivers whose catch share an expert stated."""
    # The run, and the odds of being caught or trapped, are sums of normal effects.
    sums = {field: data[f"{field}_offset"] for field in FIELDS}
    steadiness = _about_one("steadiness", data["river_weight"], "stock")
    restlessness = pt.where(data["effort_is_known"], data["effort_leaves"], 1 / pt.sqrt(steadiness))
    for effect in EFFECTS:
        if effect.field in fields:
            sums[effect.field] += _effect(effect, data, restlessness)

    # Now and then a fishery is cut short, or a trap is washed out.
    whole_season = sums["catch"]
    for field in ("catch", "trap"):
        if field in fields:
            sums[field] = sums[field] + (data[f"{field}_may_be_cut"] * _cuts(field, data))[:, :, None]

    expected = log_expected(sums, data, pt)
    pm.Deterministic("expected_run", pt.exp(expected["run"]), dims=("stock", "year", "age"))

    # Each record informs the years that have it. A closed fishery is no record.
    for kind in ("caught", "counted", "trapped"):
        if f"{kind}_cells" in data:
            pm.Poisson(kind, pt.exp(expected[kind].ravel()[data[f"{kind}_cells"]]), observed=data[f"{kind}_fish"])
    if "recaptured_cells" in data:
        odds = expected["recaptured"].ravel()[data["recaptured_cells"]]
        pm.Binomial("recaptured", data["examined"], logit_p=odds, observed=data["recaptured_fish"])

    # An expert's share is one guess at each age's mean over the years for which it is stated.
    for river in stating:
        mean = data[f"stated_weights_{river}"] @ whole_season[river].ravel()
        pm.MvNormal(f"stated_{river}", mean, data[f"stated_covariance_{river}"], observed=data[f"stated_odds_{river}"])


def _effect(effect: Effect, data: dict[str, Any], restlessness: Any) -> Any:
    sd = data[f"{effect.name}_sd"]
    if not effect.fixed:
        sd = sd / pt.sqrt(_about_one(f"{effect.name}_precision", data["sd_weight"]))
    if effect.restless:
        sd = sd * restlessness[:, None, None]
    varies = {"stock": not effect.shared, "year": effect.years != "level", "age": effect.by_age}
    dims = [dim for dim in varies if varies[dim]]
    values = pm.Normal(effect.name, dims=dims or None)
    values = values.dimshuffle([dims.index(dim) if dim in dims else "x" for dim in varies])
    if effect.years == "wander":
        values = pt.tensordot(data[f"{effect.field}_carry_over"], values, axes=(1, 1)).dimshuffle(1, 0, 2)
    return sd * values


def _about_one(name: str, weight: Any, dims: str | None = None) -> Any:
    """A factor of a precision, as well known as from `weight` values."""
    return pm.Gamma(name, weight / 2, weight / 2, dims=dims)


def _cuts(field: str, data: dict[str, Any]) -> Any:
    """NUTS needs a smooth switch: it is on for the `cut_chance` of seasons whose luck is worst."""
    luck = pm.Normal(f"{field}_luck", dims=("stock", "year"))
    is_cut = pm.math.sigmoid(CUT_SHARPNESS * (data["cut_luck"] - luck))
    return -is_cut * pm.Normal(f"{field}_cut", data["cut_depth"], data["cut_sd"], dims=("stock", "year"))
