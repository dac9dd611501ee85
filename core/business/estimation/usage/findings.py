"""What a history turns out to show, in words: the answer, and the next step."""

from ....base import words
from ....markets.measured.measurement import MIN_ELASTICITY, Interval, format_estimate
from ....readers.billing.history import History
from .biases import Bias
from .estimates import Estimates, Finding
from .panel import MIN_MOVERS

WEAK_F = 10
# From this share of a file's rows, the answer says that they were left out.
MUCH_LEFT_OUT = 0.2
_PILOT = "Run a pilot: its random price changes are what this history lacks."
_CANNOT = "This history cannot tell"
_NEXT_STEPS = {
    Finding.ONE_PERIOD: "Add earlier periods, or fill in the usage of a pilot.",
    Finding.NEGATIVE_ELASTICITY: "Growing clients were probably moved to dearer plans. Compare like with like. "
    f"{_PILOT}",
    Finding.NEAR_ZERO: "Then only leaving holds a price back, so switch churn on to price with it.",
    Finding.NO_TIES: "Add who depends on whom, under the names that the history uses.",
    Finding.EXPLOSIVE: f"Something else moves contacts together. Add it as a control. {_PILOT}",
    Finding.NEGATIVE_PEERS: "The model has no such effect, so price with a peer share of 0, and check the direction of "
    "the ties.",
    Finding.NO_PEERS: "Do not count on the network yet. More periods or a pilot would narrow the interval.",
    Finding.MEASURED: "Use these in place of the assumed ones.",
}


def stated(interval: Interval | None, *, percent: bool = False) -> str:
    """Format an estimate with its interval, as in '1.22 (1.10 to 1.34)'."""
    if interval is None:
        return "unknown"
    return f"{format_estimate(interval.value, percent=percent)} ({interval.span(percent=percent)})"


def answer(estimates: Estimates) -> str:
    """Say what the history shows, or why it cannot tell."""
    sentences = [_finding(estimates), _delayed_response(estimates), _left_out(estimates.history)]
    return " ".join(filter(None, sentences))


def next_step(estimates: Estimates) -> str:
    """Advise what to do with the estimates or how to get better ones, and say how many clients left."""
    sentences = [_advice(estimates), _leavers(estimates.history)]
    return " ".join(filter(None, sentences))


def _finding(estimates: Estimates) -> str:
    elasticity = stated(estimates.own_elasticity)
    share = stated(estimates.peer_share, percent=True)
    can = "This history gives figures, but they may be biased" if estimates.biases else "This history can tell"
    vague = f"{_CANNOT}: the elasticity of {elasticity} could be zero or less."
    if estimates.usable:
        vague = f"The elasticity is {elasticity}, which could be zero."
    return {
        Finding.ONE_PERIOD: f"{_CANNOT}: no client has a price and a usage in two periods.",
        Finding.NEVER_MOVED: f"{_CANNOT}: no client's price ever moved.",
        Finding.MOVED_TOGETHER: f"{_CANNOT}: all prices moved together, so their effect looks like the season's.",
        Finding.FEW_MOVED: f"{_CANNOT}: its price changes rest on fewer than {MIN_MOVERS} clients.",
        Finding.LOCKSTEP: f"{_CANNOT}: each price is worked out from the usage, as under a flat fee or a formula.",
        Finding.NEGATIVE_ELASTICITY: f"{_CANNOT}: usage rose with price, for an elasticity of {elasticity}.",
        Finding.VAGUE_ELASTICITY: vague,
        Finding.NEAR_ZERO: f"Clients who stay hardly respond to price: the elasticity is {elasticity}. That is too "
        "little to show a peer share.",
        Finding.NO_TIES: f"The elasticity is {elasticity}. {_CANNOT} the peer share: no two of its clients are tied.",
        Finding.WEAK: f"{_CANNOT} the peer share: contacts' prices moved their usage too little "
        f"({_weakness(estimates)}). Ignoring the network, the elasticity is {elasticity}.",
        Finding.FEW_SOURCES: f"The elasticity is {elasticity}. {_CANNOT} the peer share: it rests on the prices of too "
        "few providers to rule out any value.",
        Finding.EXPLOSIVE: f"{_CANNOT}: with a peer effect of {stated(estimates.peer_effect)} and a peer share of "
        f"{share}, the model does not hold.",
        Finding.NEGATIVE_PEERS: f"The elasticity is {elasticity}. Clients use less when their contacts use more, for a "
        f"peer share of {share}.",
        Finding.NO_PEERS: f"The elasticity is {elasticity}. The peer share of {share} cannot be told from zero.",
        Finding.MEASURED: f"{can}: the elasticity is {elasticity}, and the peer share {share}.",
    }[estimates.finding]


def _weakness(estimates: Estimates) -> str:
    strength = estimates.first_stage_f or 0
    if strength < WEAK_F:
        return f"first-stage F {strength:.1f}, where {WEAK_F} is needed"
    return "too few clients have such contacts"


def _delayed_response(estimates: Estimates) -> str:
    adjustment = estimates.adjustment
    if adjustment is None or adjustment.delayed.value < 0:
        return ""
    total = stated(adjustment.total)
    return f"Usage adjusts slowly: with the delayed response the elasticity is {total}, and even that understates it."


def _left_out(history: History) -> str:
    if not history.rows_left_out or history.rows_left_out < MUCH_LEFT_OUT * history.rows:
        return ""
    share = history.rows_left_out / history.rows
    return (
        f"Much of the file was left out: {history.rows_left_out:,} of its {history.rows:,} rows, or {share:.0%}. "
        "The notes say why."
    )


def _advice(estimates: Estimates) -> str:
    usable = estimates.usable
    if usable and estimates.biases == (Bias.LEAVERS,):
        return "That holds for clients who stay, so it counts as measured with churn on, and as assumed without."
    if usable and estimates.biases:
        return "Mind the warning. If you use these figures, they count as assumed, and not as measured."
    if usable and estimates.is_near_zero:
        return f"Use it in place of the assumed one. Plans take at least {MIN_ELASTICITY}."
    if usable and estimates.finding is Finding.VAGUE_ELASTICITY:
        return "You can use it, and the draws will be as wide. More periods or a pilot would narrow the interval."
    return _NEXT_STEPS.get(estimates.finding, _PILOT)


def _leavers(history: History) -> str:
    leavers = history.leavers
    if not leavers.count:
        return ""
    sentences = [f"{leavers.count:,} of {words.count(leavers.clients, 'client')} left."]
    if leavers.may_return:
        sentences.append(f"Clients also skip periods, so about {leavers.may_return:,} of those may come back.")
    if leavers.yearly_churn is not None:
        sentences.append(f"That is a churn of {words.percent(leavers.yearly_churn)} a year.")
    sentences.append("Bills do not show what they were offered, so how leaving responds to price needs a renewal log.")
    return " ".join(sentences)
