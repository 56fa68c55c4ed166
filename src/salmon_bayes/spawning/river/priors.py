from salmon_bayes.inference.priors import Prior

PRIORS = (
    Prior("share_mean_sd", 1.5, "SD of the average share of females, or of an age, on the logit scale: nearly even."),
    Prior("share_year_sd_scale", 0.75, "Half-normal scale of its SD between years: odds may double or halve."),
    Prior("typical_length", 60, "Mean length in cm before any data, within a factor of about three.", 5, 250),
    Prior("length_year_sd_scale", 0.05, "Half-normal scale of the SD of log mean length between years."),
    Prior("length_spread", 0.06, "SD of log length among one year's fish of one age.", 1e-4, 1),
    Prior("drift_chance", 0.2, "Chance, before any data, that a length or share drifts over the years.", 0, 0.99),
    Prior("sample_size", 100, "Fish measured or sexed in a year for which the file does not say.", 1, 1e7),
)
