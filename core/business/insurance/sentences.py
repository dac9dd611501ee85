"""The insurer's side in words and in tables for a reader."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from ...base import words
from ...base.hints import with_option
from ..case.deal import Deal
from .joint import TradeOff
from .outlook import FIGURES, Insurance
from .settlement import Settlement

CAVEAT = "This is a planning model, not a filed rate."
ONE_STEP = (
    "A breach spreads one step, to the firms that depend on the breached one. A firm's suppliers share its exposure, "
    "so one with eight suppliers is no more exposed than one with one."
)
IN_MODEL_UNITS = "Those amounts are in the model's own units, and cannot be set against claims."
NO_MONEY = with_option(
    "This market's prices and usage are in the model's own units, so no saving is given in money. For that, the "
    "insurer's year and the joint plan, fit the market to a client table with today's prices",
    "--calibrate",
)


def movers(insurance: Insurance) -> str | None:
    """Say for how many customers the chance of a claim falls, and for how many it rises."""
    falls, rises = insurance.movers
    if not falls and not rises:
        return None
    why = ""
    if insurance.change > 0:
        why = " Higher prices lower the protection that clients buy."
    elif insurance.change < 0 and insurance.plan.usage.sum() < insurance.baseline.usage.sum():
        why = " Claims fall though less protection is bought in all: what counts is who buys it."
    return f"The chance of a claim falls for {words.count(falls, 'customer')} and rises for {rises:,}.{why}"


def basis(insurance: Insurance) -> str:
    """Say what the figures rest on, or why there are none in money."""
    if not insurance.plan.market.in_own_money:
        return NO_MONEY
    money = insurance.plan.market.money
    before = insurance.baseline.rulebook.baseline.called
    return (
        f"Before is at {before}. The first two rows are exact. The rest are from {insurance.years:,} simulated years, "
        f"with the same luck before and after. In a losing year, claims pass the premium of {money(insurance.premium)}."
    )


def figures(insurance: Insurance) -> pd.DataFrame:
    """Return the figures before and after as text, each simulated one to the digits that its error allows.

    A market in the model's own units gets no rows.
    """
    formats: dict[str, Callable[[float], str]] = {"expected_claims": words.expected, "losing_year": words.percent}
    rows = []
    for name, title in FIGURES.items() if insurance.plan.market.in_own_money else ():
        before = getattr(insurance.before, name)
        after = getattr(insurance.after, name)
        error = max(side.errors.get(name, 0) for side in (insurance.before, insurance.after))
        shown = formats.get(name, insurance.plan.market.money)
        digits = 1 - int(np.floor(np.log10(error))) if error else 15
        change = words.percent(after / before - 1, signed=True) if before else "–"
        accuracy = f"± {shown(round(error, digits))}" if name in insurance.before.errors else "exact"
        rows.append((title, shown(round(before, digits)), shown(round(after, digits)), change, accuracy))
    return pd.DataFrame(rows, columns=["Figure", "Before", "After", "Change", "Standard error"])


def hubs(insurance: Insurance) -> pd.DataFrame:
    """Return the firms that cause the most claims, under headings for a reader."""
    table = insurance.hubs().drop(columns="client")
    table["customer"] = np.where(table["customer"], "Customer", "Outside supplier")
    return table.set_axis(["Firm", "Kind", "Dependants", "Claims caused a year", "With the plan"], axis=1)


def breach(insurance: Insurance, firm: int) -> str:
    """Describe the claims and the loss to expect if one firm is breached."""
    model = insurance.model
    market = insurance.plan.market
    chances = model.if_breached(firm)
    name = words.quoted(market.network.labels[firm])
    others = int((chances > 0).sum())
    including_own = ""
    if model.customers[firm]:
        others -= 1
        including_own = ", its own included"
    if not chances.any():
        return f"A breach of {name} causes no claim: it is not a customer, and its breaches reach none."
    return (
        f"If {name} is breached, {words.count(others, 'customer is', 'customers are')} exposed. Expect "
        f"{chances.sum():,.1f} claims{including_own}, and a loss of {market.money(float(chances @ model.sizes))}."
    )


def deal(insurance: Insurance, shared: Deal, settlement: Settlement | None) -> list[str]:
    """Describe the deal: the transfer in both periods, the loss ratio, and whether a break-even insurer gains."""
    if settlement is None:
        return [shared.summary(insurance.plan.market.money), IN_MODEL_UNITS]
    money = insurance.plan.market.money
    sentences = [shared.summary(money, f" a {insurance.cover.period_name}")]
    if settlement.transfer or settlement.saving:
        sentences.append(f"{_over_a_year(settlement, money)} {_loss_ratio(settlement)}")
    if 0 < settlement.transfer < -settlement.saving:
        sentences.append(outweighed(settlement.transfer, settlement.saving, money))
    if settlement.transfer > insurance.premium:
        sentences.append(
            f"That payment is more than the whole premium of {money(insurance.premium)}. It is a price for the list of "
            "ties, not for claims avoided, so check the share and the period."
        )
    sentences.append(_at_break_even(settlement, money))
    return sentences


def outweighed(transfer: float, saving: float, money: Callable[[float], str]) -> str:
    """Say that a year's added claims, which are a negative `saving`, are more than the insurer is paid."""
    return f"The insurer's added claims outweigh its payment, so it loses {money(-saving - transfer)} a year."


def _over_a_year(settlement: Settlement, money: Callable[[float], str]) -> str:
    events = []
    if settlement.transfer:
        events.append(f"the insurer is paid {money(settlement.transfer)}")
    if settlement.saving:
        verb = "fall" if settlement.saving > 0 else "rise"
        events.append(f"claims {verb} by {money(abs(settlement.saving))}")
    return f"Over a year, {', and '.join(events)}."


def _loss_ratio(settlement: Settlement) -> str:
    before = words.percent(settlement.loss_ratio_before)
    after = words.percent(settlement.loss_ratio_after)
    text = f"The loss ratio goes from {before} to {after}"
    if settlement.transfer:
        text += f", or {words.percent(settlement.loss_ratio_with_transfer)} with the payment as premium"
    return f"{text}."


def _at_break_even(settlement: Settlement, money: Callable[[float], str]) -> str:
    result = settlement.break_even_result
    if result > 0:
        outcome = f"an expected profit of {money(result)} a year"
    elif result < 0:
        outcome = f"an expected loss of {money(-result)} a year"
    else:
        outcome = "no change"
    means = "and the payment mean" if settlement.transfer else "means"
    return (
        f"Suppose that the premium only covered today's expected claims. Then the plan {means} {outcome}, and the "
        f"insurer is ahead in {words.percent(settlement.profitable_after)} of years, against "
        f"{words.percent(settlement.profitable_before)} today."
    )


def joint(insurance: Insurance, trade: TradeOff) -> str:
    """Say what the joint plan gives up, and what it saves."""
    money = insurance.plan.market.money
    vendor_row = trade.table.iloc[0]
    joint_row = trade.table.iloc[1]
    saved = vendor_row["expected_loss"] - joint_row["expected_loss"]
    if saved <= 1e-7 * vendor_row["expected_loss"]:
        if not insurance.cover.prevented:
            return "Counting claims changes no price, as protection is set to prevent none."
        return "Counting claims changes no price: your rules leave no room, or claims are too small beside profit."
    given_up = max(vendor_row["profit"] - joint_row["profit"], 0)
    yearly = ""
    if insurance.cover.periods > 1:
        yearly = f" ({money(given_up * insurance.cover.periods)} a year)"
    return (
        f"Against your own best individual prices, the joint plan gives up {money(given_up)} a "
        f"{insurance.cover.period_name}{yearly}. It brings claims from {words.expected(vendor_row['expected_claims'])} "
        f"to {words.expected(joint_row['expected_claims'])} a year, which saves the insurer {money(saved)} a year."
    )
