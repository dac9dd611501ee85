"""Fit a layout into a map's frame, with room for every disc and for some names. Lengths are pixels of that frame."""

import numpy as np
from scipy.spatial import KDTree

from ...base.arrays import Indices, Vector
from ...networks.positions import HEIGHT, WIDTH, Points

MAX_STRETCH = 1.9
MAX_SPACED_CLIENTS = 2_000
NAME_HEIGHT = 13
GAP = 1.5
ROUNDS = 300


def disc_radii(values: Vector) -> Vector:
    """Return radii whose areas follow the values, so that a narrow range of values gives a narrow range of sizes.

    No disc is smaller than a share of the largest. The more clients there are, the more of the frame they cover.
    """
    order_of_size = np.log10(len(values))
    covered = np.interp(order_of_size, [1.7, 2.5, 3, 5], [0.07, 0.11, 0.16, 0.36])
    widest_ratio = np.interp(order_of_size, [1.7, 2.5, 3.3, 5], [2.2, 3.4, 4, 9])
    positive = np.nan_to_num(values).clip(0)
    shares = positive / positive.max() if positive.any() else np.ones(len(values))
    areas = np.maximum(shares, widest_ratio**-2)
    largest = np.sqrt(covered * WIDTH * HEIGHT / (np.pi * areas.sum()))
    return min(largest, 17) * np.sqrt(areas)


def without_overlap(points: Points, radii: Vector, least_share: float = 0) -> Vector:
    """Shrink all radii alike until no disc covers another, but not below a share. A crowd is left as it is."""
    if len(points) > MAX_SPACED_CLIENTS:
        return radii
    one, other = _near_pairs(points, 2.1 * radii.max())
    room = np.abs(points[one] - points[other]) / (radii[one] + radii[other])
    return radii * np.clip(0.97 * room.min(initial=np.inf), least_share, 1)


def stretched(points: Points, margin: float) -> Points:
    """Centre the points on 0, and stretch them to the frame as far as that does not deform them too much."""
    across = points.real - (points.real.max() + points.real.min()) / 2
    down = points.imag - (points.imag.max() + points.imag.min()) / 2
    to_width = (WIDTH - 2 * margin) / max(float(np.ptp(across)), 1)
    to_height = (HEIGHT - 2 * margin) / max(float(np.ptp(down)), 1)
    scales = np.minimum([to_width, to_height], MAX_STRETCH * min(to_width, to_height))
    return across * scales[0] + 1j * down * scales[1]


def spaced(points: Points, radii: Vector, name_widths: Vector, name_sides: Indices) -> Points:
    """Push clients apart until no disc or name touches another, and keep them in the frame.

    A client with a side of 1 has its name below it, and one with −1 above. Discs and names are all level capsules:
    a disc is one with no straight part.
    """
    size = len(points)
    if size > MAX_SPACED_CLIENTS:
        return points
    named = np.flatnonzero(name_sides)
    owner = np.concatenate([np.arange(size), named])
    offset = np.concatenate([np.zeros(size), 1j * name_sides[named] * (radii[named] + 2 + NAME_HEIGHT / 2)])
    thickness = np.concatenate([radii, np.full(len(named), NAME_HEIGHT / 2)]) + GAP * min(
        1, float(np.median(radii)) / 5
    )
    half_length = np.concatenate([np.zeros(size), (name_widths[named] / 2 - 2).clip(0)])
    # A hub keeps its place, and the discs under its name give way.
    mobility = np.where(name_sides[owner], 0.01, 1.0)
    is_earlier = np.arange(size, len(owner))[:, None] > np.arange(len(owner))
    name, beside_name = np.nonzero(is_earlier & (named[:, None] != owner))
    rng = np.random.default_rng(0)
    for turn in range(2 * ROUNDS):
        if turn < ROUNDS:  # if that leaves a jam, it may spread, and the whole is then scaled down
            points = points + _into_frame(points[owner] + offset, half_length, thickness, owner)
        points = points + 0.003 * np.exp(2j * np.pi * rng.random(size))  # two at one place could not push each other
        centres = points[owner] + offset
        one, other = _near_pairs(points, 2 * thickness[:size].max())
        one = np.concatenate([one, size + name])
        other = np.concatenate([other, beside_name])
        apart = centres[one] - centres[other]
        between_ends = (np.abs(apart.real) - half_length[one] - half_length[other]).clip(0)
        apart = np.sign(apart.real) * between_ends + 1j * apart.imag
        overlap = (thickness[one] + thickness[other] - np.abs(apart)).clip(0)
        if overlap.max(initial=0) < 0.2:
            break
        push = 1.2 * overlap * apart / (np.abs(apart) + 1e-9) / (mobility[one] + mobility[other])
        moves = np.zeros(size, complex)
        np.add.at(moves, owner[one], push * mobility[one])
        np.add.at(moves, owner[other], -push * mobility[other])
        points = points + moves / np.maximum(np.abs(moves) / thickness[:size], 1)
    fits_across = (WIDTH / 2 - radii) / (np.abs(points.real) + 1e-9)
    fits_down = (HEIGHT / 2 - radii) / (np.abs(points.imag) + 1e-9)
    return points * min(1, fits_across.min(), fits_down.min())


def _into_frame(centres: Points, half_length: Vector, thickness: Vector, owner: Indices) -> Points:
    """Return the move that brings each client's capsules inside."""
    beyond_side = (np.abs(centres.real) + half_length + thickness - WIDTH / 2).clip(0)
    beyond_end = (np.abs(centres.imag) + thickness - HEIGHT / 2).clip(0)
    moves = np.zeros(owner.max() + 1, complex)
    np.add.at(moves, owner, -np.sign(centres.real) * beyond_side - 1j * np.sign(centres.imag) * beyond_end)
    return moves


def _near_pairs(points: Points, distance: float) -> tuple[Indices, Indices]:
    pairs = KDTree(np.column_stack([points.real, points.imag])).query_pairs(distance, output_type="ndarray")
    return pairs[:, 0], pairs[:, 1]
