"""Maps as a still picture for a document or a talk: SVG on white, with its legend, and with text as text."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from html import escape
from textwrap import wrap

import numpy as np

from ...base.arrays import Mask, Vector
from ...networks.positions import HEIGHT, WIDTH, Points
from ..file_names import picture_stem
from .colours import Paint, shades
from .names import LETTER_WIDTH, place_names
from .picture import Picture
from .scene import Scene

MARGIN = 14
TITLE_HEIGHT = 24
LINE_HEIGHT = 16
INK = "#262a33"
TIE = "#7c828c"
_NOT_XML = re.compile("[\x00-\x1f\ufffe\uffff]")


@dataclass(frozen=True)
class Camera:
    """The point of the scene in the middle of the picture, and how much it is enlarged."""

    centre: complex = 0j
    zoom: float = 1.0


def to_svg(picture: Picture, camera: Camera | None = None) -> str:
    """Return the picture's maps side by side. Users' text is escaped."""
    camera = camera or Camera()
    scene = picture.scene
    points = (scene.points - camera.centre) * camera.zoom + complex(WIDTH, HEIGHT) / 2
    radii = picture.radii * camera.zoom**scene.disc_growth
    is_in_view = _in_frame(points, radii)
    ties, arrowheads = _ties(scene, points, radii, is_in_view, camera.zoom)
    names = "".join(_names(picture, points, radii, arrowheads, camera.zoom))
    panels = []
    legend_height = 0
    for number, paint in enumerate(picture.paints):
        legend, height = _legend(paint, " ".join(filter(None, [paint.note, *picture.captions, picture.footnote])))
        legend_height = max(legend_height, height)
        discs = "".join(_discs(picture, paint, points, radii, is_in_view))
        panels.append(
            f'<g transform="translate({MARGIN + number * (WIDTH + 2 * MARGIN)} {MARGIN})">'
            f'<text y="12" font-size="14" font-weight="bold">{_escaped(paint.title)}</text>'
            f'<svg y="{TITLE_HEIGHT}" width="{WIDTH}" height="{HEIGHT}">{ties}{discs}{names}</svg>'
            f'<g transform="translate(0 {TITLE_HEIGHT + HEIGHT + 8})">{legend}</g></g>'
        )
    width = len(panels) * (WIDTH + 2 * MARGIN)
    height = TITLE_HEIGHT + HEIGHT + legend_height + 2 * MARGIN
    about = _escaped("; ".join(paint.title for paint in picture.paints))
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" viewBox="0 0 {width} {height}" '
        f'role="img" aria-label="{about}" font-family="Helvetica, Arial, sans-serif" font-size="10.5" fill="{INK}">'
        f'<rect width="{width}" height="{height}" fill="#fff"/>{"".join(panels)}</svg>'
    )


def saved_map(picture: Picture, index: int, camera: Camera) -> tuple[str, str]:
    """Return a telling file name, without its ending, and the SVG of one of the picture's maps."""
    paint = picture.paints[min(index, len(picture.paints) - 1)]
    name = picture_stem(picture.scene.network.name, paint.title)
    return name, to_svg(replace(picture, paints=(paint,)), camera)


def _escaped(text: str) -> str:
    return escape(_NOT_XML.sub(" ", text))


def _coordinates(point: complex) -> str:
    return f"{point.real:.1f} {point.imag:.1f}"


def _in_frame(points: Points, margin: Vector | float) -> Mask:
    offsets = points - complex(WIDTH, HEIGHT) / 2
    return (np.abs(offsets.real) < WIDTH / 2 + margin) & (np.abs(offsets.imag) < HEIGHT / 2 + margin)


def _ties(scene: Scene, points: Points, radii: Vector, is_in_view: Mask, zoom: float) -> tuple[str, Points]:
    """Return the lines with their arrowheads, and where the middle of each arrowhead is."""
    drawn = np.flatnonzero(is_in_view[scene.sources] | is_in_view[scene.targets])[: scene.drawn_ties]
    sources = scene.sources[drawn]
    targets = scene.targets[drawn]
    # Each line is an element of its own, so that the picture darkens where they cross.
    lines = "".join(
        f'<path d="M{_coordinates(a)}L{_coordinates(b)}"/>'
        for a, b in zip(points[sources], points[targets], strict=True)
    )
    width = scene.tie_width * zoom ** (0 if scene.is_crowd else 0.5)
    svg = f'<g stroke="{TIE}" stroke-opacity="{scene.tie_opacity:.2f}" stroke-width="{width:.2f}">{lines}</g>'
    if not scene.has_arrowheads:
        return svg, np.empty(0, complex)
    is_mutual = scene.mutual[drawn]
    starts = np.concatenate([sources, targets[is_mutual]])
    ends = np.concatenate([targets, sources[is_mutual]])
    directions = np.exp(1j * np.angle(points[ends] - points[starts]))
    tips = points[ends] - directions * radii[ends]
    shafts = directions * scene.arrowhead_length * zoom**0.5
    heads = "".join(
        f"M{_coordinates(tip)}L{_coordinates(tip - shaft * (1 + 0.33j))}L{_coordinates(tip - shaft * (1 - 0.33j))}Z"
        for tip, shaft in zip(tips, shafts, strict=True)
    )
    return f'{svg}<path d="{heads}" fill="{TIE}"/>', tips - shafts / 2


def _discs(picture: Picture, paint: Paint, points: Points, radii: Vector, is_in_view: Mask) -> Iterator[str]:
    """Yield the discs, smallest first so that hubs lie on top. Outside firms are squares within their circles."""
    is_outside = picture.scene.buys_nothing
    colours = paint.colours()
    smallest_first = np.argsort(radii, kind="stable")
    yield '<g stroke-width="0.5" stroke-opacity="0.6">'
    for client in smallest_first[is_in_view[smallest_first]].tolist():
        point = points[client]
        radius = radii[client]
        style = f'fill="{colours[client]}"'
        if radius > 2:
            style += f' stroke="{INK}"'
        if picture.lit is not None and not picture.lit[client]:
            style += ' opacity="0.15"'
        if is_outside[client]:
            half = radius / np.sqrt(2)
            corner = f'x="{point.real - half:.1f}" y="{point.imag - half:.1f}"'
            yield f'<rect {corner} width="{2 * half:.1f}" height="{2 * half:.1f}" {style}/>'
        else:
            yield f'<circle cx="{point.real:.1f}" cy="{point.imag:.1f}" r="{radius:.2f}" {style}/>'
    yield "</g>"


def _names(picture: Picture, points: Points, radii: Vector, arrowheads: Points, zoom: float) -> Iterator[str]:
    """Yield the names that fit in the frame, with their leader lines."""
    scene = picture.scene
    order = picture.most_central_first()
    order = order[_in_frame(points[order], 0)]
    if picture.lit is not None:  # what a filter has made faint may be written over
        order = order[picture.lit[order]]
    labels = scene.network.labels[scene.shown[order]]
    head_radius = scene.arrowhead_length * zoom**0.5 / 2.5
    for name in place_names(labels, scene.name_sides[order], points[order], radii[order], arrowheads, head_radius):
        if name.leader:
            dots = f'stroke="{INK}" stroke-width="0.9" stroke-dasharray="0.1 2.4" stroke-linecap="round"'
            yield f'<path d="M{_coordinates(name.leader[0])}L{_coordinates(name.leader[1])}" {dots}/>'
        place = f'x="{name.centre.real:.1f}" y="{name.centre.imag + 3.6:.1f}" text-anchor="middle"'
        halo = 'stroke="#fff" stroke-width="2.5" stroke-linejoin="round" paint-order="stroke"'
        yield f"<text {place} {halo}>{_escaped(name.text)}</text>"


def _legend(paint: Paint, caption: str) -> tuple[str, int]:
    """Return the legend with the caption under it, and their height."""
    parts = []
    if paint.gradient:
        colours = shades(tuple(colour for _, colour in paint.legend), WIDTH // 6)
        for step, colour in enumerate(colours):
            parts.append(f'<rect x="{6 * step}" width="{WIDTH - 6 * step}" height="8" fill="{colour}"/>')
        last = len(paint.legend) - 1
        for step, (label, _) in enumerate(paint.legend):
            anchor = {0: "start", last: "end"}.get(step, "middle")
            parts.append(f'<text x="{WIDTH * step / last:.0f}" y="21" text-anchor="{anchor}">{_escaped(label)}</text>')
        baseline = 21
    else:
        left = 0.0
        baseline = 9
        for label, colour in paint.legend:
            width = 26 + LETTER_WIDTH * len(label)
            if left + width > WIDTH:
                left = 0
                baseline += LINE_HEIGHT
            parts.append(f'<circle cx="{left + 5:.0f}" cy="{baseline - 4}" r="5" fill="{colour}"/>')
            parts.append(f'<text x="{left + 14:.0f}" y="{baseline}">{_escaped(label)}</text>')
            left += width
    for line in wrap(caption, 112):
        baseline += LINE_HEIGHT
        parts.append(f'<text y="{baseline}" font-size="9.5" fill="#5b616b">{_escaped(line)}</text>')
    return "".join(parts), baseline + 8
