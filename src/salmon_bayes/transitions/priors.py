from salmon_bayes.inference.priors import Prior

PRIORS = (
    Prior("rate_mean_sd", 1.5, "SD of each mean rate on the logit scale: nearly even from 0 to 1.", 0.01, 10),
    Prior(
        "year_sd_scale", 0.75, "Half-normal scale of the SD between years (logit): odds may double or halve.", 0.001, 10
    ),
    Prior("abundance_sd", 2.5, "SD of a cohort's log size: within about 60 times the typical count.", 0.01, 10),
    Prior("parr_total_sd", 0.2, "Log-scale error of a parr total, which is expanded from a few sites.", 0.001, 5),
    Prior("smolt_total_sd", 0.03, "Log-scale error of a smolt total, which a fence counts closely.", 0.001, 5),
    Prior("parr_clustering", 1.0, "Median extra variance of a parr sample: fish from one site are alike.", 0.001, 100),
    Prior("smolt_clustering", 0.3, "Median extra variance of a smolt sample, taken over the whole run.", 0.001, 100),
    Prior("clustering_sd", 0.5, "Log-scale SD of those two: known to within a factor of about two.", 0.01, 3),
    Prior("smolt_factor", 1.2, "Survival to the smolt count over survival to the later parr census (k).", 0.1, 10),
    Prior("immature_survival_ratio", 1.0, "Survival of immature males over that of females.", 0.1, 10),
    Prior("sample_size", 300, "Fish examined in a census for which the file gives no sample size.", 1, 1e7),
)
