"""This season's three signs, as ArviZ checks them."""

import numpy as np

from salmon_bayes.inseason.model.shape import SIGN_NAMES
from salmon_bayes.results.estimates import Row
from salmon_bayes.results.observations import NoObservations, Observations
from salmon_bayes.results.result import Result


def observe(result: Result, rng: np.random.Generator) -> list[Observations]:
    """Each sign's likelihood is given the other two. Size and oddness are drawn afresh from their exact posterior."""
    models = result.details.get("models", [])
    if not models:
        raise NoObservations("Nothing has been counted this season.")
    size = result.posterior.sizes["chain"] * result.posterior.sizes["draw"]
    likelihoods, simulated = zip(*(_of_one_stock(model, size, rng) for model in models), strict=True)
    observed = np.concatenate([model["log_signs"] for model in models])
    about = {
        "sign_stock": [model["stock"] for model in models for _ in SIGN_NAMES],
        "sign_name": SIGN_NAMES * len(models),
    }
    points = range(len(observed))
    return [Observations("log_sign", "sign", points, observed, np.hstack(likelihoods), np.hstack(simulated), about)]


def _of_one_stock(model: Row, size: int, rng: np.random.Generator) -> tuple[np.ndarray, np.ndarray]:
    cholesky, usual = np.array(model["signs_cholesky"]), np.array(model["usual_signs"])
    precision, surprise = np.linalg.inv(cholesky @ cholesky.T), model["log_signs"] - usual
    size_variance = 1 / (precision.sum() + model["size_sd"] ** -2)
    middle = size_variance * (precision @ surprise).sum()
    misfit = surprise @ precision @ surprise - middle**2 / size_variance
    oddness = np.sqrt((model["df"] + misfit) / rng.chisquare(model["df"] + len(usual), (size, 1)))
    log_size = rng.normal(middle, oddness * size_variance**0.5)

    sd = oddness / np.sqrt(np.diag(precision))
    scores = (surprise - log_size) @ precision / np.diag(precision) / sd
    simulated = usual + log_size + oddness * rng.normal(size=sd.shape) @ cholesky.T
    return -0.5 * scores**2 - np.log(sd * np.sqrt(2 * np.pi)), simulated
