"""The insurer's side in words and in tables for a reader."""

import numpy as np
import pandas as pd

from .. import words
from ..business.deal import Deal
from .joint import TradeOff
from .outlook import FIGURES, Insurance
from .settlement import Settlement

CAVEAT = "This is a planning model, not a filed rate."
ONE_STEP = (
    "A breach spreads one step, to the firms that depend on the breached one. A firm's suppliers share its exposure, "
    "so one with eight suppliers is no more exposed than one with one."
)
NO_MONEY = (
    "Your profit is in the model's own units, so it cannot be set against claims. For the insurer's year and the "
    "joint plan, fit the market to today's prices (--calibrate)."
)


def movers(insurance: Insurance) -> str | None:
    """For how many customers the risk falls, and for how many it rises."""
    falls, rises = insurance.movers
    if not falls and not rises:
        return None
    why = " Higher prices lower the protection that clients buy." * (insurance.change > 0)
    if insurance.change < 0 and insurance.plan.usage.sum() < insurance.baseline.usage.sum():
        why = " Claims fall though less protection is bought in all: what counts is who buys it."
    return f"The chance of a claim falls for {words.count(falls, 'customer')} and rises for {rises:,}.{why}"


def basis(insurance: Insurance) -> str:
    """What the figures rest on."""
    money, before = insurance.plan.market.money, insurance.baseline.book.baseline.called
    return (
        f"Before is at {before}. The first two rows are exact. The rest are from {insurance.years:,} simulated years, "
        f"with the same luck before and after. In a losing year, claims pass the premium of {money(insurance.premium)}."
    )


def figures(insurance: Insurance) -> pd.DataFrame:
    """Before and after as text, each simulated figure to the digits that its error allows."""
    money, rows = insurance.plan.market.money, []
    for name, title in FIGURES.items():
        before, after = getattr(insurance.before, name), getattr(insurance.after, name)
        error = max(side.errors.get(name, 0) for side in (insurance.before, insurance.after))
        shown = words.expected if name == "expected_claims" else words.percent if name == "losing_year" else money
        digits = 1 - int(np.floor(np.log10(error))) if error else 15
        values = [shown(round(each, digits)) for each in (before, after, error)]
        change = words.percent(after / before - 1, signed=True) if before else "–"
        rows.append((title, *values[:2], change, f"± {values[2]}" if name in insurance.before.errors else "exact"))
    return pd.DataFrame(rows, columns=["Figure", "Before", "After", "Change", "Standard error"])


def hubs(insurance: Insurance) -> pd.DataFrame:
    """The firms that cause the most claims, under headings for a reader."""
    table = insurance.hubs().drop(columns="client")
    table["customer"] = np.where(table["customer"], "Customer", "Outside supplier")
    return table.set_axis(["Firm", "Kind", "Dependants", "Claims caused a year", "With the plan"], axis=1)


def breach(insurance: Insurance, firm: int) -> str:
    """The loss if one firm is breached."""
    model, market = insurance.model, insurance.plan.market
    chances, name = model.if_breached(firm), words.quoted(market.network.labels[firm])
    others, own = int((chances > 0).sum() - model.customers[firm]), ", its own included" * bool(model.customers[firm])
    if not chances.any():
        return f"A breach of {name} causes no claim: it is not a customer, and its breaches reach none."
    return (
        f"If {name} is breached, {words.count(others, 'customer is', 'customers are')} exposed. Expect "
        f"{chances.sum():,.1f} claims{own}, and a loss of {market.money(float(chances @ model.sizes))}."
    )


def deal(insurance: Insurance, shared: Deal, settlement: Settlement | None) -> list[str]:
    """The transfer in both periods, the loss ratio, and the paper's question."""
    if settlement is None:
        return [shared.summary(insurance.plan.market.money), NO_MONEY]
    money, period, percent = insurance.plan.market.money, insurance.cover.period_name, words.percent
    found = [shared.summary(money, f" a {period}")]
    claims = f"claims {'fall' if settlement.saving > 0 else 'rise'} by {money(abs(settlement.saving))}"
    year = [f"the insurer is paid {money(settlement.transfer)}"] * bool(settlement.transfer) + [claims] * bool(
        settlement.saving
    )
    ratio = (
        f"The loss ratio goes from {percent(settlement.loss_ratio_before)} to {percent(settlement.loss_ratio_after)}"
    )
    ratio += (
        f", or {percent(settlement.loss_ratio_with_transfer)} with the payment as premium."
        if settlement.transfer
        else "."
    )
    found += [f"Over a year, {', and '.join(year)}. {ratio}"] * bool(year)
    if settlement.transfer > insurance.premium:
        found.append(
            f"That payment is more than the whole premium of {money(insurance.premium)}. It is a price for the list of "
            "ties, not for claims avoided, so check the share and the period."
        )
    result = settlement.break_even_result
    outcome = (
        f"an expected {'profit' if result > 0 else 'loss'} of {money(abs(result))} a year" if result else "no change"
    )
    means = "and the payment mean" if settlement.transfer else "means"
    return [
        *found,
        f"Suppose that the premium only covered today's expected claims. Then the plan {means} {outcome}, and the "
        f"insurer is ahead in {percent(settlement.profitable_after)} of years, against "
        f"{percent(settlement.profitable_before)} today.",
    ]


def joint(insurance: Insurance, trade: TradeOff) -> str:
    """What the joint plan gives up, and what it saves."""
    own, both, money = trade.table.iloc[0], trade.table.iloc[1], insurance.plan.market.money
    saved = own["expected_loss"] - both["expected_loss"]
    if saved <= 1e-7 * own["expected_loss"]:
        if not insurance.cover.prevented:
            return "Counting claims changes no price, as protection is set to prevent none."
        return "Counting claims changes no price: your rules leave no room, or claims are too small beside profit."
    given_up = max(own["profit"] - both["profit"], 0)
    yearly = f" ({money(given_up * insurance.cover.periods)} a year)" * (insurance.cover.periods > 1)
    return (
        f"Against your own best individual prices, the joint plan gives up {money(given_up)} a "
        f"{insurance.cover.period_name}{yearly}. It brings claims from {words.expected(own['expected_claims'])} to "
        f"{words.expected(both['expected_claims'])} a year, which saves the insurer {money(saved)} a year."
    )
