"""Small models with known posteriors, which use what PyTensor borrows from SciPy."""

import pymc as pm
import pytensor
import pytensor.tensor as pt


def linear(data):
    b = pm.Normal("b", dims="term")
    pm.Normal("seen", data["X"] @ b, observed=data["y"])


def censored(data):
    mean = pm.Normal("mean")
    pm.Potential("below", pm.logcdf(pm.Normal.dist(mean), data["limit"]))


def correlated(data):
    pm.MvNormal("pair", data["centre"], cov=data["covariance"], shape=2)


def recursive(data):
    shocks = pm.Normal("shocks_offset", dims="year")
    level, _ = pytensor.scan(lambda shock, last, phi: phi * last + shock, shocks, pt.zeros(()), data["phi"])
    pm.Deterministic("level", level, dims="year")
    pm.Dirichlet("shares", data["weights"][data["order"]], dims="term")


def together(data):
    for model in (linear, censored, correlated, recursive):
        model(data)


def mean(data):
    pm.Normal("x", data["centre"])
