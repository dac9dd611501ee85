"""The refusal to price a market in which the model gives no answer, with its cause and what would mend it."""

import numpy as np

from ...base import words
from ...base.errors import InputError, ModelError, Remedy
from ...base.hints import join_messages, with_option
from ..market import Market
from .boundedness import has_equilibrium, is_bounded, without_ceilings
from .price_bounds import PriceBounds
from .rulebook import Rulebook
from .rules import SENSIBLE_RULES, Rule, removal_remedy

SAFE_LOAD = 0.5
POWER_STEPS = 100


def is_priceable(market: Market, price_bounds: PriceBounds) -> bool:
    """Return whether a fit gives back today's usage, profit has a limit, and some prices keep enough business."""
    if price_bounds.keep and not price_bounds.keep.allows(price_bounds.lowest):
        return False
    if market.fit and not price_bounds.demand.linear.settles:
        return False
    return is_bounded(price_bounds)


def require_priceable(rulebook: Rulebook) -> None:
    """Raise unless the rules leave a profit to be made, and a limit on it."""
    require_equilibrium(rulebook)
    _require_lowest_prices(rulebook)
    if not is_bounded(rulebook):
        raise _unbounded_error(rulebook)
    _require_enough_kept(rulebook)
    market = rulebook.market
    may_buy = rulebook.ceiling > 0
    if Rule.CAP in rulebook.in_force and np.all((rulebook.high <= market.cost)[may_buy]):
        cap = "" if rulebook.rules.cap is None else f" ({rulebook.rules.cap:g})"
        cost = "" if np.ndim(market.cost) else f" ({market.cost:g})"
        raise InputError(
            f"The cap{cap} is not above the unit cost{cost}, so no sale makes a profit. Raise the cap or remove it.",
            removal_remedy("Remove the cap", market.network, Rule.CAP),
        )
    if Rule.FLOOR in rulebook.in_force and np.all((rulebook.low >= market.alpha)[may_buy]):
        floor = "" if rulebook.rules.floor is None else f" ({rulebook.rules.floor:g})"
        highest = "most that a client would pay" if market.fit else "highest base demand (α)"
        raise InputError(
            f"Nobody buys at the floor{floor}: the {highest} is "
            f"{market.money(market.alpha.max())}. Lower the floor or remove it.",
            removal_remedy("Remove the floor", market.network, Rule.FLOOR),
        )


def require_equilibrium(rulebook: Rulebook) -> None:
    """Raise unless a given price list can be valued."""
    market = rulebook.market
    _require_stable_churn(rulebook)
    if market.fit and not rulebook.demand.linear.settles:
        elasticity = market.assumptions.elasticity
        safe = words.round_down(min(0.5 / elasticity, market.peer_share))
        if market.peer_share * elasticity < 1:
            remedies = []
            if (market.fit.usage == 0).any():
                remedies.append(Remedy("Price customers only", {"customers_only": True}))
            raise ModelError(
                with_option(
                    "No prices: protection would feed on itself without limit through firms that buy nothing today. "
                    "Price customers only",
                    "--customers-only",
                ),
                *remedies,
            )
        raise ModelError(
            f"No prices: a peer share of {words.percent(market.peer_share)} and an elasticity of {elasticity:g} "
            "cannot both be true of this network, as usage would feed on itself without limit. "
            "Keep their product below 1.",
            Remedy(f"Set the peer share to {safe:g}", {"peer_share": safe, "load": None}),
        )
    if not has_equilibrium(rulebook):
        raise _unbounded_error(rulebook)


def _require_enough_kept(rulebook: Rulebook) -> None:
    """Raise if no prices keep as much business as the rule asks. The lowest keep the most."""
    if rulebook.keep is None or rulebook.keep.allows(rulebook.lowest):
        return
    reachable = np.floor(rulebook.keep.kept(rulebook.lowest) * 1000) / 1000
    remedies = []
    if reachable > 0:
        remedies.append(Remedy(f"Keep {words.percent(reachable)}", {"keep": float(reachable)}))
    raise InputError(
        f"No plan keeps {words.percent(rulebook.keep.share)} of today's business: "
        "even the lowest prices that your rules "
        f"allow keep only {words.percent(reachable)}. Ask for less, or allow larger cuts or more headroom.",
        *remedies,
        Remedy("Remove the rule", {"keep": None}),
    )


def _require_lowest_prices(rulebook: Rulebook) -> None:
    unlimited = np.isneginf(rulebook.low) & rulebook.listed
    if rulebook.market.churn and unlimited.any():
        if unlimited[rulebook.listed].all():
            whom = "prices have"
        else:
            whom = f"{rulebook.market.network.named(unlimited)} would have"
        cut = SENSIBLE_RULES["max_cut"]
        raise InputError(
            with_option(
                f"Churn needs a limit on how far a price may fall, and {whom} none. Set a largest cut",
                f"--max-cut {cut:.0%}",
                " or a floor.",
            ),
            Remedy(f"Allow cuts up to {cut:.0%}", {"max_cut": cut}),
        )


def _require_stable_churn(rulebook: Rulebook) -> None:
    """Raise unless today's usage is stable under churn.

    It is while s(ε + k q⁰) < 1: a unit lost among suppliers then costs less than a unit.
    """
    market = rulebook.market
    depends = (rulebook.demand.effect.sum(axis=1) > 0) & rulebook.listed
    if market.churn is None or not np.any(market.churn.slope) or not depends.any():
        return
    by_leaving = market.churn.slope * market.churn.base
    response = market.assumptions.elasticity + float(np.max(by_leaving[depends]))
    if market.peer_share * response < 1:
        return
    safe = words.round_down(0.5 / response)
    raise ModelError(
        f"No prices: with this churn and elasticity, a peer share of {words.percent(market.peer_share)} would make "
        "every loss of business cause a larger one, so today's book could not last. "
        f"Keep the peer share below {words.percent(1 / response)}, or lower the churn after a rise.",
        Remedy(f"Set the peer share to {words.percent(safe)}", {"peer_share": safe, "load": None}),
    )


def weaker_network(market: Market) -> tuple[str, Remedy]:
    """Return the strength or peer share that brings the load below 1, in a sentence and as a remedy."""
    if market.fit:
        setting = "peer_share"
        now = market.peer_share
    else:
        setting = "strength"
        now = market.strength
    name = setting.replace("_", " ")
    safe = words.round_down(now * SAFE_LOAD / market.load)
    otherwise = "" if market.fit or market.assumptions.load is not None else " A higher β lowers the load too."
    return (
        f"Any {name} below {words.round_down(now / market.load, 3):g} works without rules: {safe:g} gives a load of "
        f"about {SAFE_LOAD:g}.{otherwise}",
        Remedy(f"Set the {name} to {safe:g}", {setting: safe, "load": None}),
    )


def _unbounded_error(rulebook: Rulebook) -> ModelError:
    advice, rule = _bounding_rule(rulebook)
    alternative, weaker = weaker_network(rulebook.market)
    cause = (
        f"No prices: the load is {rulebook.market.load:,.2f}, and no rule limits the profit. Protection spreads so "
        "strongly that paying a few clients to buy more would earn without bound, which no real market does. "
        f"The load comes mostly from {_hubs(rulebook)}."
    )
    error = ModelError(join_messages([cause, advice, alternative]), rule, weaker)
    if rulebook.market.fit:
        error.plain = (
            f"No prices: no rule limits the profit. The protection of {_hubs(rulebook)} spreads so strongly "
            "that paying "
            f"for more of it would earn without bound, which no real market does. " + advice
        )
    return error


def _bounding_rule(rulebook: Rulebook) -> tuple[str, Remedy]:
    market = rulebook.market
    if market.fit:
        changes = {name: getattr(rulebook.rules, name) or value for name, value in SENSIBLE_RULES.items()}
        if rulebook.rules.max_rise is not None:  # even a largest rise of 0 is kept
            changes["max_rise"] = rulebook.rules.max_rise
        options = "--max-rise 10% --max-cut 20% --headroom 50% --customers-only"
        advice = with_option("Set rules: limit how far prices may move and how much more a client can use", options)
        return advice, Remedy("Set sensible rules", changes)
    if has_equilibrium(rulebook):
        cost = float(np.min(market.cost))
        advice = with_option("Set a floor, such as the unit cost", f"--floor {cost:g}")
        return advice, Remedy("Set the floor to cost", {"floor": cost})
    ceiling = words.round_down(float(np.max(2 * market.half_margin / market.beta)))
    advice = with_option("Usage grows without limit at any price, so set a ceiling on it", f"--ceiling {ceiling:g}")
    return advice, Remedy(f"Set a usage ceiling of {ceiling:g}", {"ceiling": ceiling})


def _hubs(rulebook: Rulebook) -> str:
    """Name up to three clients without a ceiling that carry most of the top eigenvector, by shifted power iteration."""
    rest = without_ceilings(rulebook)
    vector = np.ones(rest.size)
    for _ in range(POWER_STEPS):
        vector = vector + rest.symmetric_response.coupling @ vector / rest.load * 2
        vector /= vector.max()
    top = np.argsort(-vector, kind="stable")[:3]
    weighty = top[vector[top] >= 0.2]
    hubs = np.flatnonzero(np.isinf(rulebook.ceiling))[weighty]
    return words.listing(rulebook.market.network.labels[hubs], len(hubs))
