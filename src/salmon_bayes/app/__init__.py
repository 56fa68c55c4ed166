"""The page in the browser: a thin layer over the Python API. `server.serve` starts it."""
