"""Simulation-based calibration of every PyMC model (Talts and others, 2018).

    python -m benchmarks.calibration [--sets 200] [MODEL ...]

Each case draws parameters from the prior, simulates data in NumPy and fits them. The rank of a true
value among its posterior draws is uniform if the model and sampler are right. Each case also has a
deliberately wrong likelihood, which must fail. Every other file here but the harness lists a topic's `CASES`.
"""

from importlib import import_module
from pkgutil import iter_modules


def all_cases():
    topics = [module.name for module in iter_modules(__path__) if module.name not in ("harness", "__main__")]
    return {case.name: case for topic in topics for case in import_module(f"{__name__}.{topic}").CASES}
