"""What a history can turn out to show, each with its answer and its next step."""

from enum import StrEnum
from typing import TYPE_CHECKING

from ..markets.measurement import Interval, shown

if TYPE_CHECKING:
    from .evidence import Evidence

WEAK_F = 10
# With fewer clients whose prices moved, clustered errors are far too small.
FEWEST_MOVERS = 8
_PILOT = "Run a pilot: its random price changes are what this history lacks."
_CANNOT = "This history cannot tell"


class Finding(StrEnum):
    """From a history that shows nothing to one that measures both."""

    ONE_PERIOD = "one-period"
    NEVER_MOVED = "never-moved"
    MOVED_TOGETHER = "moved-together"
    FEW_MOVED = "few-moved"
    LOCKSTEP = "lockstep"
    NEGATIVE_ELASTICITY = "negative-elasticity"
    VAGUE_ELASTICITY = "vague-elasticity"
    NO_TIES = "no-ties"
    WEAK = "weak-first-stage"
    EXPLOSIVE = "explosive"
    NEGATIVE_PEERS = "negative-peer-effect"
    NO_PEERS = "no-peer-effect"
    MEASURED = "measured"


def stated(interval: Interval | None, *, percent: bool = False) -> str:
    """'1.22 (1.10 to 1.34)'."""
    return f"{shown(interval.value, percent=percent)} ({interval.span(percent=percent)})" if interval else "unknown"


def answer(found: "Evidence") -> str:
    own, share = stated(found.elasticity or found.elasticity_alone), stated(found.peer_share, percent=True)
    strength = found.first_stage_f or 0
    can = "This history gives figures, but they may be biased" if found.biases else "This history can tell"
    why = (
        f"first-stage F {strength:.1f}, where {WEAK_F} is needed"
        if strength < WEAK_F
        else "too few clients have such contacts"
    )
    return {
        Finding.ONE_PERIOD: f"{_CANNOT}: no client has a price and a usage in two periods.",
        Finding.NEVER_MOVED: f"{_CANNOT}: no client's price ever moved.",
        Finding.MOVED_TOGETHER: f"{_CANNOT}: all prices moved together, so their effect looks like the season's.",
        Finding.FEW_MOVED: f"{_CANNOT}: its price changes rest on fewer than {FEWEST_MOVERS} clients.",
        Finding.LOCKSTEP: f"{_CANNOT}: each price is worked out from the usage, as under a flat fee or a formula.",
        Finding.NEGATIVE_ELASTICITY: f"{_CANNOT}: usage rose with price, for an elasticity of {own}.",
        Finding.VAGUE_ELASTICITY: f"{_CANNOT}: the elasticity of {own} could be zero or less.",
        Finding.NO_TIES: f"The elasticity is {own}. {_CANNOT} the peer share: no two of its clients are tied.",
        Finding.WEAK: f"{_CANNOT} the peer share: contacts' prices moved their usage too little ({why}). "
        f"Ignoring the network, the elasticity is {own}.",
        Finding.EXPLOSIVE: f"{_CANNOT}: with a peer effect of {stated(found.peer_effect)} and a peer share of "
        f"{share}, the model does not hold.",
        Finding.NEGATIVE_PEERS: f"The elasticity is {own}. Clients use less when their contacts use more, for a peer "
        f"share of {share}.",
        Finding.NO_PEERS: f"The elasticity is {own}. The peer share of {share} cannot be told from zero.",
        Finding.MEASURED: f"{can}: the elasticity is {own}, and the peer share {share}.",
    }[found.finding]


def next_step(found: "Evidence") -> str:
    if found.usable and found.biases:
        return "Mind the warning. If you use these figures, they count as assumed, and not as measured."
    return {
        Finding.ONE_PERIOD: "Add earlier periods, or fill in the usage of a pilot.",
        Finding.NEGATIVE_ELASTICITY: "Growing clients were probably moved to dearer plans. Compare like with like. "
        f"{_PILOT}",
        Finding.NO_TIES: "Add who depends on whom, under the names that the history uses.",
        Finding.EXPLOSIVE: f"Something else moves contacts together. Add it as a control. {_PILOT}",
        Finding.NEGATIVE_PEERS: "The model has no such effect, so price with a peer share of 0, and check the "
        "direction of the ties.",
        Finding.NO_PEERS: "Do not count on the network yet. More periods or a pilot would narrow the interval.",
        Finding.MEASURED: "Use these in place of the assumed ones.",
    }.get(found.finding, _PILOT)
