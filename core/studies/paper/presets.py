"""The paper's settings. It writes β for three things and contradicts itself, so there are two presets."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from ...base import checks, words
from ...base.errors import InputError
from ...markets.assumptions import Assumptions
from ...networks.generators import Recipe
from ..competition.structure import DYNAMICS, MAX_ROUNDS

READINGS = {"consistent": "Consistent", "printed": "As printed"}
MAX_PANELS = 4


@dataclass(frozen=True)
class Setup:
    """The settings behind the paper's figures.

    None means, for `exponent`, the panel's own β; for `tree_beta`, clients/20; for a price, the best one.
    """

    size: int = 500
    draws: int = 50
    seed: int = 0
    alpha: float = 2.0
    cost: float = 0.5
    links: int = 2
    betas: tuple[float, ...] = (3, 2.5, 2)
    exponent: float | None = 3.0
    lambdas: tuple[float, ...] = (1, 3, 5)
    tree_beta: float | None = 2.0
    duopoly_betas: tuple[float, ...] = (3, 2.5, 2)
    dynamics: str = "best-reply"
    rounds: int = 3
    small_size: int = 50
    small_beta: float = 3.0
    small_lambda: float = 3.0
    mu: float = 0.0
    price: float | None = None
    tree_price: float | None = None
    spread: float = 0.15
    bounds: bool = True

    def __post_init__(self) -> None:
        checks.whole("The number of clients", self.size, 4)
        checks.whole("The number of clients in the small plots", self.small_size, 4, 500)
        checks.whole("The number of rounds", self.rounds, 1, MAX_ROUNDS)
        checks.choice("The way of replying", self.dynamics, DYNAMICS)
        checks.number("μ", self.mu, 0, 1)
        checks.number("The spread of the two prices", self.spread, 0, 1)

    def attachment(self, beta: float, size: int, *, exponent: float | None = None) -> tuple[Recipe, Assumptions]:
        """Return the recipe and assumptions for an attachment network.

        Where β is the exponent too, a β below 2, which no attachment rule has, leaves the exponent at 3.
        """
        exponent = exponent or self.exponent
        if not exponent:
            exponent = beta if beta >= 2 else Recipe.exponent
        return Recipe("attachment", size, self.seed, self.links, exponent), Assumptions(self.alpha, beta, self.cost)

    def tree(self, children: float, size: int) -> tuple[Recipe, Assumptions]:
        """Return the recipe and assumptions for a Poisson tree."""
        beta = size / 20 if self.tree_beta is None else self.tree_beta
        return Recipe("tree", size, self.seed, children=children), Assumptions(self.alpha, beta, self.cost)


PRESETS = {
    "consistent": Setup(),
    "printed": Setup(
        exponent=None, tree_beta=None, duopoly_betas=(1, 3, 5), dynamics="fictitious", price=1.0, tree_price=1.2
    ),
}
ABOUT = {
    "consistent": "β is saturation alone (3, 2.5 and 2, and 2 in trees), the exponent is 3, vendors reply to the last "
    "prices, and the single price is the best one.",
    "printed": "β is both saturation and the exponent, trees have β = clients/20, the duopoly has the captions' β of "
    "1, 3 and 5 with fictitious play, and the single prices are the printed 1 and 1.2.",
}


def from_settings(values: Mapping[str, Any]) -> Setup:
    """Return the chosen preset, with every `paper_` setting that is filled in on top."""
    changes: dict[str, Any] = {}
    for name, value in values.items():
        if name.startswith("paper_") and value not in (None, ""):
            field = name.removeprefix("paper_")
            changes[field] = numbers(value) if isinstance(getattr(Setup, field), tuple) else value
    return replace(PRESETS[values["reading"]], **changes)


def numbers(text: str) -> tuple[float, ...]:
    """Parse a list such as '3, 2.5, 2', and drop repeats."""
    try:
        values = tuple(float(part) for part in text.replace(",", " ").replace(";", " ").split())
    except ValueError:
        values = ()
    if not 1 <= len(values) <= MAX_PANELS:
        raise InputError(f"{words.quoted(text)} is not a list of 1 to {MAX_PANELS} numbers. Write it like 3, 2.5, 2.")
    return tuple(dict.fromkeys(values))
