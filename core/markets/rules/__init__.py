"""The firm's rules and contracts, and the bounds that they put on each client's price."""
