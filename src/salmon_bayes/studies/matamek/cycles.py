"""The paper's life cycles and its condition for precocity."""

from typing import Any

import numpy as np

from salmon_bayes.lifecycle.graph import Edge, Graph
from salmon_bayes.lifecycle.products import parse_product
from salmon_bayes.studies import bundled

STUDY = "matamek"


def _graph(count: int, edges: list[tuple[int, int, str]], rates: dict[str, Any]) -> Graph:
    """Stages are numbered from 1, and rates named F are reproduction."""
    made = [Edge(a - 1, b - 1, parse_product(rate), 1, rate.startswith("F")) for a, b, rate in edges]
    return Graph(
        [str(n + 1) for n in range(count)], made, {name: np.atleast_1d(value) for name, value in rates.items()}
    )


def age_classified(survival: float, growth_rate: float, ages: int) -> Graph:
    """Figure 1a, with one survival at all ages, and the one fecundity that gives this growth rate."""
    fecundity = 1 / sum(survival**age / growth_rate ** (age + 1) for age in range(ages))
    edges = [(age, age + 1, "P") for age in range(1, ages)] + [(age, 1, "F") for age in range(1, ages + 1)]
    return _graph(ages, edges, {"P": survival, "F": fecundity})


def salmonid(fecundity_multiple: Any) -> Graph:
    """Figure 1b, rebuilt from the text, with Figure 3's rates."""
    rates = bundled.table(STUDY, "figure-3-rates").set_index("rate")["value"].to_dict()
    edges = [(n, n + 1, f"P{n}") for n in (1, 2, 3)] + [(n, n + 3, f"S{n}") for n in (2, 3, 4)]
    edges += [(n, n + 3, f"M{n}") for n in (5, 6, 7)] + [(n, 1, f"F{n}") for n in (8, 9, 10)]
    return _graph(
        10, edges, {name: value * (fecundity_multiple if name[0] == "F" else 1) for name, value in rates.items()}
    )


def critical_output(
    sea_survival: Any, parr_survival: Any, cost: Any, growth_rate: Any = 1, alpha: int = 3, beta: int = 2
) -> Any:
    """Inequality (5): selection favours precocity when F4 / F3 is above this. The defaults give (7)."""
    return (
        sea_survival
        * parr_survival ** (alpha - beta)
        * growth_rate ** (beta - alpha - 2)
        * (growth_rate - cost * parr_survival)
    )


def critical_sea_survival(relative_output: Any, parr_survival: Any, cost: Any) -> Any:
    return relative_output / critical_output(1, parr_survival, cost)
