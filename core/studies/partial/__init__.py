"""What it is worth to know only part of the network."""
