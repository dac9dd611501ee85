"""Experiments that repeat a market over μ or over many random networks."""
