"""A scene as a still picture with its legend, for documents."""

from html import escape

import numpy as np

from ..arrays import Vector
from .colours import Paint, relative_size
from .scene import Scene

SIDE = 460
NAMES = 12
MOST_TIES = 3000


def to_svg(scene: Scene, paint: Paint, sizes: Vector) -> str:
    """A still picture with its legend. Users' text is escaped."""
    points = scene.points - complex(*((axis.max() + axis.min()) / 2 for axis in (scene.points.real, scene.points.imag)))
    scale = min(90, (SIDE / 2 - 30) / max(np.abs(points.real).max(), np.abs(points.imag).max(), 1))
    x, y = (np.round(axis * scale + SIDE / 2, 1) for axis in (points.real, points.imag))
    radii = np.maximum(min(scale, 20) * (0.33 + 0.55 * relative_size(sizes[scene.shown]) ** 2), 0.8)
    ties = zip(scene.sources[:MOST_TIES], scene.targets[:MOST_TIES], strict=True)
    lines = "".join(f"M{x[source]} {y[source]}L{x[target]} {y[target]}" for source, target in ties)
    opacity = 0.9 if len(scene.sources) < 100 else 0.5
    order = np.argsort(radii, kind="stable")
    parts = [f'<path d="{lines}" stroke="#888" stroke-opacity="{opacity}" stroke-width="{opacity * 1.6:.1f}"/>']
    parts += [
        f'<circle cx="{x[i]}" cy="{y[i]}" r="{radii[i]:.1f}" fill="{paint.palette[paint.codes[i]]}"/>' for i in order
    ]
    named: list[int] = []
    for i in order[::-1][:NAMES]:
        if all(abs(x[i] - x[other]) > 110 or abs(y[i] - y[other]) > 16 for other in named):
            named.append(i)
            label = escape(scene.network.labels[scene.shown[i]][:26])
            parts.append(f'<text x="{np.clip(x[i], 60, SIDE - 60)}" y="{y[i] + radii[i] + 12:.1f}">{label}</text>')
    for step, (label, colour) in enumerate(paint.legend):
        centre = SIDE * (step + 0.5) / len(paint.legend)
        parts.append(f'<rect x="{centre - 20:.0f}" y="{SIDE}" width="40" height="10" fill="{colour}"/>')
        parts.append(f'<text x="{centre:.0f}" y="{SIDE + 26}">{escape(label)}</text>')
    return f'<svg viewBox="0 0 {SIDE} {SIDE + 32}" role="img" aria-label="{escape(paint.title)}">{"".join(parts)}</svg>'
