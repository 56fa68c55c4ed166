"""From draws of the fields to whole fish: those that were handled or counted, and a draw of all the others."""

from typing import NamedTuple

import numpy as np
from scipy.special import expit

from salmon_bayes.abundance.model.evidence import Evidence
from salmon_bayes.abundance.model.river import River

LARGEST_LOG = 25.0


class Draws(NamedTuple):
    """Of one river. Each array is (draw, year, age); `expected` holds those of `biology.log_expected`."""

    river: River
    run: np.ndarray
    spawners: np.ndarray
    fields: dict[str, np.ndarray]
    expected: dict[str, np.ndarray]


def draws_of(evidence: Evidence, states: np.ndarray, rng: np.random.Generator) -> Draws:
    return draw_fish(evidence.river, evidence.as_fields(states), _expected_along_lines(evidence, states), rng)


def _expected_along_lines(evidence: Evidence, states: np.ndarray) -> dict[str, np.ndarray]:
    """`biology.log_expected` on the lines that were solved, so that every draw agrees with the observations."""
    away = (states - evidence.state).reshape(len(states), len(evidence.fields), -1)
    return {
        kind: (value + np.einsum("dfc,fc->dc", away, slopes)).reshape(len(states), *evidence.river.present.shape)
        for kind, (value, slopes) in evidence.tangents().items()
    }


def draw_fish(
    river: River, fields: dict[str, np.ndarray], expected: dict[str, np.ndarray], rng: np.random.Generator
) -> Draws:
    has = {kind: np.isfinite(values) for kind, values in river.observed.items()}
    counted, trapped, killed = (np.nan_to_num(river[name]) for name in ("counted", "trapped", "killed"))
    seen = river.seen_at(fields["seen"])

    # Each run is built on its best record: a count, else a trap, else the fish killed.
    records = [has["counted"], has["trapped"], has["caught"]]
    with np.errstate(divide="ignore"):
        unseen = expected["counted"] + np.log((1 - seen) / seen)
    others = np.select(records, [unseen, expected["untrapped"], expected["survivors"]], expected["run"])
    fish = np.select(records, [counted, trapped, killed], 0) + rng.poisson(_exp(others))

    # Where the catch was not recorded, it is drawn too.
    after_fishery = has["counted"] & river.counted_after
    kills, releases = np.zeros((2, *fish.shape))
    kills[:], releases[:] = killed, np.nan_to_num(river["released"])
    if (blank := river.fished & ~has["caught"]).any():
        kill_share, odds = river.kill_share[blank], _exp(fields["catch"][:, blank])
        passing, after = fish[:, blank], after_fishery[blank]
        with np.errstate(divide="ignore"):
            of_run = rng.binomial(passing.astype(np.int64), expit(np.log(kill_share * odds)))
        kills[:, blank] = np.where(after, rng.poisson(passing * kill_share * odds), of_run)
        survivors = np.where(after, passing, passing - of_run)
        releases[:, blank] = rng.poisson(survivors * (1 - kill_share) * odds)

    run = np.maximum(fish + np.where(after_fishery, kills, 0), fewest_fish(river))
    spawners = _outliving_release(run - kills, releases, river.priors["release_mortality"], rng)
    return Draws(river, run * river.present, spawners * river.present, fields, expected)


def fewest_fish(river: River) -> np.ndarray:
    """A released fish may be caught again and again, so releases prove only one more."""
    unmarked_found = river["examined"] - river["recaptured"]
    handled = [river["killed"] + (river["released"] > 0), river["trapped"], river["marked"] + unmarked_found]
    return np.nan_to_num(np.fmax.reduce([*handled, river["counted"], river["examined"]]))


def _outliving_release(
    survivors: np.ndarray, releases: np.ndarray, mortality: float, rng: np.random.Generator
) -> np.ndarray:
    deaths, some = np.zeros_like(survivors), releases > 0
    deaths[some] = rng.binomial(np.round(releases[some]).astype(np.int64), mortality)
    return np.maximum(survivors - deaths, 0)


def _exp(logs: np.ndarray) -> np.ndarray:
    return np.exp(np.minimum(logs, LARGEST_LOG))
