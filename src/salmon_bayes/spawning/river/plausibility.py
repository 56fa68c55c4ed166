"""Eggs per female that no salmon of that size has."""

from collections.abc import Mapping

from salmon_bayes.errors import InputError
from salmon_bayes.reporting import words

# In eggs per cm2 of length squared. A 75 cm chum with 2,400 eggs has 0.43, and a 45 cm sockeye with 4,000 has 2.0.
USUAL, POSSIBLE = (0.4, 2.1), (0.3, 3.0)
SMALL_FISH = 40  # cm; shorter fish may have fewer still
USUAL_AT_ANY_SIZE, POSSIBLE_AT_ANY_SIZE = (100.0, 15_000.0), (0.0, 25_000.0)


def _range(per_square_cm: tuple[float, float], length: float) -> tuple[float, float]:
    low, high = per_square_cm
    return low * length**2 * min(length / SMALL_FISH, 1), high * length**2


def check_eggs(group: str, eggs: float, length: float | None, other_readings: Mapping[str, float]) -> str | None:
    """Refuses the impossible, and returns a caution for the unusual.

    `length` is in cm. `other_readings` has the eggs that a line would give with other settings.
    """
    usual, possible = USUAL_AT_ANY_SIZE, POSSIBLE_AT_ANY_SIZE
    if length is not None:
        usual, possible = _range(USUAL, length), _range(POSSIBLE, length)
    if usual[0] <= eggs <= usual[1]:
        return None
    at_size = "" if length is None else f" at {length:.3g} cm"
    finding = (
        f"Group {group}'s fecundity comes to {words.number(eggs)} eggs per female{at_size}, where salmon have about "
        f"{words.number(usual[0], 2)} to {words.number(usual[1], 2)}."
    )
    hints = [
        f"With {setting} in the fecundity it would be {words.fish(other)}."
        for setting, other in other_readings.items()
        if usual[0] <= other <= usual[1]
    ]
    advice = " ".join(hints) or "Check the fecundity, and the length with its length_unit."
    if not possible[0] <= eggs <= possible[1]:
        raise InputError(f"{finding} {advice}")
    return f"{finding} {advice}"
