"""Drawings and charts of a run, each drawn once for page and PDF."""
