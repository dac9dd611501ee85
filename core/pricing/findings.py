"""What a plan means, in sentences computed from it."""

import math

import numpy as np

from .. import words
from ..markets.market import Market
from .plan import Plan

NEGLIGIBLE = 1e-9
_SUBJECTS = {
    "individual": "Pricing each client by its position earns",
    "blind": "Pricing each client by its own demand, blind to the network, earns",
    "two-price": "Two prices earn",
    "current": "Today's prices earn",
}


def gain(plan: Plan, baseline: Plan) -> float:
    """The plan's extra profit as a share of the baseline's."""
    share = (plan.profit - baseline.profit) / abs(baseline.profit) if baseline.profit else 0.0
    return 0.0 if abs(share) < NEGLIGIBLE else share


def headline(plan: Plan, uniform: Plan) -> str:
    money = plan.market.money
    if plan.scheme == "uniform":
        return f"The best single price is {money(plan.prices[0])}, for a profit of {money(plan.profit)}."
    subject = _SUBJECTS.get(plan.scheme, f"{plan.title} earn")
    share = gain(plan, uniform)
    if share == 0:
        return f"{subject} the same as the best single price: a profit of {money(plan.profit)}."
    size = words.percent(abs(share)) if abs(share) >= 5e-5 else "under 0.01%"
    return (
        f"{subject} {size} {'more' if share > 0 else 'less'} than the best single price: "
        f"a profit of {money(plan.profit)} against {money(uniform.profit)}."
    )


def why_no_gain(market: Market) -> str | None:
    """Why the network changes no price, if it changes none."""
    if not market.network.tie_count:
        return "The network has no ties, so nobody protects anybody and position cannot change a price."
    if not market.tie_count:
        return "The ties have no effect at these settings, so position cannot change a price. Raise their strength."
    received, given = market.effect @ market.optimal_usage, market.effect.T @ market.optimal_usage
    if np.abs(received - given).max() > NEGLIGIBLE * received.max():
        return None
    symmetric = abs(market.effect - market.effect.T).max() <= NEGLIGIBLE * market.effect.max()
    return (
        f"Influence in this network is {'symmetric' if symmetric else 'balanced'}: every client gives exactly as much "
        "protection as it receives. Its markup and its discount cancel, so knowing the network changes no price and "
        "gains nothing. A gain needs some clients to matter more to their contacts than those matter to them."
    )


def subsidy(plan: Plan) -> str | None:
    """Point out prices below cost."""
    below = np.flatnonzero(plan.subsidised)
    if not len(below):
        return None
    market, lowest_first = plan.market, below[np.argsort(plan.prices[below], kind="stable")]
    paid = int((plan.prices[below] < 0).sum())
    text = (
        f"{words.count(len(below), 'client pays', 'clients pay')} less than the unit cost of "
        f"{market.money(market.cost)} ({words.listing(market.network.labels[lowest_first[:3]], len(below))})"
        + (f", and {words.count(paid, 'is', 'are')} paid to take the product." if paid else ".")
    )
    if plan.scheme in ("individual", "tiers"):
        text += " This is a subsidy, not an error: their protection raises what others will pay."
    return text


def dropouts(plan: Plan) -> str | None:
    """Point out clients that buy nothing."""
    out = plan.usage == 0
    if not out.any():
        return None
    subject = words.count(int(out.sum()), "client buys", "clients buy")
    return f"{subject} nothing at these prices ({plan.market.network.named(out)})."


def assumptions(plan: Plan) -> list[tuple[str, str | float]]:
    """Everything that the plan rests on, as names and values."""
    market, request, network = plan.market, plan.request, plan.market.network
    given = market.assumptions
    rows: list[tuple[str, str | float | None]] = [
        ("Network", network.name),
        ("Clients", network.size),
        ("Ties", network.tie_count),
        ("Currency", market.currency or None),
        ("Unit of usage", given.unit or None),
        ("Unit cost (c)", market.cost),
    ]
    if market.today:
        rows += [
            ("Demand", "fitted to today's prices and usage"),
            ("Price elasticity (ε), assumed", given.elasticity),
            ("Peer share, assumed", market.peer_share),
        ]
    else:
        rows += [
            ("Base demand (α)", f"per client, else {given.alpha:g}" if network.has("alpha") else given.alpha),
            ("Saturation (β)", f"per client, else {given.beta:g}" if network.has("beta") else given.beta),
            ("Tie weights", given.weights),
            ("Strength", market.strength),
        ]
    rows += [("Load", market.load), ("Plan", plan.title), ("Method", plan.method)]
    rows += [("Floor", request.floor), ("Cap", request.cap)]
    return [(name, value) for name, value in rows if value is not None]


def calibration_caveat(market: Market) -> str | None:
    if not market.today:
        return None
    return (
        f"These figures rest on two assumptions: a price elasticity of {market.assumptions.elasticity:g} and a peer "
        f"share of {words.percent(market.peer_share)}."
    )


def levels(plan: Plan) -> str | None:
    """The published prices of a two-price or tiered plan, and how many clients each is offered to."""
    if plan.levels is None:
        return None
    parts = [f"{plan.market.money(p)} for {words.count(int((plan.prices == p).sum()), 'client')}" for p in plan.levels]
    return f"The prices: {'; '.join(parts)}."


def quality(plan: Plan) -> list[str]:
    """How close the plan is to the best possible, and what Theorem 5 promises."""
    money, sentences = plan.market.money, []
    if plan.upper_bound is not None and plan.gap is not None:
        rivals = "plan with these two prices" if plan.scheme == "two-price" else "plan within these limits"
        if plan.gap < NEGLIGIBLE:
            sentences.append(f"Proven: no {rivals} earns more.")
        else:
            within = math.ceil(plan.gap * 1e5) / 1e3
            sentences.append(
                f"Proven within {within:g}% of the best possible: "
                f"no {rivals} earns more than {money(plan.upper_bound)}."
            )
    if plan.guarantee:
        sentences.append(
            f"The paper's Theorem 5 promises only that rounding earns 0.878 × (best + r) − r on average: at least "
            f"{money(plan.guarantee.profit)} here, with r = {words.amount(plan.guarantee.r)}."
        )
    return sentences
