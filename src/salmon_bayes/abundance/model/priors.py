from salmon_bayes.abundance.model.effects import EFFECTS
from salmon_bayes.inference.priors import Prior

SCALES = {
    "run": "the log run",
    "catch": "the log odds of being caught",
    "trap": "the log odds of being trapped",
    "seen": "the error in `seen`, over its stated size",
}

PRIORS = (
    Prior("release_mortality", 0.07, "The share of released fish that die before they spawn.", 0, 1),
    Prior("seen_sd", 0.3, "SD of the log odds of `seen`, where it is under 1 and has no range.", 0, 3),
    Prior("catch_share_sd", 0.4, "SD of the log odds of a stated `catch_share` that has no range.", 0.001, 3),
    Prior("cut_chance", 0.1, "The chance that a season was cut short, or a trap washed out, unrecorded.", 0, 0.5),
    Prior("cut_depth", 1.5, "Such a cut lowers the log odds by this much: to about a fifth.", 0, 10),
    Prior("cut_sd", 1.2, "SD of that depth.", 0.01, 10),
    Prior("effort_leaves", 0.4, "The part of the SD of a river's changes in share that its `effort` leaves.", 0.01, 1),
    Prior("run_carried", 0.92, "The part of a spell in the run that carries over to the next year.", 0, 0.999),
    Prior("catch_carried", 0.85, "The same for a change in the share caught.", 0, 0.999),
    Prior("trap_carried", 0.85, "The same for a change in the share trapped.", 0, 0.999),
    Prior("sd_weight", 8, "The years or rivers that each SD below is worth, when the file revises it.", 1, 1e9),
    Prior("river_weight", 4, "The same, when a river's own records revise how much its share caught changes.", 1, 1e9),
    *(
        Prior(f"{effect.name}_sd", effect.sd, f"SD of {SCALES[effect.field]}: {effect.meaning}.", 1e-4, 10)
        for effect in EFFECTS
    ),
)
