"""The elasticity and the peer share, from a billing history."""
