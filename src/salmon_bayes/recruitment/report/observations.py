"""The observations of a fit, with their likelihoods and simulated repeats."""

import numpy as np
import pandas as pd

from salmon_bayes.inference.draws import flat
from salmon_bayes.recruitment.model import residuals
from salmon_bayes.recruitment.model.reference_points import arrays
from salmon_bayes.recruitment.model.sampling import own_draws
from salmon_bayes.recruitment.model.series import steps_of
from salmon_bayes.results.observations import NoObservations, Observations
from salmon_bayes.results.result import Result


def observe(result: Result, rng: np.random.Generator) -> list[Observations]:
    """The log counts of state-space fits, and the log recruits for each spawner of the others."""
    counts, broods = pd.DataFrame(result.details["counts"]), pd.DataFrame(result.data)
    if broods.empty:
        raise NoObservations("A river with no series has no broods.")
    found = []
    if len(counts):
        found.append(_counts(result, counts, rng))
        broods = broods[~broods["stock"].isin(counts["stock"])]
    return [*found, _broods(result, broods, rng)] if len(broods) else found


def _counts(result: Result, counts: pd.DataFrame, rng: np.random.Generator) -> Observations:
    """The age samples are left out: they are of another kind, and ArviZ compares one variable."""
    keys = counts[["count", "stock", "year"]].itertuples(index=False)
    truth = np.log([flat(result.posterior[name].sel(stock=stock, year=year)) for name, stock, year in keys]).T
    observed, sd = np.log(counts["observed"].to_numpy()), counts["log_sd"].to_numpy()
    log_likelihood = -(((observed - truth) / sd) ** 2 + np.log(2 * np.pi * sd**2)) / 2
    about = {f"{column}_of_count": counts[column].tolist() for column in ("stock", "year")}
    about["counted"] = counts["count"].tolist()
    return Observations(
        "log_count", "count", range(len(counts)), observed, log_likelihood, rng.normal(truth, sd), about
    )


def _broods(result: Result, broods: pd.DataFrame, rng: np.random.Generator) -> Observations:
    log_ratios = np.log(broods["recruits"] / broods["spawners"])
    likelihoods, repeats = [], []
    for name, own in broods.groupby("stock", sort=False):
        draws = arrays(own_draws(result.posterior, name))
        expected = residuals.expected_log_ratio(result.details["curve"], draws, own["spawners"].to_numpy())
        process = residuals.process_of(steps_of(own.get("year", own.index).to_numpy()), draws)
        likelihoods.append(process.log_likelihood(log_ratios[own.index].to_numpy() - expected))
        repeats.append(expected + process.simulate(rng))
    about = {f"{column}_of_brood": broods[column].tolist() for column in ("stock", "year") if column in broods}
    return Observations(
        "log_recruits_per_spawner",
        "brood",
        range(len(broods)),
        log_ratios.to_numpy(),
        np.hstack(likelihoods),
        np.hstack(repeats),
        about,
    )
