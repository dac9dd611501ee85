"""Looking at single clients: finding one, its neighbourhood, and why it pays its price."""
