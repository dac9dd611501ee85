"""Sparse linear algebra for M-matrices. Nothing here knows about markets."""
