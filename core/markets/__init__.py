"""From a network and assumptions to a market, and what its clients buy at given prices."""
