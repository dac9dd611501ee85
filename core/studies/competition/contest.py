"""Play out competition in a market, and say what came of it."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
import pandas as pd

from ...base import words
from ...base.arrays import Indices, Vector, digest, read_only
from ...base.errors import ModelError, Remedy
from ...base.printing import Printable
from ...markets.market import Market
from ...markets.rules.draft import rules_in_force
from ...markets.rules.overload import require_priceable, weaker_network
from ...markets.rules.price_bounds import PriceBounds
from ...markets.rules.rulebook import Rulebook, apply_rules
from ...markets.rules.rules import NO_RULES, Rule, Rules
from ...pricing.two_price.plan import given_prices
from . import owners
from .locked_in import LockedIn
from .rounds import Game, Play, play
from .structure import MarketStructure
from .switching import Switching
from .under_rules import RuledLockedIn


@dataclass(frozen=True, eq=False, repr=False)
class Contest(Printable):
    """Competing vendors after their last round, from `compete`.

    Attributes:
        converged: Whether prices settled. If not, the figures are no equilibrium.
        status: "converged", "stopped" (after the rounds asked for), "cycle" or "unsettled".
        rounds: How many were played.
        vendors: Their names.
        profits: Each vendor's, in money.
        prices: What each client pays for a unit: its own vendor's price, or the vendors' mean if it can switch.
        usage: The units that each client buys from all vendors.
        notes: What a reader should know, such as rules that the model leaves out.

    Example:
        >>> contest = core.compete(core.generate("star", 4), "switching")
        >>> contest.converged, contest.profits.round(3).tolist()
        (True, [0.345, 0.345])
    """

    rulebook: Rulebook = field(repr=False)
    structure: MarketStructure
    vendors: tuple[str, ...]
    owner: Indices | None  # each client's vendor, or None if clients can switch
    play: Play = field(repr=False)
    sales: Vector = field(repr=False)
    notes: tuple[str, ...]

    @property
    def market(self) -> Market:
        """The market that the vendors compete in."""
        return self.rulebook.market

    @cached_property
    def digest(self) -> str:
        return digest(self.market.digest, self.structure, self.rulebook.rules)

    @property
    def status(self) -> str:
        """How play ended: converged, stopped (after the chosen rounds), cycle or unsettled."""
        return self.play.status

    @property
    def converged(self) -> bool:
        """Whether prices settled."""
        return self.status == "converged"

    @property
    def rounds(self) -> int:
        """The number of rounds that were played."""
        return self.play.rounds

    @property
    def profits(self) -> Vector:
        """Each vendor's profit after the last round."""
        return self.play.profits[-1]

    @property
    def prices(self) -> Vector:
        """What each client pays: its own vendor's price, or the mean of all vendors' if it can switch."""
        return self.play.prices.mean(axis=0) if self.owner is None else self.play.prices.sum(axis=0)

    @property
    def usage(self) -> Vector:
        """The units that each client buys from all vendors."""
        return self.sales.sum(axis=0)

    def table(self) -> pd.DataFrame:
        """Return a row a client: `client`, `vendor` if it is locked in, `price` and `usage`."""
        columns: dict[str, object] = {"client": self.market.network.ids.array}
        if self.owner is not None:
            columns["vendor"] = np.array(self.vendors)[self.owner]
        columns["price"] = self.prices
        columns["usage"] = self.usage
        return pd.DataFrame(columns)[self.rulebook.listed].reset_index(drop=True)

    def history(self) -> pd.DataFrame:
        """Return one row for each vendor in each round, from the opening prices in round 0."""
        rounds, vendors = np.indices(self.play.profits.shape).reshape(2, -1)
        figures = {"profit": self.play.profits.ravel(), "mean_price": self.play.mean_prices.ravel()}
        return pd.DataFrame({"round": rounds, "vendor": np.array(self.vendors)[vendors], **figures})

    def _preview(self) -> tuple[str, pd.DataFrame]:
        return self.summary(), pd.DataFrame({"vendor": self.vendors, "profit": self.profits})

    def summary(self) -> str:
        """Say in a sentence whether prices settled."""
        rounds = words.count(self.rounds, "round")
        last = "These are the last round's figures, not an equilibrium."
        advice = ""
        if self.structure.dynamics == "fictitious":
            advice = " Fictitious play closes in slowly: try best responses."
        return {
            "converged": f"Prices settle after {rounds}.",
            "stopped": f"Play was stopped after {rounds}, before prices had settled. {last}",
            "cycle": f"Prices never settle: they repeat in a cycle of {self.play.cycle_length} rounds. {last}",
            "unsettled": f"Prices have not settled after {rounds}. {last}{advice}",
        }[self.status]


def assign_vendors(market: Market, structure: MarketStructure) -> tuple[Indices | None, tuple[str, ...]]:
    """Return each client's vendor, if it is locked in, and the vendors' names."""
    if structure.model == "switching" and structure.vendors > 1:
        return None, owners.vendor_names(structure.vendors)
    # With one vendor there is nobody to switch to, and the locked-in model also covers clients that drop out.
    if structure.model != "locked-in":
        structure = replace(structure, assign="random")
    return owners.assign(market.network, structure)


def priceable_rulebook(market: Market, structure: MarketStructure, rules: Rules) -> Rulebook:
    """Return the rulebook that the vendors play under, or raise an error if the market cannot be priced.

    The model obeys the rules if clients are locked in, and none of them if clients can switch.
    """
    if structure.model == "locked-in" or structure.vendors == 1:
        rulebook = competition_rulebook(market, rules, locked_in=True)
        require_priceable(rulebook)
        return rulebook
    if not market.bounded:
        advice, weaker = weaker_network(market)
        raise ModelError(
            f"The load is {market.load:,.2f}. At 1 or more prices need rules, and the switching model has none. "
            f"Use the locked-in model, which obeys them. {advice}",
            Remedy("Use the locked-in model", {"model": "locked-in"}),
            weaker,
        )
    return competition_rulebook(market, rules, locked_in=False)


def competition_rulebook(market: Market, rules: Rules, *, locked_in: bool) -> Rulebook:
    """Apply the rules that the model of competition can obey.

    Competition has no churn, no retention constraint and no rule of one change a group. The switching model has no
    rules at all.
    """
    if market.churn:
        rules = replace(rules, customers_only=True)
        market = replace(market, churn=None, assumptions=replace(market.assumptions, churn=None, churn_at_ten=None))
    lifted = (Rule.KEEP, Rule.SAME_CHANGE) if locked_in else tuple(Rule)
    return apply_rules(market, rules, lifted)


def omission_notes(market: Market, rules: Rules) -> list[str]:
    """Return a note on the user's settings that no model of competition has, if there are any."""
    parts = []
    if market.churn:
        parts.append("churn")
    if rules.keep is not None:
        parts.append("the rule on business to keep")
    if rules.same_change:
        parts.append("one change a group")
    if not parts:
        return []
    return [f"Competition leaves out {words.joined(parts)}, so its profits differ from your plan's."]


def make_game(price_bounds: PriceBounds, structure: MarketStructure, owner: Indices | None) -> Game:
    """Return the game that the vendors play."""
    demand = price_bounds.demand.linear
    scheme = structure.kind
    if owner is None:
        return Switching(demand, structure.vendors, structure.switching, scheme)
    levels = given_prices(price_bounds, structure.low, structure.high) if scheme.takes_pair else ()
    if price_bounds.is_open and not np.ndim(demand.cost):
        return LockedIn(demand, owner, scheme, levels)
    return RuledLockedIn(price_bounds, owner, scheme, levels)


def _note_on_many_prices(rulebook: Rulebook, prices: Vector, vendors: int) -> list[str]:
    """Return a note if the rules turn one price a vendor into many."""
    distinct = len(np.unique(prices[rulebook.listed].round(9)))
    if distinct <= vendors:
        return []
    return [
        "Each vendor aims at one price, and each client pays the nearest to it that your rules allow. "
        f"That makes {distinct:,} different prices."
    ]


def compete(market: Market, structure: MarketStructure, rules: Rules = NO_RULES) -> Contest:
    """Play the rounds of competition, and return the result with notes on what the model leaves out."""
    rulebook = priceable_rulebook(market, structure, rules)
    owner, names = assign_vendors(market, structure)
    game = make_game(rulebook, structure, owner)
    result = play(game, structure.dynamics, structure.rounds)
    sales = game.sales(result.prices)
    notes = []
    if isinstance(game, Switching) and np.isnan(sales).any():
        short = game.unchecked_sales(result.prices).min(axis=0) < 0
        raise ModelError(
            "The switching model holds only while every client buys from every vendor, and at these prices "
            f"{market.network.named(short)} would not. Use the locked-in model, which lets clients drop out.",
            Remedy("Use the locked-in model", {"model": "locked-in"}),
        )
    if np.isnan(result.profits).any():
        notes.append(
            "Rounds in which some client would not buy from every vendor have no figures: the model fails there."
        )
    if isinstance(game, LockedIn) and structure.kind.takes_pair and not game.exact:
        notes.append("Two-price responses are found by search, so a better one is unlikely but not ruled out.")
    if structure.kind.one_level and owner is not None:
        notes += _note_on_many_prices(rulebook, result.prices.sum(axis=0), len(names))
    notes += omission_notes(market, rules)
    lifted = [rule for rule in rules_in_force(market, rules) if rule not in (*rulebook.in_force, Rule.KEEP)]
    if left_out := [rule.label.lower() for rule in lifted]:
        notes.append(
            f"The switching model leaves out your rules: {', '.join(left_out)}. The locked-in model obeys them."
        )
    read_only(result.prices)
    return Contest(rulebook, structure, names, owner, result, read_only(sales), tuple(notes))
