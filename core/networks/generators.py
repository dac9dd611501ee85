"""Seeded random networks. Every tie runs from the older client to the newer one.

Shared links name a recipe and not its ties, so a given recipe must keep giving the same network.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from .. import checks, progress
from ..arrays import Indices
from ..errors import InputError
from ..limits import LOCAL, Limits
from .network import Network, bare_clients, numbered_ids, tie_matrix

KINDS = {
    "attachment": "Preferential attachment",
    "tree": "Poisson tree",
    "star": "Star",
    "small-world": "Small world",
    "random": "Random",
    "communities": "Communities",
}
TREE_ATTEMPTS = 20_000

Pairs = tuple[Indices, Indices]


@dataclass(frozen=True)
class Recipe:
    """A kind of network and its shape. Each kind reads only the fields in SHAPE_FIELDS."""

    kind: str = "attachment"
    size: int = 500
    seed: int = 0
    links: int = 2
    exponent: float = 3.0
    children: float = 3.0
    mixing: float = 0.1
    groups: int = 4

    def __post_init__(self) -> None:
        checks.choice("The kind of network", self.kind, KINDS)
        checks.whole("The number of clients", self.size, 1)
        checks.whole("The seed", self.seed, 0)
        checks.whole("Ties per client", self.links, 1, 50)
        checks.number("The exponent (γ)", self.exponent, 2, 100)
        checks.positive("Children per client (λ)", self.children, 1000)
        checks.number("The share of far ties", self.mixing, 0, 1)
        checks.whole("The number of communities", self.groups, 1, 1000)

    def check(self, limits: Limits) -> None:
        limits.check("generated", self.size, f"You asked for {self.size:,} clients", "Ask for fewer")
        links = self.links if "links" in SHAPE_FIELDS[self.kind] else 1
        limits.check_size(self.size, self.size * links, "This network would have")


def generate(recipe: Recipe, limits: Limits = LOCAL) -> Network:
    """The recipe's network, which is also its first draw."""
    recipe.check(limits)
    clients = bare_clients(numbered_ids(recipe.size))
    if recipe.kind == "communities":
        clients["community"] = [f"Community {index % recipe.groups + 1}" for index in range(recipe.size)]
    return Network(clients, draw_ties(recipe), f"{KINDS[recipe.kind]} (generated, seed {recipe.seed})")


def draw_ties(recipe: Recipe, draw: int = 0) -> sparse.csr_array:
    """The unweighted ties of one of the recipe's independent draws."""
    one, other = _BUILDERS[recipe.kind](recipe, np.random.default_rng([recipe.seed, draw]))
    distinct = one != other
    ties = tie_matrix(recipe.size, np.minimum(one, other)[distinct], np.maximum(one, other)[distinct])
    ties.data[:] = 1
    return ties


def _attachment(recipe: Recipe, rng: np.random.Generator) -> Pairs:
    """Each newcomer ties to m older clients, with chance proportional to degree + (γ − 3)m.

    A client's weight is the ties that it has attracted plus (γ − 2)m. So a pick is either a copy of an earlier
    pick or a uniform client, and takes constant time. The first m clients count as having made m ties.
    """
    links = min(recipe.links, recipe.size - 1)
    appeal = (recipe.exponent - 2) * links
    picks = list(range(links))
    uniforms: list[float] = []
    for newcomer in range(links + 1, recipe.size):
        chosen: dict[int, None] = {}
        while len(chosen) < links:
            if not uniforms:
                uniforms = rng.random(1024).tolist()
            spot = uniforms.pop() * (len(picks) + appeal * newcomer)
            older = picks[int(spot)] if spot < len(picks) else int((spot - len(picks)) / appeal)
            chosen[min(older, newcomer - 1)] = None
        picks += chosen
    return np.array(picks, int), np.repeat(np.arange(links, recipe.size), links)


def _tree(recipe: Recipe, rng: np.random.Generator) -> Pairs:
    """Breadth first with Poisson(λ) children, cut at the size, and drawn again if it dies out."""
    parents = np.arange(recipe.size - 1)
    for _ in range(TREE_ATTEMPTS):
        progress.check_time()
        children = np.empty(0, int)
        while np.all(np.cumsum(children) > parents[: len(children)]):  # somebody is still waiting for a turn
            if children.sum() >= len(parents):
                return np.searchsorted(np.cumsum(children), parents, side="right"), parents + 1
            more = min(max(16, len(children)), len(parents) - len(children))
            children = np.concatenate([children, rng.poisson(recipe.children, more)])
    raise InputError(
        f"With {recipe.children:g} children per client (λ), the tree dies out before it has {recipe.size:,} clients. "
        "Set λ to 1 or more."
    )


def _star(recipe: Recipe, _: np.random.Generator) -> Pairs:
    return np.zeros(recipe.size, int), np.arange(recipe.size)


def _small_world(recipe: Recipe, rng: np.random.Generator) -> Pairs:
    """Watts and Strogatz: a ring of near neighbours, with a share of the ties sent anywhere."""
    one = np.repeat(np.arange(recipe.size), recipe.links)
    near = (one + np.tile(np.arange(1, recipe.links + 1), recipe.size)) % recipe.size
    return one, _sent_far(near, recipe, rng)


def _random(recipe: Recipe, rng: np.random.Generator) -> Pairs:
    one, other = rng.integers(recipe.size, size=(2, recipe.size * recipe.links))
    return one, other


def _communities(recipe: Recipe, rng: np.random.Generator) -> Pairs:
    """Client i belongs to community i mod k, and ties stay inside it but for a share sent anywhere."""
    one = np.repeat(np.arange(recipe.size), recipe.links)
    group = one % recipe.groups
    members = (recipe.size - group - 1) // recipe.groups + 1
    return one, _sent_far(group + recipe.groups * rng.integers(members), recipe, rng)


def _sent_far(ends: Indices, recipe: Recipe, rng: np.random.Generator) -> Indices:
    return np.where(rng.random(len(ends)) < recipe.mixing, rng.integers(recipe.size, size=len(ends)), ends)


_BUILDERS: dict[str, Callable[[Recipe, np.random.Generator], Pairs]] = {
    "attachment": _attachment,
    "tree": _tree,
    "star": _star,
    "small-world": _small_world,
    "random": _random,
    "communities": _communities,
}
SHAPE_FIELDS = {
    "attachment": ("links", "exponent"),
    "tree": ("children",),
    "star": (),
    "small-world": ("links", "mixing"),
    "random": ("links",),
    "communities": ("links", "mixing", "groups"),
}
