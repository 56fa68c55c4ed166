"""The observations behind this result are the river's samples."""

from salmon_bayes.spawning.river.observations import observe

__all__ = ["observe"]
