"""Spawning targets and catch advice, for a river described in TOML."""

from salmon_bayes.spawning.advising import advise
from salmon_bayes.spawning.targeting import targets

__all__ = ["advise", "targets"]
