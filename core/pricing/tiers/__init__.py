"""Tiers: k prices or percentage changes, and who gets which. The plans are local optima: good, not proven best."""

from .ladder import ladder, tier_prices

__all__ = ["ladder", "tier_prices"]
