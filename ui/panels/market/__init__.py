"""The fit to today's prices, and the costs."""
