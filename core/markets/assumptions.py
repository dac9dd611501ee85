"""What the user assumes about clients and costs."""

from dataclasses import dataclass

from .. import checks
from ..errors import InputError

WEIGHTS = ("share", "raw")


@dataclass(frozen=True)
class Assumptions:
    """The defaults are the paper's.

    `alpha` and `beta` serve the clients that have none of their own. A `load` overrides the strength. With
    `calibrate`, today's prices and usage, `elasticity` and `peer_share` take the place of all three.
    """

    alpha: float = 2.0
    beta: float = 2.0
    cost: float = 0.5
    weights: str = "share"
    strength: float = 1.0
    load: float | None = None
    calibrate: bool = False
    elasticity: float = 1.2
    peer_share: float = 0.2
    currency: str = ""
    unit: str = ""

    def __post_init__(self) -> None:
        checks.number("Base demand (α)", self.alpha)
        checks.positive("Saturation (β)", self.beta)
        checks.number("Unit cost (c)", self.cost, 0)
        checks.choice("Weights", self.weights, WEIGHTS)
        checks.number("Strength", self.strength, 0)
        if self.load is not None:
            checks.number("Load", self.load, 0)
        checks.positive("Price elasticity (ε)", self.elasticity, 1000)
        checks.number("Peer share", self.peer_share, 0, 1)
        if self.calibrate and self.strength != 1:
            raise InputError("A calibrated market takes its strength from the peer share. Set that instead.")
