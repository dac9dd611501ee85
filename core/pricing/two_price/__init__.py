"""Two prices: each client pays a given low or high one (Theorems 4 and 5). Choosing who pays which is NP-hard."""

from .plan import METHODS, given_prices, two_prices

__all__ = ["METHODS", "given_prices", "two_prices"]
