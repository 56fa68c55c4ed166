"""The model of a run and of what is seen of it: in PyMC, and solved quickly in NumPy."""
