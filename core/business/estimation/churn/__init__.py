"""Churn, from a log of renewal offers."""
