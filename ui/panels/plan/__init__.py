"""A plan, its rules and its price list."""
