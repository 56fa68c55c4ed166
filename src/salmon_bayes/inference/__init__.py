"""Priors, compiling, sampling and diagnostics. Knows no biology."""

DEFAULT_SEED = 1984
