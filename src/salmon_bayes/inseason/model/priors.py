from salmon_bayes.inference.priors import Prior

PRIORS = (
    Prior("season_memory", 0.83, "Yearly discount of past seasons, since timing drifts.", 0.5, 1),
    Prior("past_spread", 1.7, "Times the variance among past seasons: the next strays more than a few suggest.", 0.1),
    Prior("prior_seasons", 2, "Seasons of data that the five expectations below are worth.", 0.01, 1000),
    Prior("timing_sd", 4, "Days by which a run is early or late.", 0, 100),
    Prior("so_far_sd", 0.42, "Of the log count so far, beyond what size and timing explain.", 0.001, 10),
    Prior("recent_sd", 0.36, "The same, of the fish of the last days and of the last week.", 0.001, 10),
    Prior("rest_sd", 0.45, "The same, of the last fish of the season.", 0.001, 10),
    Prior("catchability_sd", 0.4, "With an index: of the log of its ratio to the run.", 0, 10),
    Prior("rest_fading", 0.1, "How much less than the whole run its last fish follow the run's size.", 0, 1),
    Prior("carried_error", 0.25, "Share of our forecast's last error that recurs, before the river's own say.", -1, 1),
    Prior("season_df", 7, "Degrees of freedom: a season that has been odd so far gets a wider interval.", 3, 1000),
    Prior("forecast_reach", 3.5, "SDs from the forecast beyond which the counts overrule it, as in a collapse.", 1),
)
