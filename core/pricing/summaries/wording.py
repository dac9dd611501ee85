"""What a plan means, in sentences computed from it."""

import math
from collections.abc import Callable

import numpy as np

from ...base import words
from ...base.arrays import Mask
from ...base.hints import with_option
from ...markets.costs import cost_column
from ...markets.market import Market
from ...markets.measured.measured_churn import measured_churn
from ...markets.measured.measurement import Interval
from ...markets.measured.standing import ruled_out_clause
from ...markets.product_costs import parse_product_costs
from ...markets.rules.rulebook import Rulebook
from ...markets.rules.rules import Rule
from ..plans.plan import Plan
from ..search.menu import Menu
from ..solution import PROVEN
from .moves import moves
from .no_gain import NoGain, no_gain

# A gap above this says more about the bound or the scheme than about the search.
LOOSE = 0.03
FAR = 3
MEAN_PRICES = "A floor, a cap, a step or a price set by hand applies to a customer's mean price, over all its products."


_CANCELS = (
    "every client gives exactly as much protection as it receives. Its markup and its discount cancel, so knowing the "
    "network changes no price and gains nothing. A gain needs some clients to matter more to their contacts than those "
    "matter to them."
)
_NO_GAIN = {
    NoGain.NO_TIES: "The network has no ties, so nobody protects anybody and position cannot change a price.",
    NoGain.NO_EFFECT: "The ties have no effect at these settings, so position changes no price. Raise their strength.",
    NoGain.NO_PEER_SHARE: "The peer share is 0, so the ties change no price.",
    NoGain.NO_PROVIDER_BUYS: "The ties change no price, because no firm that a customer depends on is a customer too. "
    "If some are, check that both files spell their names alike.",
    NoGain.SYMMETRIC: f"Influence in this network is symmetric: {_CANCELS}",
    NoGain.BALANCED: f"Influence in this network is balanced: {_CANCELS}",
}


def headline(plan: Plan, baseline: Plan) -> str:
    """Say what the plan earns against the baseline."""
    money = plan.market.money
    subject = plan.scheme_type.subject.format(title=plan.title)
    profit = money(plan.profit) + words.per(plan.market.period)
    if plan.is_same_as(baseline):
        if plan.scheme_type.given:
            return f"{subject} a profit of {profit}."
        return f"The best single price is {money(plan.typical_price)}, for a profit of {profit}."
    if plan.scheme_type.one_level:
        offer = level(plan, 0)
        if _count_clipped(plan):
            offer += " where the rules allow it"
        subject = f"The best single {'change' if plan.request.relative else 'price'}, {offer}, earns"
    elif "tiers" in plan.scheme_type.settings and plan.request.tiers == 1:
        subject += "s"
    share = plan.gain_over(baseline)
    ending = lower_revenue(plan, baseline)
    if share == 0:
        return f"{subject} the same as {baseline.rulebook.baseline.called}: a profit of {profit}{ending}."
    size = words.percent(abs(share)) if abs(share) >= 5e-5 else "under 0.01%"
    return (
        f"{subject} {size} {'more' if share > 0 else 'less'} than {baseline.rulebook.baseline.called}: "
        f"a profit of {profit} against {money(baseline.profit)}{ending}."
    )


def lower_revenue(plan: Plan, baseline: Plan) -> str:
    """Return the end of a first sentence, for a plan that brings less revenue than today's prices."""
    if plan.market.fit is None or not plan.revenue < baseline.revenue * (1 - 1e-9):
        return ""
    share = 1 - plan.revenue / baseline.revenue
    size = words.percent(share) if share >= 5e-5 else "under 0.01%"
    return f", {'but' if plan.profit >= baseline.profit else 'and'} it lowers revenue by {size}"


def beside_profit(plan: Plan, baseline: Plan) -> str | None:
    """State revenue and expected leavers, which follow every headline in a fitted market."""
    market = plan.market
    if market.fit is None:
        return None
    text = f"Revenue is {market.money(plan.revenue)}{words.per(market.period)}"
    is_today = plan.is_same_as(baseline)
    if not is_today:
        text += f" against {market.money(baseline.revenue)}"
    if plan.leavers is None or baseline.leavers is None:
        return f"{text}."
    text += f". Expect {words.leavers(plan.leavers)} customers to leave in a year"
    return f"{text}." if is_today else f"{text}, against {words.leavers(baseline.leavers)} at today's prices."


def full_headline(plan: Plan, baseline: Plan) -> str:
    """State profit, revenue and leavers."""
    return " ".join(filter(None, (headline(plan, baseline), beside_profit(plan, baseline))))


def overruled(plan: Plan) -> str | None:
    """Point out prices that a floor or cap moves by more than the largest change."""
    if plan.scheme_type.given:
        return None
    return " ".join(plan.rulebook.overruled_notes) or None


def todays_breaches(rulebook: Rulebook) -> str | None:
    """Point out where today's prices break a floor or cap."""
    broken = {} if rulebook.today is None else rulebook.broken(rulebook.today)
    parts = [
        f"your {rule} for {rulebook.market.network.counted(broken[rule])}"
        for rule in (Rule.FLOOR, Rule.CAP)
        if rule in broken
    ]
    return f"Today's prices break {' and '.join(parts)}, so keeping them takes an exception." if parts else None


def why_less(plan: Plan, baseline: Plan) -> str | None:
    """Explain why a plan within the rules earns less than today's prices, if those break the rules."""
    return todays_breaches(plan.rulebook) if plan.gain_over(baseline) < 0 else None


def movements(plan: Plan) -> str | None:
    """Say how many prices go up, down and nowhere, and what that does to usage."""
    before = plan.rulebook.todays_usage
    if plan.rulebook.today is None or before is None or not before.any():
        return None
    up, down, same = moves(plan, plan).counts
    if not up + down:
        return None
    ways: list[str] = []
    for way, count in (("rise", up), ("fall", down), ("stay", same)):
        if count:
            how_many = f"{count:,}" if ways else words.count(count, "client")
            ways.append(f"{way} for {how_many}")
    usage_change = words.percent(plan.usage.sum() / before.sum() - 1, signed=True)
    return f"Prices {words.joined(ways)}. Total usage changes by {usage_change}."


def rules(rulebook: Rulebook) -> str | None:
    """State the rules in force, in a line."""
    return f"Rules: {rule_list(rulebook)}." if rulebook.in_force else None


def rule_list(rulebook: Rulebook) -> str:
    """List the rules in force with their values, to stand inside a sentence."""
    return ", ".join(text[0].lower() + text[1:] for text in map(rulebook.describe, rulebook.in_force))


def mean_prices(rulebook: Rulebook) -> str | None:
    """Say what a rule in money applies to, where customers have several products."""
    in_money = {Rule.FLOOR, Rule.CAP, Rule.STEP, Rule.OVERRIDE}
    return MEAN_PRICES if rulebook.market.network.is_blended and not in_money.isdisjoint(rulebook.in_force) else None


def breaches(plan: Plan) -> list[str]:
    """Return a sentence for each rule that a given list breaks."""
    if not plan.scheme_type.given:
        return []
    broken = plan.rulebook.broken(plan.prices)
    return [f"{plan.rulebook.describe(rule)}: {_breach(plan, rule, which)}." for rule, which in broken.items()]


def _breach(plan: Plan, rule: Rule, which: Mask) -> str:
    if rule is Rule.KEEP and plan.kept is not None:
        return f"broken, as this list keeps {words.percent(plan.kept)}"
    return f"broken by {words.count(int(which.sum()), 'price')}, for {plan.market.network.named(which)}"


def against_best(plan: Plan, best: Plan) -> str:
    """Say what a given list leaves on the table, or gains by breaking the rules."""
    money = plan.market.money
    short = best.profit - plan.profit
    start = "The best plan within the rules earns" if plan.rulebook.in_force else "The best plan earns"
    if abs(best.gain_over(plan)) < 1e-7:
        return f"{start} no more than this list."
    return f"{start} {money(best.profit)}, which is {money(abs(short))} {'more' if short > 0 else 'less'}."


def why_no_gain(rulebook: Rulebook) -> str | None:
    """Say why the network changes no price, if it changes none."""
    cause = no_gain(rulebook)
    return None if cause is None else _NO_GAIN[cause]


def centrality_meaning(market: Market) -> str:
    """Say what the centrality on show measures, which depends on the kind of market."""
    if not market.bounded:
        return (
            "Directed Bonacich centrality counts those that a client protects, those that they protect and so on, each "
            "step worth less than the last. It stands in for the paper's, which does not exist at a load of 1 or more."
        )
    if market.fit:
        return (
            "In a fitted book, Bonacich centrality is weighted by margin. It starts from what a customer would pay "
            "above cost, and adds a part of each contact's. So a customer with a high price and no ties can rank high."
        )
    counts = (
        "Bonacich centrality counts a client's contacts, their contacts and so on, each step worth less than the last."
    )
    if np.ptp(market.alpha - market.cost) or np.ptp(market.beta):
        return f"{counts} Each counts by its base demand above cost, so a keen client with no ties can rank high."
    return f"{counts} At the best individual prices with no rules, the most central clients buy the most."


def subsidy(plan: Plan) -> str | None:
    """Point out prices below cost."""
    below = np.flatnonzero(plan.subsidised)
    if not len(below):
        return None
    market = plan.market
    lowest_first = below[np.argsort(plan.prices[below], kind="stable")]
    cost = "it costs to serve" if np.ndim(market.cost) else f"the unit cost of {market.money(float(market.cost))}"
    names = words.listing(market.network.labels[lowest_first[:3]], len(below))
    text = f"{words.count(len(below), 'client pays', 'clients pay')} less than {cost} ({names})"
    if negative := int((plan.prices[below] < 0).sum()):
        lowest = market.money(plan.prices[lowest_first[0]])
        if negative == 1:
            text += f", and 1 has a negative price, {lowest}"
        else:
            text += f", and {negative:,} have a negative price, down to {lowest}"
    text += "."
    if not plan.scheme_type.reason and np.all(plan.credit[below] > 0):
        text += " This is a subsidy, not an error: their protection raises what others will pay."
    return text


def extrapolation_warning(plan: Plan) -> str | None:
    """Point out a plan that counts on usage far beyond today's, where a fit says little."""
    fit = plan.market.fit
    if fit is None:
        return None
    far = (plan.usage > FAR * fit.usage) & (fit.usage > 0) & np.isinf(plan.rulebook.ceiling)
    if not far.any():
        return None
    return with_option(
        f"This plan counts on {words.count(int(far.sum()), 'client')} using over {FAR} times as much as today "
        f"({plan.market.network.named(far)}). Its profit is likely overstated. Set a headroom",
        "--headroom 50%",
    )


def dropouts(plan: Plan) -> str | None:
    """Point out clients that buy nothing."""
    out = (plan.usage == 0) & plan.rulebook.listed
    if not out.any():
        return None
    subject = words.count(int(out.sum()), "client buys", "clients buy")
    return f"{subject} nothing at these prices ({plan.market.network.named(out)})."


def assumptions(plan: Plan, share: Callable[[float], str | float] = float) -> list[tuple[str, str | float]]:
    """Return everything that the plan rests on, as names and values. `share` writes those that are shares."""
    market = plan.market
    network = market.network
    given = market.assumptions
    rows: list[tuple[str, str | float | None]] = [
        ("Network", network.name),
        ("Clients", int(plan.rulebook.listed.sum())),
        ("Ties", network.tie_count),
        ("Currency", market.currency or None),
        ("Prices are for a", market.period or None),
        ("Unit of usage", given.unit or None),
        ("Unit cost (c)", unit_cost(market)),
    ]
    if market.fit:
        churn = measured_churn(given)
        at_today = _source(churn.at_today if churn else None, percent=True)
        at_ten = _source(churn.at_ten if churn else None, percent=True)
        rows += [
            ("Demand", "fitted to today's prices and usage"),
            (f"Price elasticity (ε), {_source(market.measured.elasticity)}", given.elasticity),
            ("Elasticity to a general rise, implied", market.general_elasticity),
            (f"Peer share, {_source(market.measured.peer_share, percent=True)}", share(market.peer_share)),
            (f"Churn at today's price, {at_today}", given.churn and share(given.churn)),
            (f"Churn after a rise of 10%, {at_ten}", given.churn and share(given.churn_after_rise)),
        ]
    else:
        rows += [
            ("Base demand (α)", f"per client, else {given.alpha:g}" if network.has("alpha") else given.alpha),
            ("Saturation (β)", f"per client, else {given.beta:g}" if network.has("beta") else given.beta),
            ("Tie weights", given.weights),
            ("Strength", market.strength),
        ]
    if market.is_turned:
        rows.append(("Influence reversed (μ)", given.mu))
    if market.likely:
        rows.append(("Silent clients filled in", f"{int(market.likely.responses.silent.sum()):,}"))
    rows += [("Load", market.load), ("Plan", plan.title), ("Method", plan.method)]
    if dates := plan.rulebook.timetable:
        rows += [("First day for new prices", words.day(dates.start)), ("Days of notice", dates.schedule.notice)]
    rows += [(rule.label, plan.rulebook.stated(rule) or "yes") for rule in plan.rulebook.in_force]
    return [(name, value) for name, value in rows if value is not None]


def unit_cost(market: Market) -> str | float:
    """Return the unit cost, or a text on how it follows from a column or from products."""
    given = market.assumptions
    if not np.ndim(market.cost):
        return given.cost
    if given.product_costs and given.calibrate:
        listed = [f"{name} {cost:g}" for name, cost in parse_product_costs(given.product_costs).items()]
        text = f"by product, a month: {', '.join(listed[:12])}"
        return f"{text} and more" if len(listed) > 12 else text
    text = f"column {words.quoted(cost_column(market.network))}"
    if "total_cost" in market.network.roles:
        text += " ÷ usage"
    if given.cost_periods != 1:
        text += f" ÷ {given.cost_periods:g}"
    return f"{text}, else {given.cost:g}"


def elasticity(market: Market) -> str:
    """Say what the assumed elasticity means, for one client and for the whole book."""
    individual = market.assumptions.elasticity
    general = market.general_elasticity
    text = f"If one client's price alone rises by 1%, its usage falls by {individual:.3g}%."
    if general is not None and f"{general:.3g}" != f"{individual:.3g}":
        text += f" If all prices do, contacts cut back too: usage falls by {general:.3g}%."
    return text


def demand_caveat(market: Market) -> str | None:
    """State the two numbers that a fit rests on: the elasticity and the peer share."""
    if not market.fit:
        return None
    return f"These figures rest on {demand_basis(market)}. {elasticity(market)}"


def calibration_caveat(market: Market) -> str | None:
    """State the numbers that a fit rests on, those of churn too, and any that the data rule out."""
    text = demand_caveat(market)
    given = market.assumptions
    if given.churn is not None:
        source = "were measured" if measured_churn(given) else "are assumed"
        text = (
            f"{text} That is for customers who stay: {words.percent(given.churn)} {source} to leave in a year at "
            f"today's price, and {words.percent(given.churn_after_rise)} after a rise of 10%."
        )
    if ruled_out := ruled_out_clause(market.standings):
        text = f"{text} But {ruled_out}."
    return text


def demand_basis(market: Market) -> str:
    """Word the elasticity and the peer share, each as measured or as assumed."""
    measured = market.measured
    elasticity = f"price elasticity of {market.assumptions.elasticity:.3g}"
    if measured.elasticity:
        elasticity = f"a measured {elasticity} (95% interval {measured.elasticity.span()})"
    else:
        elasticity = f"an assumed {elasticity}"
    peer_share = f"peer share of {words.percent(market.peer_share)}"
    if measured.peer_share:
        peer_share = f"a measured {peer_share} ({measured.peer_share.span(percent=True)})"
    else:
        peer_share = f"an assumed {peer_share}"
    return f"{elasticity} and {peer_share}"


def _source(interval: Interval | None, *, percent: bool = False) -> str:
    return f"measured, 95% interval {interval.span(percent=percent)}" if interval else "assumed"


def levels(plan: Plan) -> str | None:
    """State the announced prices or changes of a plan, and how many clients each is offered to."""
    announced = plan.solution.levels
    tier = plan.solution.tier
    if announced is None or tier is None:
        return None
    exception = ""
    if clipped := _count_clipped(plan):
        exception = f"For {words.count(clipped, 'client')}, a rule moves the price from what is announced."
    counts = np.bincount(tier[tier >= 0], minlength=len(announced))
    if not plan.scheme_type.tiered or not counts.any():
        return exception or None
    parts = [f"{level(plan, k)} for {words.count(int(count), 'client')}" for k, count in enumerate(counts)]
    if fixed := int(((tier < 0) & plan.rulebook.listed).sum()):
        parts.append(f"a price fixed by a rule for {words.count(fixed, 'client')}")
    return f"The {'changes' if plan.request.relative else 'prices'}: {'; '.join(parts)}. {exception}".strip()


def _count_clipped(plan: Plan) -> int:
    """Count the clients that pay something other than their announced level, beyond rounding to the step."""
    announced = np.asarray(plan.solution.levels)
    tier = np.asarray(plan.solution.tier)
    offered = Menu.of(plan.rulebook, plan.request.relative).offered(announced[tier])
    rounding = (plan.rulebook.step or 0) / 2 + 1e-9 * np.abs(offered)
    is_moved = (np.abs(plan.prices - offered) > rounding) & (tier >= 0)
    return int(is_moved.sum())


def level(plan: Plan, position: int) -> str:
    """Format one of the announced prices or changes."""
    value = float(np.asarray(plan.solution.levels)[position])
    return words.change(value) if plan.request.relative else plan.market.money(value)


def quality(plan: Plan) -> list[str]:
    """Say how close the plan is to the best possible, and what Theorem 5 promises."""
    sentences = []
    if plan.upper_bound is not None and plan.gap is not None and not plan.scheme_type.given:
        sentences.append(_proof(plan, plan.upper_bound, plan.gap))
    if plan.guarantee:
        sentences.append(
            f"The paper's Theorem 5 promises only that rounding earns 0.878 × (best + r) − r on average: at least "
            f"{plan.market.money(plan.guarantee.profit)} here, with r = {words.amount(plan.guarantee.r)}."
        )
    return sentences


def _proof(plan: Plan, bound: float, gap: float) -> str:
    scope = "these assumptions and rules" if plan.rulebook.in_force else "these assumptions"
    has_own_bound = plan.scheme_type.takes_pair and plan.rulebook.common and not plan.request.relative
    rivals = "plan with these two prices" if has_own_bound else "plan"
    limit = plan.market.money(bound)
    if gap < PROVEN:
        return f"Proven best for {scope}: under them, no {rivals} earns more."
    if gap > LOOSE:
        return f"Under {scope}, no {rivals} earns more than {limit}."
    within = math.ceil(gap * 1e5) / 1e3
    return f"Proven within {within:g}% of the best for {scope}: no {rivals} earns more than {limit}."
