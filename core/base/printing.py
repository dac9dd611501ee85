"""How a result shows itself in a terminal and in a notebook."""

from html import escape

import pandas as pd

ROWS = 8


class Printable:
    """A base for results that print as a sentence and the first rows of a table."""

    def _preview(self) -> tuple[str, pd.DataFrame]:
        raise NotImplementedError

    def __repr__(self) -> str:
        sentence, table = self._preview()
        rows = table.to_string(index=False, max_colwidth=40, float_format="{:.6g}".format)
        return f"{type(self).__name__}: {sentence}\n{rows}"

    def _repr_html_(self) -> str:
        sentence, table = self._preview()
        rows = table.to_html(index=False, float_format="{:.6g}".format)
        return f"<p><b>{type(self).__name__}:</b> {escape(sentence)}</p>{rows}"
