"""Samples, their determinations, results and holds."""
