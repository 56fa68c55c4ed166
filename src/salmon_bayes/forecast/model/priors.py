from salmon_bayes.inference.priors import Prior

PRIORS = (
    Prior("zero_count", 0.5, "In the classical models, a zero stands as this many fish on the log scale.", 0.001, 1),
    Prior("age_cushion", 0.4, "Share of its usual count added to an age before logs are taken.", 0, 10),
    Prior("slope_mean", 0.6, "Sibling counts are noisy, so fitted slopes usually lie below 1.", -2, 3),
    Prior("slope_variance", 0.07, "Of that slope, in units of the residual variance."),
    Prior("second_slope_mean", 0.2, "The sibling of two years before adds little to last year's.", -2, 3),
    Prior("second_slope_variance", 0.02, "Of that slope, in units of the residual variance."),
    Prior("sibling_cushion", 0.2, "Share of its usual count added to a sibling, so a near-zero does not rule.", 0, 10),
    Prior(
        "spell_variance", 0.4, "Of passing spells of good or poor survival, in units of the residual variance.", 0, 100
    ),
    Prior("spell_persistence", 0.5, "Share of a spell that carries into the next year.", 0, 0.99),
    Prior("slow_drift", 0.01, "Yearly variance of lasting change, in units of the residual variance.", 0, 100),
    Prior("fast_drift", 0.1, "The same, for a stock that changes fast.", 0, 100),
    Prior("trend_variance", 0.005, "Of a steady yearly rise or fall, in units of the residual variance.", 0, 100),
    Prior("trend_damping", 0.98, "Share of a trend that carries into the next year.", 0, 1),
    Prior("typical_error", 0.45, "Log-scale error of an age's forecast, expected before any data.", 0.001, 10),
    Prior("typical_error_years", 2, "Years of data that this expectation is worth.", 0.01, 1000),
    Prior("total_error_years", 4, "The same for the total, whose error is expected to be a fifth less.", 1.5, 1000),
    Prior("total_slope", 0.92, "Of the total on its ages' summed medians: extreme forecasts overshoot.", 0, 2),
    Prior("total_bias", -0.02, "Log of the total over those medians, expected before any data.", -1, 1),
    Prior("total_lean", 0.16, "Share of its variance taken off the log total: erratic runs mostly fall short.", -1, 1),
    Prior("variance_memory", 0.9, "Yearly discount of old errors: how predictable a stock is changes.", 0.5, 1),
    Prior("weight_memory", 0.95, "Yearly discount of old scores in the weights.", 0.5, 1),
    Prior("weight_learning", 0.5, "Power on the scores; below 1, a lucky year counts for less.", 0, 10),
    Prior("weak_covariate", 0.05, "Variance of a weak effect per SD of covariate, in units of the residual variance."),
    Prior("strong_covariate", 1.0, "The same, for a strong effect."),
)
