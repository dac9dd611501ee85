"""Each client pays a given low or high price (Theorems 4 and 5). Choosing who pays which is NP-hard."""

from .plan import given_prices, two_price_plan

__all__ = ["given_prices", "two_price_plan"]
