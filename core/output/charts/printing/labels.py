"""Text in print: without Plotly's markup, and wrapped to the room that it has."""

import html
import re
import textwrap

from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

_NOT_XML = re.compile("[\x00-\x1f\ud800-\udfff\ufffe\uffff]")


def plain(markup: str | None) -> str:
    """Return the text that Plotly shows for this markup."""
    lines = (markup or "").split("<br>")
    return "\n".join(_NOT_XML.sub(" ", html.unescape(line)) for line in lines)


def wrapped(markup: str | None, width: float) -> str:
    """Return the plain text, broken into lines that are no wider than `width`."""
    return "\n".join(_wrapped_line(line, width) for line in plain(markup).split("\n"))


def fitting_size(text: str, width: float) -> float:
    """Return the usual size of the font, or the smaller one at which the text is no wider than `width`."""
    return FontProperties().get_size() * width / max(width_of(text), width)


def width_of(text: str) -> float:
    """Return the width of the text's longest line."""
    font = FontProperties()
    return max(text_to_path.get_text_width_height_descent(line, font, ismath=False)[0] for line in text.split("\n"))


def _wrapped_line(line: str, width: float) -> str:
    text = line
    letters = len(line)
    while letters > 1 and (excess := width_of(text) / width) > 1:
        longest = max(len(part) for part in text.split("\n"))
        letters = min(longest - 1, round(longest / excess) + 2)
        text = textwrap.fill(line, max(letters, 1))
    return text
