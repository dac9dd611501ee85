"""Demand: the usage and profit that a price list brings, with and without churn."""
