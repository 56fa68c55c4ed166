"""The study's draws are those of the transition model as stated."""

from salmon_bayes.transitions.observations import observe

__all__ = ["observe"]
