"""Why one client pays its price."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from ...base import words
from ...markets.market import Market
from ...markets.rules.price_bounds import direction
from ...pricing.plans.plan import Plan
from ...pricing.plans.price_list import price_changes, revenues
from ...pricing.plans.reasons import reasons
from ...pricing.schemes import INDIVIDUAL
from .at_risk import profit_at_risk

MAX_CONTACTS = 8
MAX_LIKELY_CONTACTS = 3
TODAY = {"price": "today's price", "usage": "today's usage"}


@dataclass(frozen=True, eq=False)
class Explanation:
    """The parts of one client's price, its rank by centrality, and the contacts that move the price.

    `protectors` add to its markup and `protected` to its discount. Each of these tables has a row for each of the
    largest contacts, indexed by its position in the network, and then one row for all others. Contacts by a likely
    tie are marked as `likely`, and have their own row for all others.
    """

    plan: Plan
    client: int
    parts: dict[str, float]
    reason: str
    rank: int
    at_risk: float | None
    protectors: pd.DataFrame
    protected: pd.DataFrame

    def summary(self) -> str:
        """Return the price and its reason."""
        plan = self.plan
        money = plan.market.money
        parts = self.parts
        name = words.quoted(plan.market.network.labels[self.client])
        if not plan.rulebook.listed[self.client]:
            return f"{name} is not a customer. It has no price, and its protection is in no figure."
        pays = f"{name} {self._payment()}"
        if plan.market.network.is_blended and plan.rulebook.todays_outcome:
            return f"{name} {self._payment_as_revenue()}. {self.reason}{self._renewal()}"
        if plan.rulebook.today is not None or not plan.rulebook.common:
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

    def _payment_as_revenue(self) -> str:
        """Say what the customer pays in all, against today. This serves where its price is a mean over products."""
        market = self.plan.market
        amounts = revenues(self.plan)
        before = amounts["current_revenue"][self.client]
        after = amounts["new_revenue"][self.client]
        today = f"{market.money(before)}{words.per(market.period)}"
        if not before or np.isclose(after, before, rtol=1e-7):
            return f"pays {today}, as it does today"
        change = f"{words.percent(abs(after / before - 1))} {'more' if after > before else 'less'}"
        return f"pays {change}: from {today} to {market.money(after)}"

    def _against_today(self) -> str:
        """Return a clause that compares the price with today's, or nothing if there is no change to state."""
        changes = price_changes(self.plan)
        today = self.plan.rulebook.today
        if changes is None or today is None:
            return ""
        change = changes[self.client]
        if np.isnan(change) or not direction(self.plan.prices, today)[self.client]:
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
    market = plan.market
    usage, worth = plan.explaining_usage_and_worth()
    alone = _unit_vector(market.size, client)
    centrality = market.centrality
    more_central = centrality[plan.rulebook.listed] > centrality[client] + 1e-9 * abs(centrality[client])
    effect = plan.rulebook.demand.effect
    # On the paper's line, half of what protection is worth goes into the price. Under churn no such share is fixed.
    passed_on = 0.5 if plan.rulebook.demand.is_linear else 1.0
    return Explanation(
        plan,
        client,
        parts={name: float(values[client]) for name, values in plan.breakdown().items()},
        reason=str(reasons(plan)[client]),
        rank=int(more_central.sum()) + 1,
        at_risk=profit_at_risk(plan.rulebook, client) if with_risk else None,
        protectors=_contact_table(market, (effect.T @ alone) * usage * passed_on, market.influences @ alone > 0),
        protected=_contact_table(market, (effect @ alone) * worth * passed_on, market.influences.T @ alone > 0),
    )


def _unit_vector(size: int, client: int) -> np.ndarray:
    vector = np.zeros(size)
    vector[client] = 1
    return vector


def _names(contacts: pd.DataFrame, *, likely: bool) -> list[str]:
    """Return the names in a table of contacts: those by a likely tie, or those by a given one."""
    return contacts["client"][(contacts["likely"] == likely) & (contacts.index >= 0)].tolist()


def _contact_table(market: Market, amounts: np.ndarray, is_given: np.ndarray) -> pd.DataFrame:
    """Return a table of the contacts by a given tie, and then of those by a likely one.

    Of each kind it has those with the largest amounts, and a last row that sums the rest.
    """
    rows = []
    positions = []
    for is_likely, most in ((False, MAX_CONTACTS), (True, MAX_LIKELY_CONTACTS)):
        contacts = np.flatnonzero((amounts != 0) & (is_given != is_likely))
        contacts = contacts[np.argsort(-amounts[contacts], kind="stable")]
        top = contacts[:most]
        rest = contacts[most:]
        rows += [(market.network.labels[contact], amounts[contact], is_likely) for contact in top]
        positions += top.tolist()
        if len(rest):
            rows.append((words.count(len(rest), "other"), amounts[rest].sum(), is_likely))
            positions.append(-1)
    return pd.DataFrame(rows, positions, ["client", "amount", "likely"]).astype({"likely": bool})
