"""The curves that a workspace compares, and those that the user has kept."""
