"""The examples: generated ones, real networks that networkx ships, and a host's demos."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

from ...networks.network import Network
from ...readers import read
from .subscriptions import TITLE as SUBSCRIPTIONS
from .subscriptions import subscriptions
from .supply_chain import supply_chain, supply_chain_with_figures, vendor_book


@dataclass(frozen=True)
class Example:
    """A built-in network, with its title and description.

    `settings` are applied when it is chosen in the app, on top of a new book's if it starts as one.
    """

    title: str
    about: str
    build: Callable[[], Network]
    settings: Mapping[str, object] = field(default_factory=dict)
    starts_as_a_new_book: bool = False


@dataclass(frozen=True)
class Demo:
    """A host's own example: a network without its customer list's rows, and every setting that it starts with."""

    network: Network
    values: Mapping[str, Any]


def _from_networkx(function: str, title: str, about: str) -> Example:
    def build() -> Network:
        import networkx

        return replace(read(getattr(networkx, function)()).network, name=title, notes=())

    return Example(title, about, build)


HOME = "supply-chain"
BOOK = "subscriptions"
EXAMPLES = {
    HOME: Example(
        "Supply chain (generated)",
        "150 invented firms. Each supplier's security protects the firms that depend on it.",
        supply_chain,
    ),
    BOOK: Example(
        SUBSCRIPTIONS,
        "200 invented customers of a security vendor. Most depend on an IT partner that is a customer too.",
        subscriptions,
        {"calibrate": True, "unit": "seats"},
        starts_as_a_new_book=True,
    ),
    "vendor-book": Example(
        "Supply chain with outside firms (generated)",
        "a security vendor's invented customers, with the seats that each buys and the suppliers that it depends on.",
        vendor_book,
        {"calibrate": True, "unit_cost": 12.0, "unit": "seats"},
    ),
    "supply-chain-today": Example(
        "Supply chain with today's prices (generated)",
        "150 invented firms, with the price a seat that each pays today and the seats that it buys.",
        supply_chain_with_figures,
        {"calibrate": True, "unit_cost": 18.0, "unit": "seats"},
    ),
    "karate": _from_networkx(
        "karate_club_graph", "Karate club", "34 members of a university club, observed by Zachary (1977)."
    ),
    "florentine": _from_networkx(
        "florentine_families_graph",
        "Florentine families",
        "Marriages among 15 Renaissance families, as published by Breiger and Pattison (1986).",
    ),
    "southern-women": _from_networkx(
        "davis_southern_women_graph",
        "Southern women",
        "18 women and the 14 events that they attended, from Davis, Gardner and Gardner (1941).",
    ),
    "les-miserables": _from_networkx(
        "les_miserables_graph", "Les Misérables", "77 characters who share chapters, compiled by Knuth (1993)."
    ),
}


# By their names in links, in their order. A server fills this before its first visitor.
DEMOS: dict[str, Demo] = {}


def first_example(*, needs_a_book: bool = False) -> str:
    """Return the name of the example that a visitor starts on: the first demo that suits, or else a built-in one."""
    suitable = (name for name, demo in DEMOS.items() if demo.values["calibrate"] or not needs_a_book)
    return next(suitable, BOOK if needs_a_book else HOME)


def example_network(name: str) -> Network:
    """Return the network of the example or the demo with this name."""
    return DEMOS[name].network if name in DEMOS else _built(name)


@cache
def _built(name: str) -> Network:
    """Each is built once: all are small, and a network cannot be changed."""
    return EXAMPLES[name].build()
