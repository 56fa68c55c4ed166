"""Analyses run in child processes, so that the page stays responsive and a fit can be cancelled."""
