"""An edge's value: a product of numbers, rates and complements, such as `phi^2 * (1 - M)`."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from salmon_bayes.errors import InputError

NAME = r"[^\W\d]\w*"
_NUMBER = r"(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d{1,2})?"
_TERM = rf"(?:{NAME}|{_NUMBER})"
_FACTOR = re.compile(rf"(?:(?P<plain>{_TERM})|\(1(?P<taken>(?:-{_TERM})+)\))(?:\^(?P<power>\d\d?))?")
Rates = Mapping[str, np.ndarray]


@dataclass(frozen=True)
class Factor:
    """(constant + sign x the sum of `names`) ^ power"""

    constant: float
    sign: int = 1
    names: tuple[str, ...] = ()
    power: int = 1

    def base(self, rates: Rates) -> np.ndarray:
        return np.asarray(self.constant + self.sign * sum(rates[name] for name in self.names))


@dataclass(frozen=True)
class Product:
    text: str
    factors: tuple[Factor, ...]

    @property
    def names(self) -> list[str]:
        return [name for factor in self.factors for name in factor.names]

    def value(self, rates: Rates, without: int | None = None) -> np.ndarray:
        value = np.ones(1)
        for index, factor in enumerate(self.factors):
            if index != without:
                value = value * factor.base(rates) ** factor.power
        return value

    def derivative(self, rates: Rates, name: str) -> np.ndarray:
        total = np.zeros(1)
        for index, factor in enumerate(self.factors):
            if name in factor.names and factor.power:
                inner = factor.sign * factor.names.count(name)
                total = total + inner * factor.power * factor.base(rates) ** (factor.power - 1) * self.value(
                    rates, index
                )
        return total


def parse_product(text: str) -> Product:
    compact = re.sub(r"\s*([-*^()])\s*", r"\1", text.strip()).replace("**", "^")
    if re.fullmatch(rf"1(?:-{_TERM})+", compact):
        compact = f"({compact})"
    factors = []
    for part in compact.split("*"):
        found = _FACTOR.fullmatch(part)
        if found is None:
            raise InputError(
                f"Cannot read the rate '{text[:80]}'. Write a product of rates, numbers and complements, "
                "such as survival^2 * (1 - smolting)."
            )
        terms = re.findall(_TERM, found["plain"] or found["taken"])
        names = tuple(term for term in terms if re.fullmatch(NAME, term))
        numbers = sum(float(term) for term in terms if term not in names)
        constant, sign = (numbers, 1) if found["plain"] else (1 - numbers, -1)
        factors.append(Factor(constant, sign, names, int(found["power"] or 1)))
    return Product(text, tuple(factors))
