"""A plan: the request for it, its prices, and the reason for each."""
