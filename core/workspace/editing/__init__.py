"""Build a network by hand."""
