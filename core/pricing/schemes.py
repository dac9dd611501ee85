"""Every pricing scheme, declared once. Options, controls, charts and comparisons all read this registry."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from ..markets.market import Market
from ..markets.rules.rulebook import Rulebook
from .blind import blind_prices
from .given import proposed_prices, todays_prices
from .individual import individual_prices
from .solution import Solution
from .uniform import uniform_prices


# These two schemes take a dozen modules, which are loaded only for a plan that needs them.
def _two_prices(rulebook: Rulebook, **settings: Any) -> Solution:
    from .two_price.plan import two_prices

    return two_prices(rulebook, **settings)


def _tier_prices(rulebook: Rulebook, **settings: Any) -> Solution:
    from .tiers.ladder import tier_prices

    return tier_prices(rulebook, **settings)


@dataclass(frozen=True)
class Scheme:
    """One way to set prices.

    Attributes:
        key: Its name in options, links and results.
        solve: Takes a `Rulebook` and, by name, the fields of `Request` that `settings` lists.
        subject: How a sentence about its profit begins. `{title}` stands for the plan's title.
        relative_title: Its title when it announces percentage changes.
        reason: Why any client pays its price. If empty, the reason is worked out for each client.
        given: The prices come from the client table, and are valued whether or not they obey the rules.
        tiered: A price list says which of the announced levels each client gets.
        one_level: Everybody is offered the same.
        by_group: It obeys the rule of one change a group.
        if_losing: Advice for when it earns less than the baseline.
        offered: Whether a market has what it needs.
    """

    key: str
    title: str
    colour: str
    about: str
    solve: Callable[..., Solution]
    subject: str = "{title} earn"
    settings: tuple[str, ...] = ()
    relative_title: str = ""
    reason: str = ""
    given: bool = False
    tiered: bool = False
    one_level: bool = False
    by_group: bool = False
    if_losing: str = ""
    offered: Callable[[Market], bool] = lambda _: True

    @property
    def takes_pair(self) -> bool:
        """Whether the user may give its low and high price."""
        return "low" in self.settings


UNIFORM = Scheme(
    "uniform",
    "One price",
    "#8a8f98",
    "Everybody is offered the same.",
    uniform_prices,
    subject="{title} for all earns",
    settings=("relative",),
    relative_title="One change",
    reason="The same offer for all",
    one_level=True,
)
BLIND = Scheme(
    "blind",
    "Network-blind",
    "#e69f00",
    "Each client's price follows its own demand and ignores the network.",
    blind_prices,
    subject="The network-blind plan earns",
    reason="Set by its own demand, blind to the network",
    by_group=True,
)
TWO_PRICE = Scheme(
    "two-price",
    "Two prices",
    "#cc79a7",
    "You set a low and a high offer, and Spillover chooses who gets which.",
    _two_prices,
    settings=("low", "high", "method", "seed", "relative"),
    relative_title="Two percentage changes",
    tiered=True,
    if_losing="Two tiers choose both prices for you.",
)
TIERS = Scheme(
    "tiers",
    "Tiers",
    "#009e73",
    "Spillover chooses a few offers, and who gets which.",
    _tier_prices,
    settings=("tiers", "relative"),
    relative_title="Percentage tiers",
    tiered=True,
)
INDIVIDUAL = Scheme(
    "individual",
    "Individual",
    "#2b83d0",
    "Every client gets its own price: the best for these assumptions and rules.",
    individual_prices,
    by_group=True,
    subject="The individual plan earns",
)
CURRENT = Scheme(
    "current",
    "Today's prices",
    "#8c6d31",
    "What the client table says that each client pays now.",
    todays_prices,
    reason="Today's price",
    given=True,
    offered=lambda market: market.todays_prices is not None,
)
PROPOSED = Scheme(
    "proposed",
    "Proposed prices",
    "#d55e00",
    "Your own list, from a column of the client table, valued as it is.",
    proposed_prices,
    subject="The proposed prices earn",
    reason="As proposed",
    given=True,
    offered=lambda market: "proposed" in market.network.roles,
)
SCHEMES = {scheme.key: scheme for scheme in (UNIFORM, BLIND, TWO_PRICE, TIERS, INDIVIDUAL, CURRENT, PROPOSED)}
TITLES = {key: scheme.title for key, scheme in SCHEMES.items()}
