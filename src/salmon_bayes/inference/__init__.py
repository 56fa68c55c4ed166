"""Priors, compiling, sampling and diagnostics. Knows no biology."""
