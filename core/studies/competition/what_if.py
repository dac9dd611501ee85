"""A vendor's questions: what is pricing by network worth to me, and how does this market compare with a monopoly?"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from ...base import progress, words
from ...markets.market import Market
from ...markets.rules.rules import NO_RULES, Rules
from ...pricing.plans.planning import plan_in
from ...pricing.plans.request import Request
from ...pricing.schemes import INDIVIDUAL
from .contest import Contest, assign_vendors, make_game, priceable_rulebook
from .rounds import profits
from .structure import MarketStructure

CASES = {"nobody": "Nobody", "me": "Only you", "rivals": "Only your rivals", "all": "Everybody"}


@dataclass(frozen=True)
class PayoffTable:
    """One vendor's profit and its rivals', by who prices by network. NaN where there is no valid equilibrium."""

    vendor: str
    own: dict[str, float]
    rivals: dict[str, float]

    def change(self, case: str) -> float:
        """Return the vendor's change in profit, as a share of its profit when nobody prices by network."""
        return self.own[case] / self.own["nobody"] - 1 if self.own["nobody"] > 0 else np.nan

    def table(self) -> pd.DataFrame:
        """Return one row for each case."""
        rows = [(case, self.own[case], self.change(case), self.rivals[case]) for case in CASES]
        return pd.DataFrame(rows, columns=["informed", "profit", "change", "rivals_profit"])

    def summary(self, money: Callable[[float], str] = words.amount) -> str:
        """Say in a sentence how the vendor's profit changes in each case."""
        clauses = {"me": "if only it prices by network", "rivals": "if only its rivals do", "all": "if all do"}
        known = [case for case in clauses if not np.isnan(self.own[case] + self.own["nobody"])]
        if not known:
            return f"The model gives no figure for what pricing by network is worth to {self.vendor} here."
        if "me" not in known:
            clauses = {"rivals": "if only its rivals price by network", "all": "if all vendors price by network"}
        if self.own["nobody"] > 0:
            verb = "changes by"
            figures = [words.percent(self.change(case), signed=True) for case in known]
        else:  # a loss has no percentage
            verb = f"goes from {money(self.own['nobody'])} to"
            figures = [money(self.own[case]) for case in known]
        parts = [f"{figure} {clauses[case]}" for figure, case in zip(figures, known, strict=True)]
        return f"{self.vendor}'s profit {verb} {words.joined(parts)}."

    def caveat(self) -> str | None:
        """Say why all cases are alike, or why some have no figure. Return None if neither is so."""
        if np.allclose(list(self.own.values()), self.own["nobody"], rtol=1e-9, atol=0):
            return "All four are alike: either your rules hold every price at a limit, or the ties change no price."
        if not any(np.isnan(profit) for profit in self.own.values()):
            return None
        return (
            "A case has no figure if prices do not settle in it, or if some client would stop buying from a vendor, "
            "which the switching model does not cover. A lower strength or readiness to switch avoids that."
        )


def payoff_table(market: Market, structure: MarketStructure, vendor: int, rules: Rules = NO_RULES) -> PayoffTable:
    """Return the payoff table of one vendor: its profit and its rivals', by who prices by network.

    To price by network is to set individual prices. The others charge what is best if there are no ties.
    """
    rulebook = priceable_rulebook(market, structure, rules)
    owner, names = assign_vendors(market, structure)
    game = make_game(rulebook, replace(structure, scheme=INDIVIDUAL.key), owner)
    everybody = list(range(len(names)))
    informed = {"nobody": [], "me": [vendor], "rivals": [v for v in everybody if v != vendor], "all": everybody}
    vendor_profits = {}
    rival_profits = {}
    for case in progress.steps(list(CASES), "Comparing who prices by network"):
        prices = game.settle(informed[case]) if informed[case] else game.blind()
        earned = np.full(len(names), np.nan) if prices is None else profits(game, prices)
        vendor_profits[case] = float(earned[vendor])
        rival_profits[case] = float(earned.sum() - earned[vendor])
    return PayoffTable(names[vendor], vendor_profits, rival_profits)


def against_monopoly(contest: Contest) -> pd.DataFrame:
    """Return a row for all vendors together, one for a monopoly with the same scheme and rules, and one for today."""
    rulebook = contest.rulebook
    structure = contest.structure
    pair = (structure.low, structure.high) if structure.kind.takes_pair else (None, None)
    monopoly = plan_in(rulebook, Request(structure.scheme, *pair, rules=rulebook.rules))
    markets = [
        (words.count(len(contest.vendors), "vendor"), contest.profits.sum(), contest.prices, contest.usage),
        ("Monopoly", monopoly.profit, monopoly.prices, monopoly.usage),
    ]
    if today := rulebook.todays_outcome:
        markets.append(("Today's prices", today.profit, today.prices, today.usage))
    rows = []
    for name, profit, prices, usage in markets:
        mean_price = (profit + (rulebook.market.cost * usage).sum()) / usage.sum() if usage.any() else np.nan
        rows.append((name, profit, mean_price, usage.sum(), rulebook.demand.surplus_at(prices, usage).sum()))
    return pd.DataFrame(rows, columns=["market", "profit", "mean_price", "protection", "surplus"])
