"""Drawing, generating and sharing a network."""
