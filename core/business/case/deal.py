"""Sharing the gain with the insurer that supplied the data."""

from collections.abc import Callable
from dataclasses import dataclass

from ...base import words
from ..settings import DealTerms

WORTH = "What is shared is the worth of the ties: the plan's profit beyond the best that you could do without them."


@dataclass(frozen=True)
class Deal:
    """The split of the network's worth between the vendor and the insurer.

    `gain` is that worth: what the plan earns beyond the best that could be done without the ties.
    """

    gain: float
    terms: DealTerms

    @property
    def net(self) -> float:
        """The gain less the running cost."""
        return self.gain - self.terms.running_cost

    @property
    def insurer(self) -> float:
        """The insurer's share of the net gain. A loss is the vendor's alone."""
        return self.terms.share * max(self.net, 0)

    @property
    def vendor(self) -> float:
        """What the vendor keeps of the net gain."""
        return self.net - self.insurer

    @property
    def break_even_share(self) -> float | None:
        """The share that just covers the insurer's shortfall, or None if there is nothing to share."""
        return self.terms.shortfall / self.net if self.net > 0 else None

    @property
    def possible(self) -> bool:
        """Whether some share covers the shortfall."""
        return self.net > 0 and self.terms.shortfall <= self.net

    def summary(self, money: Callable[[float], str], per: str = "") -> str:
        """Say who gets what, or why there is no deal. `per` names the period, as in ' a month'."""
        terms = self.terms
        break_even_share = self.break_even_share
        if break_even_share is None:
            if self.gain <= 0:
                return "There is no deal: the plan gains nothing from knowing the ties, so there is nothing to share."
            return (
                f"There is no deal: the ties are worth {money(self.gain)}{per}, which "
                f"does not cover a running cost of {money(terms.running_cost)}."
            )
        if break_even_share > 1:
            return (
                f"There is no deal: the insurer's shortfall of {money(terms.shortfall)} is more than "
                f"the whole net gain of {money(self.net)}{per}."
            )
        split = f"Knowing the ties is worth {money(self.net)}{per}"
        if terms.running_cost:
            split += " after the running cost"
        split += f". Of that, the insurer gets {money(self.insurer)} and you keep {money(self.vendor)}."
        if not terms.shortfall:
            return split
        verdict = "covers its shortfall" if terms.share >= break_even_share else "is not enough for its shortfall"
        return f"{split} That {verdict}: it breaks even at a share of {words.percent(break_even_share)}."
