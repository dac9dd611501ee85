"""The profit ratio over μ as a small SVG, so that a first visit need not wait for Plotly.

Positions across are percentages, so it fits any width. It holds no text of a user's.
"""

from itertools import pairwise

import numpy as np

from .. import words
from ..experiments.curve import Curve

HEIGHT = 270
TOP = 36
FOOT = 48
COLOUR = "#2b83d0"
TITLE = "Profit kept if you ignore the network"


def plain_curve(curve: Curve) -> str:
    """A μ with no ratio is left as a gap."""
    least = min((point.ratio for point in curve.points if point.ratio is not None), default=1)
    wanted = max(1 - least, 1e-3) / 5
    step = next(size for size in np.array([1, 2, 5, 10]) * 10 ** np.floor(np.log10(wanted)) if size >= wanted)
    ticks = 1 - step * np.arange(max(np.ceil((1 - least) / step - 1e-9), 1) + 1)

    def down(ratio: float) -> str:
        return f"{TOP + (1 - ratio) / (1 - ticks[-1]) * (HEIGHT - TOP - FOOT):.1f}"

    parts = [f'<circle cx="-40" cy="10" r="4" fill="{COLOUR}"/><text x="-30" y="14">{TITLE}</text>']
    for tick in ticks:
        parts.append(f'<line x2="100%" y1="{down(tick)}" y2="{down(tick)}" stroke="#8884"/>')
        parts.append(f'<text x="-10" y="{down(tick)}" dy="4" text-anchor="end">{round(100 * tick, 4):g}%</text>')
    parts += [f'<text x="{at}%" y="{HEIGHT - 28}" text-anchor="middle">{at}%</text>' for at in range(0, 101, 20)]
    parts.append(f'<text x="50%" y="{HEIGHT - 6}" text-anchor="middle">Share of influence reversed (μ)</text>')
    for one, other in pairwise(curve.points):
        if one.ratio is not None and other.ratio is not None:
            ends = f'x1="{one.mu:.0%}" y1="{down(one.ratio)}" x2="{other.mu:.0%}" y2="{down(other.ratio)}"'
            parts.append(f'<line {ends} stroke="{COLOUR}" stroke-width="2.5"/>')
    for point in curve.points:
        if point.ratio is not None:
            about = f"<title>With {point.mu:.0%} reversed, you keep {words.percent(point.ratio, digits=2)}</title>"
            parts.append(f'<circle cx="{point.mu:.0%}" cy="{down(point.ratio)}" r="4" fill="{COLOUR}">{about}</circle>')
    look = "overflow: visible; width: calc(100% - 76px); margin-left: 56px; font-size: 13px; fill: currentColor"
    label = f"{TITLE}, over μ"
    return f'<svg class="curve" height="{HEIGHT}" style="{look}" role="img" aria-label="{label}">{"".join(parts)}</svg>'
