"""The first screen: both maps, the curve and the scatter at every step of μ, and what a click shows."""
