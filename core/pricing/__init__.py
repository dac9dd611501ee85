"""Pricing schemes, one to a file, and what they share."""
