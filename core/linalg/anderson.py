"""Anderson acceleration of a fixed-point iteration."""

from collections import deque

import numpy as np

from ..base.arrays import Vector

MEMORY = 8


class Anderson:
    """An accelerator that extrapolates from the last few rounds.

    It forgets them when the residual grows, as it does across a kink.
    """

    def __init__(self) -> None:
        self.last: tuple[Vector, Vector] | None = None
        self.changes: deque[tuple[Vector, Vector]] = deque(maxlen=MEMORY)

    def following(self, point: Vector, image: Vector) -> Vector:
        """Return the next iterate, given a point and its image under the map."""
        residual = image - point
        last = self.last
        self.last = image, residual
        if last is None:
            return image
        last_image, last_residual = last
        if residual @ residual > 4 * last_residual @ last_residual:
            self.changes.clear()
            return image
        self.changes.append((image - last_image, residual - last_residual))
        images = np.array([change for change, _ in self.changes])
        residuals = np.array([change for _, change in self.changes])
        gram = residuals @ residuals.T
        damping = 1e-12 * gram.trace() + 1e-10 * residual @ residual + 1e-300
        weights = np.linalg.solve(gram + damping * np.eye(len(gram)), residuals @ residual)
        return image - weights @ images
