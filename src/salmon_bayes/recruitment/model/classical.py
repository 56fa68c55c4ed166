"""The least-squares Ricker line, as most spreadsheets fit it."""

import numpy as np

from salmon_bayes.recruitment.model.curves import RICKER, yield_points
from salmon_bayes.recruitment.model.series import Series


def ricker_regression(series: Series) -> dict[str, float]:
    """ln(recruits / spawners) on spawners. `spawners_msy` is NaN where the line does not fall."""
    design = np.column_stack([np.ones(len(series)), -np.exp(series.log_spawners)])
    log_alpha, slope = np.linalg.lstsq(design, series.log_ratio)[0]
    beta = slope / series.most_spawners
    msy = yield_points(RICKER, log_alpha, beta)["spawners_msy"] if beta > 0 else np.nan
    return {"log_alpha": log_alpha, "beta": beta, "spawners_msy": float(msy)}
