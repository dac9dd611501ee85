"""Ties and their clients, from a graph file or a table."""
