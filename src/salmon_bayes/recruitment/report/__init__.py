"""Fitted stocks -> the result, its cautions and its report."""
