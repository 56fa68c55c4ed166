"""Calibration of one day of the season."""

import numpy as np

from benchmarks.calibration.harness import Case
from salmon_bayes.inseason.model.one_day import blueprint_of

# Of the three signs and the rest, as in mid-season.
COVARIANCE = np.array([[20, 6, 12, -10], [6, 16, 9, 1], [12, 9, 12, -4], [-10, 1, -4, 12]]) / 100
USUAL, FOLLOWS_SIZE, SIZE_SD, DF = np.array([-0.7, -2.5, -1.4, -0.6]), 0.95, 0.4, 7


def season(rng, wrong):
    """The signs and the rest are drawn together. Wrong: the three signs are taken as independent, and as sharper."""
    oddness = np.sqrt(DF / rng.chisquare(DF))
    log_size = rng.normal(0, oddness * SIZE_SD)
    logs = rng.multivariate_normal(USUAL + np.array([1, 1, 1, FOLLOWS_SIZE]) * log_size, oddness**2 * COVARIANCE)
    signs, with_rest = COVARIANCE[:3, :3], COVARIANCE[:3, 3]
    slopes = np.linalg.solve(signs, with_rest)
    data = {
        "df": DF,
        "size_sd": SIZE_SD,
        "log_signs": logs[:3],
        "usual_signs": USUAL[:3],
        "signs_cholesky": np.linalg.cholesky(np.diag(np.diag(signs)) / 4 if wrong else signs),
        "usual_rest": USUAL[3],
        "follows_size": FOLLOWS_SIZE,
        "slopes": slopes,
        "rest_sd": np.sqrt(COVARIANCE[3, 3] - slopes @ with_rest),
    }
    return blueprint_of(data), {"squared_oddness": oddness**2, "log_size": log_size, "log_rest": logs[3]}


CASES = [Case(season, slow=True, tested_on=20)]
