"""Growth rates and survival -> smolt ages and yield, for each scenario on the same draws."""

from collections.abc import Mapping

import numpy as np

from salmon_bayes.errors import InputError
from salmon_bayes.growth import observed
from salmon_bayes.growth.classical import AGES, age_shares, production, smolts_by_age
from salmon_bayes.growth.data import BASELINE, Growth, GrowthSpec, Scenario, read_growth
from salmon_bayes.growth.report import describe
from salmon_bayes.inference import DEFAULT_SEED
from salmon_bayes.inference.draws import dataset, stream
from salmon_bayes.reading.cells.source import Reading
from salmon_bayes.reading.toml import SpecSource, read_spec
from salmon_bayes.results.estimates import estimate_rows
from salmon_bayes.results.result import Result

DRAWS = 4000
RATES = ("smolt_length", "survival", "egg_survival", "sea_survival", "female_share", "fecundity")
CHANGES = {
    "smolts_change": "smolts_per_parr",
    "mean_age_change": "mean_smolt_age",
    "yield_change": "yield_per_1000_eggs",
}
RAREST_AGE_SHOWN = 0.0005


def fit(
    spec: SpecSource,
    *,
    seed: int = DEFAULT_SEED,
    columns: Mapping[str, str] | None = None,
    sheet: str | int | None = None,
    decimal: str | None = None,
    layout: str | None = None,
    age_notation: str | None = None,
) -> Result:
    """Smolt ages and yield, from the growth rates of parr.

    Parameters
    ----------
    spec : path or mapping
        A TOML description of growth, survival and any scenarios, or a mapping with the same keys.
    seed : int
        The same seed gives the same numbers.
    columns, sheet, decimal, layout, age_notation : optional
        Settle how the file of growth classes or measured smolts is read.

    Returns
    -------
    Result
        With estimates for each scenario. For measured smolts, the table "smolt_ages" sets the baseline's
        share of each age beside the observed share.

    Examples
    --------
    >>> result = fit("growth.toml")
    >>> result.summary().query("name == 'mean_smolt_age'")
    """
    described = read_spec(spec, GrowthSpec)
    growth = read_growth(described, Reading(columns, sheet, decimal, layout, age_notation))
    baseline = {name: getattr(described, name).draw(stream(seed, name), DRAWS) for name in RATES}
    shares = _class_shares(growth, baseline["survival"], seed)
    scenarios = [Scenario(name=BASELINE), *described.scenarios]
    outcomes = [_outcome(scenario, described, growth, shares, baseline, seed) for scenario in scenarios]
    values = {name: np.stack([outcome[name] for outcome in outcomes], axis=1) for name in outcomes[0]}

    ages, compared = values.pop("smolt_age_share"), []
    if (measured := observed.observed_shares(growth)) is not None:
        compared = observed.comparison(measured, ages[:, 0])
        growth.notes.extend(filter(None, [observed.caution(described, growth, measured, ages[:, 0])]))
    if described.scenarios:
        for name, of in CHANGES.items():
            values[name] = values[of] / np.where(values[of][:, :1] > 0, values[of][:, :1], np.nan) - 1
        if barren := int(np.isnan(values["yield_change"][:, 0]).sum()):
            growth.notes.append(
                f"The change in yield leaves out {barren} of {DRAWS} draws, whose baseline has no yield."
            )
        values["age_shift"] = abs(ages - ages[:, :1]).sum(axis=2) / 2
    common = np.flatnonzero(ages.mean(axis=0).max(axis=0) > RAREST_AGE_SHOWN)
    shown = slice(common[0], common[-1] + 1)
    variables = {name: (("scenario",), own) for name, own in values.items()}
    posterior = dataset(
        {**variables, "smolt_age_share": (("scenario", "age"), ages[:, :, shown])},
        {"scenario": [scenario.name for scenario in scenarios], "age": AGES[shown].tolist()},
    )
    weight = f"as much as {growth.sample_size:g} fish" if growth.sample_size else "as if exact"
    return Result(
        "growth",
        describe,
        posterior,
        estimate_rows(posterior, map(str, posterior.data_vars)),
        tables={"smolt_ages": compared},
        notes=growth.notes,
        seed=seed,
        data=growth.classes,
        details={
            "name": described.name,
            "description": described.model_dump(mode="json", exclude_defaults=True),
            "inputs": {"growth rates": f"weigh {weight}", **{name: str(getattr(described, name)) for name in RATES}},
        },
    )


def _class_shares(growth: Growth, survival: np.ndarray, seed: int) -> np.ndarray:
    """(draw, class) among parr at emergence: a Dirichlet draw, with smolts scaled up for the years survived."""
    shares = np.tile(growth.classes["share"].to_numpy(), (DRAWS, 1))
    if growth.sample_size:
        shares = stream(seed, "classes").dirichlet(shares[0] * growth.sample_size, DRAWS)
    shares = shares / survival[:, None] ** growth.classes["age"].to_numpy()
    return shares / shares.sum(axis=1, keepdims=True)


def _outcome(
    scenario: Scenario, spec: GrowthSpec, growth: Growth, shares: np.ndarray, baseline: dict[str, np.ndarray], seed: int
) -> dict[str, np.ndarray]:
    rates = baseline | {name: own.draw(stream(seed, name), DRAWS) for name in RATES if (own := getattr(scenario, name))}
    fastest = growth.classes["low"].max()
    low, high = (
        scenario.growth_factor * (fastest - scenario.stretch * (fastest - growth.classes[end].to_numpy()))
        for end in ("low", "high")
    )
    smolts = smolts_by_age(
        age_shares(low, high, shares, rates["smolt_length"] - spec.emergence_length), rates["survival"]
    )
    if not (smolts.sum(axis=1) > 0).all():
        raise InputError(
            f"In '{scenario.name}', no parr reach the smolt length within {AGES[-1]} years. Growth is in mm a year."
        )
    if scenario.hold == "female_smolts":  # the sex ratio shifts because more or fewer males go to sea
        smolts = smolts * (baseline["female_share"] / rates["female_share"])[:, None]
    return production(smolts, *(rates[name] for name in RATES[2:]))
