"""The priors and assumptions. None depends on the unit of a file."""

from salmon_bayes.inference.priors import Prior
from salmon_bayes.recruitment.model.curves import BEVERTON_HOLT, HOCKEY_STICK, RICKER

# Where each curve bends, as a multiple of the most spawners seen, and the log-scale SD of that. Broods that reach the
# bend show it, so the prior only decides for stocks that were held below it, and is centred where theirs lies.
BENDS = {RICKER: (3.0, 2.0), BEVERTON_HOLT: (1.5, 2.0), HOCKEY_STICK: (0.8, 1.5)}
MOST_STEADINESS = 300  # broods always differ a little; without that the ages would tie every year to the next
SHARED = (
    Prior(
        "log_alpha_mean",
        1.2,
        "About three recruits for each spawner in an empty river. Where recruits are in another unit than "
        "spawners, the mean is this far above their average log ratio.",
        -20,
        20,
    ),
    Prior("log_alpha_sd", 2.0, "Wide, and open to a stock that cannot replace itself.", 0.001, 100),
    Prior("typical_sigma", 0.6, "The usual log-scale scatter of recruits around the curve.", 0.001, 10),
    Prior("log_sigma_sd", 0.8, "Wide, so that the broods decide that scatter.", 0.01, 5),
)
AUTOCORRELATION = (Prior("phi_sd", 0.8, "SD of atanh(phi): nearly even from -1 to 1.", 0.01, 1.5),)
DRIFT = (
    Prior("typical_drift", 0.25, "A year's lasting step in productivity, as a share of sigma.", 0.001, 10),
    Prior("log_drift_sd", 1.0, "Wide: from hardly any drift to nothing but drift.", 0.01, 2),
)
POOLING = (
    Prior("river_sd_scale", 1.0, "Half-normal scale of how rivers differ in log_alpha and log capacity.", 0.001, 10),
    Prior("scatter_sd_scale", 0.5, "The same for log sigma, and for phi or drift.", 0.001, 2),
    Prior("pooled_capacity_sd", 2.0, "Log-scale doubt about the average river's capacity.", 0.01, 10),
    Prior("slope_sd", 2.0, "The effect of one SD of a covariate on log_alpha or log capacity.", 0.001, 100),
)
COUNTING = (
    Prior("spawners_cv", 0.1, "Assumed where the file gives no CV of the spawners.", 0.001, 2),
    Prior("harvest_cv", 0.05, "Assumed where the file gives no CV of the harvest.", 0.001, 2),
    Prior("run_cv", 0.1, "Assumed where the file gives no CV of the run.", 0.001, 2),
    Prior("aged", 100, "The fish that a year's ages are worth, where the file does not say.", 1, 1e5),
    Prior("typical_steadiness", 30, "Dirichlet concentration of the broods' ages at maturity.", 1, 1e4),
    Prior("log_steadiness_sd", 1.0, "Wide, so that the ages decide how much broods differ.", 0.01, 3),
    Prior("early_recruits_sd", 1.0, "Log-scale doubt about broods spawned before the first count.", 0.01, 5),
)


def of_curve(curve: str) -> tuple[Prior, ...]:
    ratio, sd = BENDS[curve]
    return (
        Prior(
            "capacity_ratio",
            ratio,
            "The curve bends (1 / beta) near this multiple of the most spawners seen, which fishing may have kept low.",
        ),
        Prior("log_capacity_sd", sd, "Weak, but it bounds the capacity where the data never bend.", 0.01, 5),
        *SHARED,
    )


def every(curve: str) -> tuple[Prior, ...]:
    return (*of_curve(curve), *AUTOCORRELATION, *DRIFT, *POOLING, *COUNTING)
