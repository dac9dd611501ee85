"""Local search on the true equilibrium, which several schemes share."""
