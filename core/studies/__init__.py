"""Studies of a network: curves over μ, a price's reasons, competition, and the paper."""
