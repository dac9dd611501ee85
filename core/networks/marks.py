"""Client columns that say yes or no."""

from collections.abc import Collection

import pandas as pd

from ..base.arrays import Mask

_YES = ("1", "yes", "y", "true", "x", "✓", "ja", "oui", "sí", "si", "wahr")
_NO = ("", "0", "no", "n", "false", "-", "nein", "non", "falsch")


def as_texts(cells: pd.Series) -> pd.Series:
    """Return a column's cells as text in lower case. An empty one is "", or among numbers "0"."""
    if cells.dtype.kind == "f":
        return cells.fillna(0).map("{:g}".format)
    return cells.astype("str").fillna("").str.lower()


def read_marks(cells: pd.Series, also_yes: Collection[str], also_no: Collection[str]) -> tuple[Mask, Mask]:
    """Return which cells say yes, and which say neither yes nor no."""
    texts = as_texts(cells)
    says_yes = texts.isin((*_YES, *also_yes)).to_numpy().copy()
    says_no = texts.isin((*_NO, *also_no)).to_numpy()
    return says_yes, ~says_yes & ~says_no
