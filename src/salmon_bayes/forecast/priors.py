from salmon_bayes.inference.priors import Prior

PRIORS = (
    Prior("zero_count", 0.5, "A count of zero stands as this many fish on the log scale.", 0.001, 1),
    Prior("slope_mean", 0.6, "Sibling counts are noisy, so fitted slopes usually lie below 1.", -2, 3),
    Prior("slope_variance", 0.1, "Of that slope, in units of the residual variance."),
    Prior("second_slope_mean", 0.1, "The sibling of two years before adds little to last year's.", -2, 3),
    Prior("second_slope_variance", 0.1, "Of that slope, in units of the residual variance."),
    Prior(
        "sibling_cushion",
        0.15,
        "Share of its recent mean added to a sibling count, so a near-zero does not rule.",
        0,
        10,
    ),
    Prior(
        "spell_variance", 0.7, "Of passing spells of good or poor survival, in units of the residual variance.", 0, 100
    ),
    Prior("spell_persistence", 0.6, "Share of a spell that carries into the next year.", 0, 0.99),
    Prior("slow_drift", 0.02, "Yearly variance of lasting change, in units of the residual variance.", 0, 100),
    Prior("fast_drift", 0.15, "The same, for a stock that changes fast.", 0, 100),
    Prior("typical_error", 0.45, "Log-scale forecast error expected before any data.", 0.001, 10),
    Prior("typical_error_years", 3, "Years of data that this expectation is worth.", 0.01, 1000),
    Prior("variance_memory", 0.9, "Yearly discount of old errors: how predictable a stock is changes.", 0.5, 1),
    Prior("weight_memory", 0.95, "Yearly discount of old scores in the weights.", 0.5, 1),
    Prior("weight_learning", 0.5, "Power on the scores; below 1, a lucky year counts for less.", 0, 10),
    Prior("weak_covariate", 0.05, "Variance of a weak effect per SD of covariate, in units of the residual variance."),
    Prior("strong_covariate", 1.0, "The same, for a strong effect."),
)
