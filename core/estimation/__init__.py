"""The elasticity and the peer share from a billing history, and a pilot that makes such a history."""
