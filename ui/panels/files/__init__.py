"""A visitor's files, and how they were read."""
