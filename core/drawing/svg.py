"""A scene as a still picture with its legend, for documents."""

from collections.abc import Iterator
from html import escape
from typing import NamedTuple

import numpy as np

from ..arrays import Vector
from ..networks.forces import Points
from .colours import Paint, relative_size
from .scene import Scene

SIDE = 460
NAMES = 7
LETTER = 7.5  # a generous width
ALL_NAMES_UP_TO = 40
MOST_TIES = 3000


class _Dot(NamedTuple):
    place: int  # among the scene's clients
    x: float
    y: float
    radius: float


def to_svg(scene: Scene, paint: Paint, sizes: Vector) -> str:
    """A still picture with its legend. Outside suppliers are squares. Users' text is escaped."""
    x, y, scale = _fitted(scene.points)
    radii = np.maximum(min(scale, 20) * (0.33 + 0.55 * relative_size(sizes[scene.shown]) ** 2), 0.8)
    smallest_first = np.argsort(radii, kind="stable")
    dots = [_Dot(int(place), x[place], y[place], radii[place]) for place in smallest_first]
    parts = [_ties(scene, x, y), *_shapes(scene, paint, dots), *_names(scene, dots[::-1]), *_legend(paint)]
    return f'<svg viewBox="0 0 {SIDE} {SIDE + 32}" role="img" aria-label="{escape(paint.title)}">{"".join(parts)}</svg>'


def _fitted(points: Points) -> tuple[Vector, Vector, float]:
    """Coordinates that are centred in the picture, and the scale that makes them fit."""
    across = points.real - (points.real.max() + points.real.min()) / 2
    down = points.imag - (points.imag.max() + points.imag.min()) / 2
    reach = max(np.abs(across).max(), np.abs(down).max(), 1)
    scale = min(90, (SIDE / 2 - 30) / reach)
    return np.round(across * scale + SIDE / 2, 1), np.round(down * scale + SIDE / 2, 1), scale


def _ties(scene: Scene, x: Vector, y: Vector) -> str:
    ties = zip(scene.sources[:MOST_TIES], scene.targets[:MOST_TIES], strict=True)
    lines = "".join(f"M{x[source]} {y[source]}L{x[target]} {y[target]}" for source, target in ties)
    opacity = 0.9 if len(scene.sources) < 100 else 0.5
    return f'<path d="{lines}" stroke="#888" stroke-opacity="{opacity}" stroke-width="{opacity * 1.6:.1f}"/>'


def _shapes(scene: Scene, paint: Paint, dots: list[_Dot]) -> Iterator[str]:
    for dot in dots:
        side = 2 * dot.radius
        rounding = 0 if scene.network.outside[scene.shown[dot.place]] else side
        box = f'x="{dot.x - dot.radius:.1f}" y="{dot.y - dot.radius:.1f}" width="{side:.1f}" height="{side:.1f}"'
        yield f'<rect {box} rx="{rounding:.1f}" fill="{paint.palette[paint.codes[dot.place]]}"/>'


def _names(scene: Scene, largest_first: list[_Dot]) -> Iterator[str]:
    """Each under its dot, unless it would overlap one that is already there."""
    if len(largest_first) > ALL_NAMES_UP_TO:
        largest_first = largest_first[:NAMES]
    written: list[tuple[float, float, float]] = []
    for dot in largest_first:
        label = scene.network.labels[scene.shown[dot.place]]
        if len(label) > 30:
            label = f"{label[:29]}…"
        half_width = LETTER * len(label) / 2
        x = float(np.clip(dot.x, half_width, SIDE - half_width))
        y = dot.y + dot.radius + 12
        overlaps = any(
            abs(x - other_x) <= half_width + other_half_width and abs(y - other_y) <= 16
            for other_x, other_y, other_half_width in written
        )
        if not overlaps:
            written.append((x, y, half_width))
            yield f'<text x="{x:.1f}" y="{y:.1f}">{escape(label)}</text>'


def _legend(paint: Paint) -> Iterator[str]:
    for step, (label, colour) in enumerate(paint.legend):
        centre = SIDE * (step + 0.5) / len(paint.legend)
        yield f'<rect x="{centre - 20:.0f}" y="{SIDE}" width="40" height="10" fill="{colour}"/>'
        yield f'<text x="{centre:.0f}" y="{SIDE + 26}">{escape(label)}</text>'
