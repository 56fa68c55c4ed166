"""Spawning targets and catch advice, for a river described in TOML."""

from salmon_bayes.spawning.advice.fitting import advise
from salmon_bayes.spawning.smolts import fit_recruitment

# This loads the folder of the same name first, so no later import puts it back in the function's place.
from salmon_bayes.spawning.targets.fitting import targets

__all__ = ["advise", "fit_recruitment", "targets"]
