"""Estimates of the assumptions, as a market carries them."""
