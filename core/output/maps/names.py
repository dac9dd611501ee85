"""Where a still picture writes names. core/output/view/map/names.js does the same on screen."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from ...base.arrays import Indices, Vector
from ...networks.positions import HEIGHT, WIDTH, Points
from .framing import NAME_HEIGHT

MAX_ALL_NAMED = 60
MAX_LETTERS = 24
LETTER_WIDTH = 5.7
# Among many clients, so many of the first are named even if no room was left for it.
WITH_LEADERS = 4
# How far a name may stand from its disc. From LEADER_FROM on, a dotted line leads to it.
REACHES = (0, 4, 9, 16, 26, 40, 60, 85, 115, 150, 190, 240)
LEADER_FROM = 9
# Among many clients, a long leader is a last resort: it is used only until there are so many names.
MIN_NAMES = 3
SHORT_REACHES = 5
_SHAPE = 1
_NAME = 2


@dataclass(frozen=True)
class Name:
    """A name placed around `centre`, with a line from `leader[0]` to `leader[1]` if it is far from its disc."""

    text: str
    centre: complex
    leader: tuple[complex, complex] | None


def short_name(label: str) -> str:
    """Return the label as a map writes it."""
    label = " ".join(label[: 4 * MAX_LETTERS].split())
    return label if len(label) <= MAX_LETTERS else f"{label[: MAX_LETTERS - 1].rstrip()}…"


def name_width(label: str) -> float:
    """Return a generous width in pixels. Capitals and the letters of Asian scripts are wider."""
    text = short_name(label)
    extra = sum(0.8 if letter > "\u2e80" else 0.25 * letter.isupper() for letter in text)
    return LETTER_WIDTH * (max(len(text), 1) + extra)


def place_names(
    labels: Sequence[str], sides: Indices, points: Points, radii: Vector, arrowheads: Points, head_radius: float
) -> list[Name]:
    """Return names for the first clients, where they hide no disc, arrowhead or other name.

    Positions are from the frame's top left corner, and clients come in order of importance.
    """
    taken = np.zeros((HEIGHT, WIDTH), np.int8)
    _mark_discs(taken, points, radii)
    _mark_discs(taken, arrowheads, np.full(len(arrowheads), head_radius))
    is_few = len(points) <= MAX_ALL_NAMED
    names: list[Name] = []
    most_central = range(len(points) if is_few else WITH_LEADERS)
    for rank in dict.fromkeys([*np.flatnonzero(sides), *most_central]):
        half = complex(name_width(labels[rank]), NAME_HEIGHT - 2) / 2
        reaches = REACHES if is_few or len(names) < MIN_NAMES else REACHES[:SHORT_REACHES]
        for direction, reach in _directions(int(sides[rank]) or 1, reaches):
            rim = points[rank] + direction * radii[rank]
            tip = rim + direction * (reach + 2)
            across, down = np.clip([2 * direction.real, 2 * direction.imag], -1, 1)
            centre = tip + complex(across * half.real, down * half.imag)
            leader = (rim, tip) if reach >= LEADER_FROM else None
            if _take(taken, centre - half, centre + half, leader):
                names.append(Name(short_name(labels[rank]), centre, leader))
                break
    return names


def _directions(side: int, reaches: Sequence[int]) -> Iterator[tuple[complex, int]]:
    """Yield the nearest places first, and of those the side that has room, then its opposite, then the rest."""
    for reach in reaches:
        for sixteenth in (0, 8, 4, 12, 2, 14, 6, 10, 1, 15, 7, 9, 3, 13, 5, 11):
            yield 1j * side * np.exp(2j * np.pi * sixteenth / 16), reach


def _take(taken: np.ndarray, top_left: complex, bottom_right: complex, leader: tuple[complex, complex] | None) -> bool:
    """Take a box if all of it is free and its leader crosses no name, and return whether it was taken."""
    if top_left.real < 0 or top_left.imag < 0 or bottom_right.real > WIDTH or bottom_right.imag > HEIGHT:
        return False
    box = taken[round(top_left.imag) : round(bottom_right.imag), round(top_left.real) : round(bottom_right.real)]
    if box.any():
        return False
    if leader:
        trail = np.linspace(*leader, int(abs(leader[1] - leader[0])))
        cells = trail.imag.astype(int).clip(0, HEIGHT - 1), trail.real.astype(int).clip(0, WIDTH - 1)
        if (taken[cells] == _NAME).any():
            return False
        taken[cells] = _SHAPE
    box[:] = _NAME
    return True


def _mark_discs(taken: np.ndarray, points: Points, radii: Vector) -> None:
    whole_radii = np.round(radii).astype(int)
    for radius in np.unique(whole_radii):
        down, across = np.mgrid[-radius : radius + 1, -radius : radius + 1]
        inside = down**2 + across**2 <= radius**2
        centres = points[whole_radii == radius, None]
        rows = (centres.imag + down[inside]).astype(int).clip(0, HEIGHT - 1)
        columns = (centres.real + across[inside]).astype(int).clip(0, WIDTH - 1)
        taken[rows, columns] = _SHAPE
