"""A scene as a still picture with its legend, for documents."""

from html import escape

import numpy as np

from ..arrays import Vector
from .colours import Paint, relative_size
from .scene import Scene

SIDE = 460
NAMES = 7
LETTER = 7.5  # a generous width
MOST_TIES = 3000


def to_svg(scene: Scene, paint: Paint, sizes: Vector) -> str:
    """A still picture with its legend. Outside suppliers are squares. Users' text is escaped."""
    points = scene.points - complex(*((axis.max() + axis.min()) / 2 for axis in (scene.points.real, scene.points.imag)))
    scale = min(90, (SIDE / 2 - 30) / max(np.abs(points.real).max(), np.abs(points.imag).max(), 1))
    x, y = (np.round(axis * scale + SIDE / 2, 1) for axis in (points.real, points.imag))
    radii = np.maximum(min(scale, 20) * (0.33 + 0.55 * relative_size(sizes[scene.shown]) ** 2), 0.8)
    ties = zip(scene.sources[:MOST_TIES], scene.targets[:MOST_TIES], strict=True)
    lines = "".join(f"M{x[source]} {y[source]}L{x[target]} {y[target]}" for source, target in ties)
    opacity = 0.9 if len(scene.sources) < 100 else 0.5
    order = np.argsort(radii, kind="stable")
    parts = [f'<path d="{lines}" stroke="#888" stroke-opacity="{opacity}" stroke-width="{opacity * 1.6:.1f}"/>']
    for i in order:
        side, is_outside = 2 * radii[i], scene.network.outside[scene.shown[i]]
        box = f'x="{x[i] - radii[i]:.1f}" y="{y[i] - radii[i]:.1f}" width="{side:.1f}" height="{side:.1f}"'
        parts.append(f'<rect {box} rx="{0 if is_outside else side:.1f}" fill="{paint.palette[paint.codes[i]]}"/>')
    named: list[tuple[float, float, float]] = []
    for i in order[::-1][: NAMES if len(order) > 40 else 40]:
        label = scene.network.labels[scene.shown[i]]
        label = label if len(label) <= 30 else f"{label[:29]}…"
        half = LETTER * len(label) / 2
        across, down = float(np.clip(x[i], half, SIDE - half)), y[i] + radii[i] + 12
        if all(abs(across - left) > half + wide or abs(down - top) > 16 for left, top, wide in named):
            named.append((across, down, half))
            parts.append(f'<text x="{across:.1f}" y="{down:.1f}">{escape(label)}</text>')
    for step, (label, colour) in enumerate(paint.legend):
        centre = SIDE * (step + 0.5) / len(paint.legend)
        parts.append(f'<rect x="{centre - 20:.0f}" y="{SIDE}" width="40" height="10" fill="{colour}"/>')
        parts.append(f'<text x="{centre:.0f}" y="{SIDE + 26}">{escape(label)}</text>')
    return f'<svg viewBox="0 0 {SIDE} {SIDE + 32}" role="img" aria-label="{escape(paint.title)}">{"".join(parts)}</svg>'
