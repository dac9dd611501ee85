"""A price for each client: Theorem 2, or the best prices that the rules allow."""

from .plan import best_prices, individual_prices

__all__ = ["best_prices", "individual_prices"]
