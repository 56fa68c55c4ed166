"""Forecasts -> the result's tables, cautions and report."""
