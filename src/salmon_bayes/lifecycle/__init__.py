"""Growth rate, sensitivities and elasticities of a life cycle whose rates are uncertain."""

from salmon_bayes.lifecycle.fitting import fit

__all__ = ["fit"]
