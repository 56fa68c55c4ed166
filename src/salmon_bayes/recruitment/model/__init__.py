"""The curves, their priors and their posteriors. Start with `curves.py`."""
