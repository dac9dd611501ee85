"""Tiers: k prices or percentage changes, and who gets which. The plans are local optima: good, not proven best."""
