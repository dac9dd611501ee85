"""Why one client pays its price."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ...base import words
from ...base.arrays import Indices, Vector
from ...markets.market import Market
from ...markets.rules.price_bounds import direction
from ...pricing.plans.plan import Plan
from ...pricing.plans.price_list import price_changes, revenues
from ...pricing.plans.reasons import reasons
from ...pricing.schemes import INDIVIDUAL
from .at_risk import profit_at_risk, ranks

MAX_CONTACTS = 8
MAX_LIKELY_CONTACTS = 3
TODAY = {"price": "today's price", "usage": "today's usage"}


class Contact(NamedTuple):
    """A contact that moves a price, with its position in the network. The position −1 stands for all others."""

    name: str
    amount: float
    position: int
    is_likely: bool


@dataclass(frozen=True, eq=False)
class Explanation:
    """The parts of one client's price, its rank by centrality, and the contacts that move the price.

    `protectors` add to its markup and `protected` to its discount. Each list has the largest contacts, and then one
    entry for all others. Contacts by a likely tie follow in the same way. `change` is from today's price, and 0 if
    there is none to state. `revenues` are what it pays today and would pay, where its price is a mean over products.
    """

    plan: Plan
    client: int
    name: str
    parts: dict[str, float]
    reason: str
    rank: int
    at_risk: float | None
    protectors: list[Contact]
    protected: list[Contact]
    change: float
    revenues: tuple[float, float] | None

    def summary(self, with_parts: bool = True) -> str:
        """Return the price and its reason. The parts of a price show its cost, and can be left out."""
        plan = self.plan
        money = plan.market.money
        parts = self.parts
        name = words.quoted(self.name)
        if not plan.rulebook.listed[self.client]:
            return f"{name} is not a customer. It has no price, and its protection is in no figure."
        pays = f"{name} {self._payment()}"
        if self.revenues:
            return f"{name} {self._payment_as_revenue(*self.revenues)}. {self.reason}{self._renewal()}"
        if plan.rulebook.today is not None or not plan.rulebook.common or not with_parts:
            return f"{pays}{self._against_today()}. {self.reason}{self._renewal()}"
        received = "received or probably received" if plan.market.probably_receives[self.client] else "received"
        given = "given or probably given" if plan.market.probably_gives[self.client] else "given"
        sums = (
            f"a base of {money(parts['base'])}, plus {money(parts['markup'])} for protection {received}, "
            f"less {money(parts['discount'])} for protection {given}"
        )
        if not parts["adjustment"]:
            return f"{pays}: {sums}."
        if plan.scheme_type is INDIVIDUAL and plan.rulebook.is_open:
            return f"{pays}, and is not worth serving at any lower price."
        cause = "within the floor and cap" if plan.scheme_type is INDIVIDUAL else f"under the plan “{plan.title}”"
        ideal_price = plan.prices[self.client] - parts["adjustment"]
        return f"{pays} {cause}. Its ideal price is {money(ideal_price)}: {sums}."

    def _payment(self) -> str:
        """Say what the client pays, as a phrase that follows its name."""
        money = self.plan.market.money
        price = self.plan.prices[self.client]
        if self.plan.usage[self.client] == 0:
            return f"buys nothing at {money(price)}"
        if price < 0:
            return f"has a price of {money(price)}, which is a subsidy"
        return f"pays {money(price)}"

    def contacts(self) -> str:
        """Say whom the client protects and who protects it, by name."""
        plan = self.plan
        ties = plan.market.influences
        parts = []
        if names := _names(self.protected, likely=False):
            targets = ties[[self.client]].indices
            parts.append(f"It protects {words.listing(names, int(plan.rulebook.listed[targets].sum()))}.")
        if names := _names(self.protected, likely=True):
            parts.append(f"It probably protects clients such as {words.listing(names, 0)}.")
        if len(self.protected):
            worth = plan.market.money(plan.credit[self.client])
            parts.append(f"Each further unit that it buys earns you {worth} from others.")
        if names := _names(self.protectors, likely=False):
            sources = ties[:, [self.client]].tocoo().row
            parts.append(f"It is protected by {words.listing(names, int(plan.rulebook.listed[sources].sum()))}.")
        if names := _names(self.protectors, likely=True):
            parts.append(f"It is probably protected by clients such as {words.listing(names, 0)}.")
        return " ".join(parts)

    def _payment_as_revenue(self, before: float, after: float) -> str:
        """Say what the customer pays in all, against today. This serves where its price is a mean over products."""
        market = self.plan.market
        today = f"{market.money(before)}{words.per(market.period)}"
        if not before or np.isclose(after, before, rtol=1e-7):
            return f"pays {today}, as it does today"
        change = f"{words.percent(abs(after / before - 1))} {'more' if after > before else 'less'}"
        return f"pays {change}: from {today} to {market.money(after)}"

    def _against_today(self) -> str:
        """Return a clause that compares the price with today's, or nothing if there is no change to state."""
        change = self.change
        if not change:
            return ""
        before = self.plan.market.money(self.plan.market.network.figure("price")[self.client])
        return f", {words.percent(abs(change))} {'more' if change > 0 else 'less'} than today's {before}"

    def _renewal(self) -> str:
        """Say when the price changes, and the chance that the customer then leaves."""
        plan = self.plan
        dates = plan.rulebook.timetable
        text = ""
        if dates and not dates.held[self.client]:
            text += f" It renews on {words.day(dates.effective[self.client])}."
        if dates and dates.ending[self.client]:
            return f"{text} It has said that it will not renew."
        if plan.churn is not None and plan.market.churn:
            chance = words.percent(plan.churn[self.client])
            chance_today = words.percent(plan.market.churn.base[self.client])
            text += f" Its chance of leaving is {chance}"
            if chance != chance_today:
                text += f", against {chance_today} at today's prices"
            text += "."
        return text

    def details(self) -> list[str]:
        """Return what the client table says of the client, as lines of “column: value”."""
        network = self.plan.market.network
        known = network.clients.iloc[self.client].drop("label", errors="ignore").dropna().head(12)
        if network.is_blended:
            known = known.drop("price", errors="ignore")
        lines = []
        if "label" in network.clients:
            lines.append(f"id: {network.ids[self.client]}")
        for name, value in known.items():
            text = f"{value:.6g}" if isinstance(value, float) else value[:80]
            lines.append(f"{TODAY.get(name, name)}: {text}")
        return lines


def explain(plan: Plan, client: int, with_risk: bool = True) -> Explanation:
    """Explain why the client at this position pays its price. The profit at risk takes two further solves."""
    (explanation,) = explain_all(plan, np.array([client]))
    return replace(explanation, at_risk=profit_at_risk(plan.rulebook, client)) if with_risk else explanation


def explain_all(plan: Plan, clients: Indices) -> list[Explanation]:
    """Explain the prices of the clients at these positions, without their profit at risk. It takes no solve."""
    market = plan.market
    usage, worth = plan.explaining_usage_and_worth()
    effect = plan.rulebook.demand.effect
    # On the paper's line, half of what protection is worth goes into the price. Under churn no such share is fixed.
    passed_on = 0.5 if plan.rulebook.demand.is_linear else 1.0
    protectors = _contacts(market, effect[clients], usage * passed_on, market.influences[:, clients].T)
    protected = _contacts(market, effect[:, clients].T, worth * passed_on, market.influences[clients])
    names = market.network.labels[clients].tolist()
    parts = plan.breakdown()
    sentences = reasons(plan)[clients].tolist()
    places = ranks(market.centrality, plan.rulebook)
    changes = _stated_changes(plan)
    paid = revenues(plan) if market.network.is_blended and plan.rulebook.todays_outcome else None
    return [
        Explanation(
            plan,
            client,
            names[row],
            parts={name: float(values[client]) for name, values in parts.items()},
            reason=sentences[row],
            rank=int(places[client]),
            at_risk=None,
            protectors=protectors[row],
            protected=protected[row],
            change=float(changes[client]),
            revenues=(paid["current_revenue"][client], paid["new_revenue"][client]) if paid else None,
        )
        for row, client in enumerate(clients.tolist())
    ]


def _stated_changes(plan: Plan) -> Vector:
    """Return each price's change from today's, and 0 where there is none to state."""
    changes = price_changes(plan)
    today = plan.rulebook.today
    if changes is None or today is None:
        return np.zeros(plan.market.size)
    return np.where(np.isnan(changes) | (direction(plan.prices, today) == 0), 0, changes)


def _names(contacts: list[Contact], *, likely: bool) -> list[str]:
    """Return the names of the contacts by a likely tie, or of those by a given one."""
    return [contact.name for contact in contacts if contact.is_likely == likely and contact.position >= 0]


def _contacts(market: Market, effects: sparse.sparray, weights: Vector, given: sparse.sparray) -> list[list[Contact]]:
    """Return for each row of effects its contacts by a given tie, and then those by a likely one.

    Of each kind it has those with the largest amounts, and a last entry that sums the rest.
    """
    amounts = sparse.csr_array(effects.multiply(weights))
    by_given_ties = sparse.csr_array(amounts.multiply(given))
    contacts: list[list[Contact]] = [[] for _ in range(amounts.shape[0])]
    kinds = ((False, MAX_CONTACTS, by_given_ties), (True, MAX_LIKELY_CONTACTS, amounts - by_given_ties))
    for is_likely, most, matrix in kinds:
        matrix.eliminate_zeros()
        counts = np.diff(matrix.indptr)
        rows = np.repeat(np.arange(len(counts)), counts)
        order = np.lexsort((matrix.indices, -matrix.data, rows))
        is_named = np.arange(len(rows)) - matrix.indptr[rows] < most
        named = order[is_named]
        names = market.network.labels[matrix.indices[named]].tolist()
        columns = (rows[named].tolist(), names, matrix.data[named].tolist(), matrix.indices[named].tolist())
        for row, name, amount, position in zip(*columns, strict=True):
            contacts[row].append(Contact(name, amount, position, is_likely))
        rest = np.bincount(rows[~is_named], matrix.data[order[~is_named]], len(counts))
        for row in np.flatnonzero(counts > most):
            contacts[row].append(Contact(words.count(int(counts[row]) - most, "other"), rest[row], -1, is_likely))
    return contacts
