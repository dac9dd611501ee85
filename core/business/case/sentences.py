"""The business case's decision, risks and exposure in words."""

import numpy as np

from ...base import words
from ...markets.market import Market
from ...markets.measured.measured_churn import measured_churn
from ...markets.measured.standing import ruled_out_clause
from ...pricing.summaries import wording
from ..stress.cautious import in_bad_draws
from ..stress.doubts import Doubt
from ..stress.draws import LOSS, OUTCOMES_A_DRAW
from ..stress.stress import Risk, Stress, band
from ..stress.uncertainty import unused_settings
from .case import Case
from .deal import Deal
from .exposure import Exposure
from .verdict import Verdict, VerdictReason, decide

DRAWS = (
    "A draw is a simulated market in which all assumptions are off at random. The map changes fewer, so the two "
    "can disagree. The cautious plan is a list that holds up better when you are wrong."
)
BEFORE_PAYMENT = (
    "The verdict is before the insurer is paid: agree on a share of what is earned, as a fixed sum would be due even "
    "if the gain fell short."
)


def title(stress: Stress) -> str:
    """Return the verdict alone, as a heading."""
    baseline = stress.baseline
    if decide(stress).reason is VerdictReason.RULED_OUT:
        return "Do not adopt it yet"
    one_price = f"Charge one price, {baseline.market.money(baseline.typical_price)}"
    return {
        Verdict.ADOPT: "Adopt the plan",
        Verdict.CAUTIOUS: "Adopt the cautious plan",
        Verdict.PILOT: "Run a pilot first",
        Verdict.KEEP: "Keep today's prices" if baseline.rulebook.baseline.from_today else one_price,
    }[decide(stress).verdict]


def reason(stress: Stress) -> str:
    """Give the reason for the verdict, in a sentence that follows a colon."""
    bold = stress.bold
    cautious = stress.cautious
    over = stress.baseline.rulebook.baseline.over
    gain = _gain(bold, stress)
    safer = _gain(cautious, stress)
    money = stress.baseline.market.money
    if gain == safer and stress.has_cautious:
        gain = _gain(bold, stress, digits=2)
        safer = _gain(cautious, stress, digits=2)
    meanwhile = ""
    if cautious.loss_chance == 0 and cautious.passes and cautious.gain > 0:
        meanwhile = f" Until then, the cautious plan gains {safer}."
    decision = decide(stress)
    ruled_out = ruled_out_clause(stress.baseline.market.standings)
    why = {
        VerdictReason.IS_BASELINE: "that is the plan chosen. Choose another to see what the network is worth.",
        VerdictReason.NO_GAIN: "this plan earns no more.",
        VerdictReason.RUNNING_COST: f"a gain of {money(bold.plan.profit - stress.baseline.profit)} does not cover the "
        f"running cost of {money(stress.running_cost)}.",
        VerdictReason.BREAKS_RULES: f"this list gains {gain}, but it breaks your rules.",
        VerdictReason.RULED_OUT: f"the plan gains {gain} as assumed, but {ruled_out}. "
        "Price again with what was measured.",
        VerdictReason.SAFE: f"it gains {gain} {over}, and {_loss_frequency(bold)}.{_basis(stress)}",
        VerdictReason.SAFER: f"it gains {safer} {over} and {_loss_frequency(cautious)}, where the plan that "
        f"you chose gains {gain} but {_weakness(stress)}. The other figures are for the plan that you "
        f"chose.{_measured_basis(stress.baseline.market)}",
        VerdictReason.UNMEASURED: f"the gain of {gain} rests on {_unmeasured_inputs(stress)}, and the "
        f"plan {_loss_frequency(bold)}.{meanwhile}",
        VerdictReason.UNPROVEN: f"the plan gains {gain} {over}, but it {_weakness(stress)}. "
        f"Nothing in your data rules that out.{meanwhile}{_measured_basis(stress.baseline.market)}",
        VerdictReason.DOUBTFUL_TIES: f"the plan {_loss_frequency(bold)}, and errors in the ties alone are enough to "
        f"undo its gain of {gain}. Check the ties first.",
    }[decision.reason]
    if ruled_out and decision.reason is not VerdictReason.RULED_OUT:
        why += f" But {ruled_out}, so price again with what was measured."
    but = wording.todays_breaches(stress.baseline.rulebook) if decision.verdict is Verdict.KEEP else None
    return f"{why} {but}" if but else why


def recommendation(stress: Stress) -> str:
    """Return the verdict followed by its reason."""
    return f"{title(stress)}: {reason(stress)}"


def strength_name(market: Market) -> str:
    """Return the name of the setting that says how much ties matter."""
    return "peer share" if market.fit else "strength of ties"


def worst_corner(stress: Stress) -> str | None:
    """Compare the gain as assumed with the worst point of the map. None if the map has no value."""
    net = stress.bold.map
    market = stress.baseline.market
    if np.isnan(net).all():
        return None
    row, column = np.unravel_index(np.nanargmin(net), net.shape)
    elasticity = stress.elasticities[row]
    strength = stress.strengths[column]
    if market.fit:
        where = f"the elasticity is really {market.assumptions.elasticity * elasticity:.3g}"
        of_ties = f" and the peer share {market.peer_share * strength:.0%}"
    else:
        where = f"demand is {elasticity:g} times as elastic as you assume"
        of_ties = f", and ties are {strength:g} times as strong" if strength else ", and ties do nothing"
    if stress.doubts_ties:
        where += of_ties
    assumed, worst = (
        words.percent(each, signed=True, digits=2) for each in (net[len(net) // 2, net.shape[1] // 2], net[row, column])
    )
    start = f"{'After the running cost, the' if stress.running_cost else 'The'} gain of {assumed}"
    if net[row, column] >= LOSS:
        return f"{start} stays a gain everywhere on this map. At worst it is {worst}, if {where}."
    return f"{start} becomes {worst} if {where}."


def draws(stress: Stress) -> list[str]:
    """Say what the draws show, and what limits them."""
    bold = stress.bold
    uncertainty = stress.uncertainty
    name = strength_name(stress.baseline.market)
    measured = stress.baseline.market.measured
    sentences = []
    spreads = [
        "as uncertain as it was measured" if interval else f"off by up to {error:.0%}"
        for interval, error in (
            (measured.elasticity, uncertainty.elasticity_error),
            (measured.peer_share, uncertainty.peer_share_error),
        )
    ]
    of_ties = [f"the {name} {spreads[1]}", "some ties wrong"] if stress.doubts_ties else []
    doubts = [f"the elasticity {spreads[0]}", *of_ties, *_renewal_doubts(stress)]
    together = ", all at once" if len(doubts) > 1 else ""
    if ends := band(bold.net):
        low, high = (words.percent(end, signed=True) for end in ends)
        subject = "the gain after the running cost" if stress.running_cost else "the gain"
        size = low if low == high else f"mostly between {low} and {high}"
        sentences.append(
            f"With {words.joined(doubts)}{together}, {subject} is {size}, and the plan {_loss_frequency(bold)}."
        )
    if bold.break_even:
        elasticity = "the measured elasticity" if measured.elasticity else "the assumed elasticity"
        source = "what was measured" if measured.peer_share else "what you assume"
        sentences.append(f"At {elasticity}, it needs the {name} to be at least {bold.break_even:.0%} of {source}.")
    if left_out := int(np.isnan(bold.gains).reshape(stress.draws, -1).any(axis=1).sum()):
        sentences.append(
            f"In {left_out} of {stress.draws} draws, usage has no limit or the baseline no profit. They are left out."
        )
    if stress.draws < uncertainty.draws:
        sentences.append(f"A network this large gets {stress.draws} draws, so these chances are rough.")
    elif stress.draws > uncertainty.draws:
        sentences.append(f"The chance of a loss was a close call, so the draws were raised to {stress.draws:,}.")
    if stress.baseline.market.churn:
        sentences.append(f"Each draw has {OUTCOMES_A_DRAW} outcomes of who leaves.")
    return sentences


def _renewal_doubts(stress: Stress) -> list[str]:
    rulebook = stress.baseline.rulebook
    doubts = []
    if stress.uncertainty.growth_error and "growth_error" not in unused_settings(rulebook):
        doubts.append(f"up to {stress.uncertainty.growth_error:.0%} less room for customers to grow")
    if rulebook.market.churn:
        spread = "between half and double"
        if measured_churn(rulebook.market.assumptions):
            spread = "as uncertain as it was measured"
        doubts += [f"the response of churn to price {spread}", "chance deciding who leaves"]
    return doubts


def caution(stress: Stress) -> str:
    """Say what the cautious plan gives up, and what it protects."""
    if not stress.has_cautious:
        return "No other list was found to do better in the worst fifth of the draws, so there is no cautious plan."
    bold = stress.bold
    cautious = stress.cautious
    market = stress.baseline.market
    before, after = (words.percent(in_bad_draws(risk.gains), signed=True, digits=2) for risk in (bold, cautious))
    given_up = bold.plan.profit - cautious.plan.profit
    verb = "gives up" if given_up >= 0 else "even adds"
    text = f"If you are right, the cautious plan {verb} {market.money(abs(given_up))}{words.per(market.period)}. "
    text += f"In the worst fifth of the draws it gains {after} on average, against {before}"
    if stress.running_cost:
        text += ", both before the running cost"
    return f"{text}.{_failed_conditions(cautious)}"


def _failed_conditions(cautious: Risk) -> str:
    if cautious.passes:
        return ""
    return " It too loses without growth or without a peer effect, and no list was found that does not."


def exposed(exposure: Exposure, market: Market) -> str:
    """Say what revenue and profit come from the clients who face a rise, and how many of them could leave."""
    if not exposure.clients:
        return "No client faces a rise."

    def part(amount: float, share: float | None, noun: str) -> str:
        return f"{market.money(amount)} of {noun}" + ("" if share is None else f" ({words.percent(share)})")

    revenue = part(exposure.revenue, exposure.revenue_share, "revenue")
    profit = part(exposure.profit, exposure.profit_share, "profit")
    text = f"{words.count(exposure.clients, 'client faces', 'clients face')} a rise, with {revenue} and {profit}."
    if exposure.largest is None:
        return text
    if exposure.largest == exposure.clients:
        return f"{text} The plan stays ahead even if all of them leave."
    if not exposure.typical:
        return f"{text} The gain is gone if just one of them leaves, such as {exposure.costliest}."
    worst = (
        f"the {exposure.largest + 1:,} that matter most leave"
        if exposure.largest
        else "the one that matters most leaves"
    )
    beyond = "Beyond those expected to leave, the" if market.churn else "The"
    return (
        f"{text} {beyond} gain is gone if more than {exposure.typical:,} of average size leave, or if {worst}: "
        f"{exposure.costliest}."
    )


def sharing(case: Case, deal: Deal) -> list[str]:
    """Say who gets what in the deal, and where the insurer's share leaves the vendor."""
    money = case.plan.market.money
    baseline = case.baseline
    summary = deal.summary(money, words.per(case.plan.market.period))
    if not deal.possible or not deal.insurer:
        return [summary]
    left = case.plan.profit - deal.terms.running_cost - deal.insurer - baseline.profit
    share = f" ({words.percent(left / abs(baseline.profit), signed=True)})" if baseline.profit else ""
    unshared = case.plan.profit - baseline.profit - deal.gain
    is_all_shared = unshared <= 1e-9 * abs(baseline.profit)
    besides = "" if is_all_shared else f" That includes {money(unshared)} that needs no ties, and is not shared."
    paid = f"the insurer its {deal.terms.share:.0%} share"
    if deal.terms.running_cost:
        paid += " and the running cost"
    return [
        summary,
        f"After paying {paid}, you gain "
        f"{money(left)}{share} {baseline.rulebook.baseline.over}.{besides} {BEFORE_PAYMENT}",
    ]


def _gain(risk: Risk, stress: Stress, digits: int = 1) -> str:
    """Format the gain, and beside it what a running cost leaves."""
    if not stress.running_cost or not stress.baseline.profit:
        return words.percent(risk.gain, digits=digits)
    net = risk.gain - stress.running_cost / abs(stress.baseline.profit)
    return f"{words.percent(risk.gain, digits=digits)} ({words.percent(net, digits=digits)} after the running cost)"


def _measured_basis(market: Market) -> str:
    bases = [wording.demand_basis(market)] if market.measured else []
    if measured_churn(market.assumptions):
        bases.append("the churn that your renewal log measured")
    return f" It rests on {', and on '.join(bases)}." if bases else ""


def _unmeasured_inputs(stress: Stress) -> str:
    market = stress.baseline.market
    if stress.doubt is Doubt.CHURN:
        if churn := measured_churn(market.assumptions):
            return (
                f"a measured churn of {churn.at_ten.span(percent=True)} after a rise of 10%, which leaves too much open"
            )
        return "a churn after a rise that nobody has measured"
    if market.measured:
        return f"{wording.demand_basis(market)}, which leaves too much open"
    if market.network.tie_count:
        return f"an elasticity and a {strength_name(market)} that nobody has measured"
    return "an elasticity that nobody has measured"


def _basis(stress: Stress) -> str:
    """Say what the gain rests on. A plan may be safe, and most of its gain still rest on a guess."""
    risk = stress.bold
    market = stress.baseline.market
    if market.measured.peer_share or not risk.gain_at_zero < risk.gain / 2:
        return _measured_basis(market)
    name = strength_name(stress.baseline.market)
    gain = words.percent(risk.gain_at_zero, signed=True)
    return f" Most of that rests on the {name} that you assume: with none, the gain is {gain}."


def _weakness(stress: Stress) -> str:
    """Say why the chosen plan is not adopted."""
    conditions = stress.bold.conditions
    if conditions is None or conditions.passes:
        return _loss_frequency(stress.bold)
    cases = []
    if conditions.needs_growth:
        cases.append(f"{words.percent(-conditions.no_growth)} if no customer buys more")
    if conditions.needs_peers:
        cases.append(f"{words.percent(-conditions.no_peers)} if there is no peer effect")
    return f"loses {words.joined(cases)}"


def _loss_frequency(risk: Risk) -> str:
    valued = int((~np.isnan(risk.net)).sum())
    if risk.loss_chance is None:
        return "cannot be tested, as the model holds in no draw"
    if risk.plan.market.churn:
        share = words.percent(risk.loss_chance, digits=0) if risk.loss_chance else "none"
        return f"loses in {share} of {valued:,} simulated outcomes"
    return f"loses in {round(risk.loss_chance * valued) or 'none'} of {words.count(valued, 'simulated draw')}"
