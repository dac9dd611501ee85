"""Small generated files that show what to upload."""

import pandas as pd


def tie_template() -> pd.DataFrame:
    """Return a sample table of ties."""
    rows = [("A", "B", 2), ("A", "C", 1), ("A", "D", 1), ("B", "D", 1)]
    return pd.DataFrame(rows, columns=["source", "target", "weight"])


def client_template() -> pd.DataFrame:
    """Return a sample client table, with today's prices and usage."""
    rows = [
        ("A", "Example host", "Hosting", 45, 400),
        ("B", "Example factory", "Manufacturing", 50, 250),
        ("C", "Example shop", "Retail", 52, 120),
        ("D", "Example clinic", "Healthcare", 48, 180),
    ]
    return pd.DataFrame(rows, columns=["id", "label", "sector", "price", "usage"])
