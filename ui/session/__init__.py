"""A visitor's state, the cache, and the cached calls into core."""
