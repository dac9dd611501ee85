"""Seeded random networks. Every tie runs from the older client to the newer one.

Shared links name a recipe and not its ties, so a given recipe must keep giving the same network.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from ..base import progress
from ..base.arrays import Indices
from ..base.declaration import SEEDS, ValidatedSettings, setting
from ..base.errors import InputError
from ..base.limits import LOCAL, Limits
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
class Recipe(ValidatedSettings):
    """A kind of network and its shape. Each kind reads only the fields in SHAPE_FIELDS."""

    kind: str = setting("attachment", "Kind of network", options=KINDS, flag="--generate", empty="none")
    size: int = setting(500, "Clients", low=1, offered_range=(1, 2_000_000), limit="generated", step=50)
    seed: int = setting(0, "Seed", "The same seed always gives the same network.", low=0, offered_range=SEEDS)
    links: int = setting(
        2, "Ties per client (m)", "How many ties each client makes.", low=1, high=50, offered_range=(1, 20)
    )
    exponent: float = setting(
        3.0, "Exponent (γ)", "For attachment: lower values give larger hubs.", low=2, high=100, offered_range=(2, 6)
    )
    children: float = setting(
        3.0,
        "Children per client (λ)",
        "In a tree, on average.",
        positive=True,
        high=1000,
        offered_range=(1, 20),
        step=0.5,
    )
    mixing: float = setting(
        0.1,
        "Share of far ties",
        "In small worlds and communities, ties that may go anywhere.",
        low=0,
        high=1,
        step=0.05,
    )
    groups: int = setting(4, "Communities", low=1, high=1000, offered_range=(1, 50))

    def check(self, limits: Limits) -> None:
        """Refuse a network that would be past the limits."""
        limits.check("generated", self.size, f"You asked for {self.size:,} clients", "Ask for fewer")
        links = self.links if "links" in SHAPE_FIELDS[self.kind] else 1
        limits.check_size(self.size, self.size * links, "This network would have")


def generate(recipe: Recipe, limits: Limits = LOCAL) -> Network:
    """Return the recipe's network, which is also its first draw."""
    recipe.check(limits)
    clients = bare_clients(numbered_ids(recipe.size))
    if recipe.kind == "communities":
        clients["community"] = [f"Community {index % recipe.groups + 1}" for index in range(recipe.size)]
    return Network(clients, draw_ties(recipe), f"{KINDS[recipe.kind]} (generated, seed {recipe.seed})")


def draw_ties(recipe: Recipe, draw: int = 0) -> sparse.csr_array:
    """Return the unweighted ties of one of the recipe's independent draws."""
    one, other = _BUILDERS[recipe.kind](recipe, np.random.default_rng([recipe.seed, draw]))
    distinct = one != other
    ties = tie_matrix(recipe.size, np.minimum(one, other)[distinct], np.maximum(one, other)[distinct])
    ties.data[:] = 1
    return ties


def _attachment(recipe: Recipe, rng: np.random.Generator) -> Pairs:
    """Tie each newcomer to m older clients, with chance proportional to degree + (γ − 3)m.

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
    """Grow a tree breadth first with Poisson(λ) children, cut at the size, and draw again if it dies out."""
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
    """Draw a ring of near neighbours, with a share of the ties rewired at random (Watts and Strogatz)."""
    one = np.repeat(np.arange(recipe.size), recipe.links)
    near = (one + np.tile(np.arange(1, recipe.links + 1), recipe.size)) % recipe.size
    return one, _rewire(near, recipe, rng)


def _random(recipe: Recipe, rng: np.random.Generator) -> Pairs:
    one, other = rng.integers(recipe.size, size=(2, recipe.size * recipe.links))
    return one, other


def _communities(recipe: Recipe, rng: np.random.Generator) -> Pairs:
    """Draw ties within communities, but for a share rewired at random. Client i is in community i mod k."""
    one = np.repeat(np.arange(recipe.size), recipe.links)
    group = one % recipe.groups
    members = (recipe.size - group - 1) // recipe.groups + 1
    return one, _rewire(group + recipe.groups * rng.integers(members), recipe, rng)


def _rewire(ends: Indices, recipe: Recipe, rng: np.random.Generator) -> Indices:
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
