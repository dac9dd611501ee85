"""Plotly's colours, dashes and symbols in Matplotlib's terms."""

from typing import Any

from matplotlib.colors import to_rgba
from matplotlib.markers import MarkerStyle

# The points in print for a pixel on the screen.
SCALE = 0.5
# Lengths of dashes and gaps, in widths of the line.
_DASHES = {
    "solid": (),
    "dot": (1, 1.6),
    "dash": (4, 2),
    "longdash": (8, 2.5),
    "dashdot": (4, 1.6, 1, 1.6),
    "longdashdot": (8, 2, 1, 2),
}
_SYMBOLS = {
    "circle": "o",
    "square": "s",
    "diamond": "D",
    "diamond-tall": "d",
    "cross": "P",
    "x": "X",
    "triangle-up": "^",
    "triangle-down": "v",
    "triangle-left": "<",
    "triangle-right": ">",
    "pentagon": "p",
    "hexagon": "h",
    "star": "*",
    "line-ew": "_",
    "line-ns": "|",
}
# Matplotlib fits each marker in one square, in which these would look smaller than a disc.
_ENLARGED = {"P": 1.2, "X": 1.2, "^": 1.2, "v": 1.2, "<": 1.2, ">": 1.2, "p": 1.15, "*": 1.6, "D": 0.85}


def colour(css: str, opacity: float | None = None) -> tuple[float, float, float, float]:
    """Return red, green, blue and opacity from 0 to 1, for a name, a hex code or rgba(…). `opacity` fades it."""
    if css.startswith("rgb"):
        parts = [float(part) for part in css.partition("(")[2].rstrip(")").split(",")]
        red, green, blue = (part / 255 for part in parts[:3])
        alpha = parts[3] if len(parts) > 3 else 1
    else:
        red, green, blue, alpha = to_rgba(css)
    return red, green, blue, alpha if opacity is None else alpha * opacity


def line_style(line: Any, default_colour: str, opacity: float | None = None) -> dict[str, Any]:
    """Return Matplotlib's options for a Plotly line. Its dash is a name, or lengths such as '8px,3px'."""
    width = 2 if line.width is None else line.width
    dash = line.dash or "solid"
    if dash in _DASHES:
        lengths: tuple[float, ...] = _DASHES[dash]
    else:
        lengths = tuple(float(part) / width for part in dash.replace("px", "").replace(",", " ").split())
    return {
        "color": colour(line.color or default_colour, opacity),
        "linewidth": SCALE * width,
        "linestyle": (0, lengths) if lengths and width else "solid",
    }


def symbol(name: str | None) -> MarkerStyle:
    """Return Matplotlib's marker for a Plotly symbol."""
    name = name or "circle"
    shape = _SYMBOLS[name.removesuffix("-open")]
    marker = MarkerStyle(shape, "none" if name.endswith("-open") else "full")
    return marker.scaled(_ENLARGED.get(shape, 1))
