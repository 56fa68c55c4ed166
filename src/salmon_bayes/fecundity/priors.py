from salmon_bayes.inference.priors import Prior

PRIORS = (
    Prior("slope_mean", 2.5, "Eggs rise with about the second to third power of length.", -10, 10),
    Prior("slope_sd", 5.0, "Wide, so that the fish decide the slope."),
    Prior("typical_eggs", 5000, "Eggs of a female of average length.", 1, 1e8),
    Prior("log_eggs_sd", 5.0, "Wide enough for any salmonid."),
    Prior("typical_sigma", 0.25, "Females of one length differ by about a quarter.", 1e-4, 10),
    Prior("log_sigma_sd", 2.0, "Wide, so that the fish decide that scatter.", 0.01, 20),
    Prior("group_sd_scale", 0.5, "Half-normal scale of how pooled groups differ in log eggs, slope and log sigma."),
    Prior("pool_from", 5, "Groups are pooled from this many; fewer say too little of how groups differ.", 2, 1e6),
    Prior("length_spread_low", 0.04, "Printed regressions: the least plausible SD of log length.", 1e-4, 1),
    Prior("length_spread_high", 0.08, "Printed regressions: the greatest plausible SD of log length.", 1e-4, 1),
    Prior("mean_length_sd", 0.03, "Printed regressions: log-scale doubt about the sample's mean length.", 0, 1),
)
