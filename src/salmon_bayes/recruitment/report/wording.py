"""The names that a report gives to curves, points and numbers."""

from salmon_bayes.reporting import words

CURVE_NAMES = {"ricker": "Ricker", "beverton-holt": "Beverton-Holt", "hockey-stick": "hockey-stick"}
MEANINGS = {
    "spawners_msy": "for the largest sustained yield (MSY)",
    "spawners_gen": "that rebuild to the MSY level in one generation",
    "spawners_max": "for the most {recruits}",
    "spawners_half": "for half of the most {recruits}",
    "spawners_replacement": "with no fishing",
}


def amount(value: float | None) -> str:
    """Spawners or eggs, in a file that may be kept in fish or in millions."""
    return words.millions(value) if value is not None and value >= 100 else words.number(value)
