"""What a book starts with in the app. Commands, the API, links and scenarios have only what they state."""

import re
from collections.abc import Mapping
from datetime import date, timedelta
from typing import Any, NamedTuple

from ..base import words
from ..business.insurance.anchor import justified_peer_share
from ..business.settings import InsuranceAssumptions
from ..markets.assumptions import DEFAULT_CHURN_FACTOR
from ..markets.calibration import suggested_cost
from ..markets.rules.rules import STARTING_SETTINGS
from ..markets.rules.schedule import Schedule
from ..networks.network import Network
from .examples.examples import EXAMPLES, example_network

MAX_PEER_SHARE = 0.2
NEW_BOOK = STARTING_SETTINGS | {
    "elasticity": 0.4,
    "churn": 0.1,
    "churn_at_ten": None,
    "headroom": 0.1,
    "elasticity_error": 0.5,
    "growth_error": 1.0,
    "share": 0.0,
}
_UNITS = ("seats", "users", "licences", "licenses", "endpoints", "devices", "mailboxes", "hosts", "agents", "nodes")
JUDGEMENT = "A judgement"
_BASES = {
    "churn": "Surveys of software vendors by SaaS Capital find that 90 to 93% of revenue is retained",
    "churn_at_ten": JUDGEMENT,
    "elasticity": JUDGEMENT,
    "headroom": JUDGEMENT,
    "peer_share": f"We start from the claims that protected suppliers prevent, up to {MAX_PEER_SHARE:.0%}",
    "start": "The first start of a month that leaves time for notice",
}


class Start(NamedTuple):
    """A starting value in words, and where it comes from."""

    shown: str
    basis: str


def for_example(name: str, today: date) -> dict[str, object]:
    """Return what an example starts with when it is chosen. One that is fitted gets sensible rules."""
    example = EXAMPLES[name]
    if example.starts_as_a_new_book:
        return {**NEW_BOOK, **_from_the_data(example_network(name), today), **example.settings}
    if example.settings.get("calibrate"):
        return {**STARTING_SETTINGS, **example.settings}
    return dict(example.settings)


def for_own_book(network: Network, usage_heading: str, today: date) -> dict[str, object]:
    """Return what the user's book starts with: sensible rules, churn, and a guess at the cost."""
    guesses = {"unit_cost": suggested_cost(network), "guessed_cost": True, "unit": unit_in(usage_heading)}
    return {**NEW_BOOK, **_from_the_data(network, today), **guesses}


def _from_the_data(network: Network, today: date) -> dict[str, object]:
    """Return the peer share that claims justify, to two figures, and a start for the calendar if there are dates."""
    justified = min(justified_peer_share(network, InsuranceAssumptions()) or 0.0, MAX_PEER_SHARE)
    has_dates = network.contracts is not None and network.contracts.has_dates
    return {"peer_share": float(f"{justified:.2g}"), "start": first_start(today) if has_dates else None}


def unit_in(heading: str) -> str:
    """Return what a column of usage counts, as in “Seats” or “Licensed Users”. Empty for one like “Quantity”."""
    return next((word for word in re.findall("[a-z]+", heading.lower()) if word in _UNITS), "")


def first_start(today: date, notice: int = Schedule.notice) -> str:
    """Return the first first-of-a-month for which there is still time to write."""
    earliest = today + timedelta(days=notice)
    if earliest.day > 1:
        earliest = (earliest.replace(day=1) + timedelta(days=31)).replace(day=1)
    return earliest.isoformat()


def untouched(starting: Mapping[str, Any], chosen: Mapping[str, Any], values: Mapping[str, Any]) -> dict[str, Start]:
    """Return the assumptions that still have their starting value, by the names of their settings."""
    starts = {}
    for name, basis in _BASES.items():
        value = values[name]
        if name not in starting or name in chosen:
            continue
        if name == "churn_at_ten" and values["churn"] is not None:
            value = DEFAULT_CHURN_FACTOR * values["churn"]
        if value is not None:
            starts[name] = Start(_shown(name, value), basis)
    return starts


def _shown(name: str, value: Any) -> str:
    if name == "start":
        return words.day(value)
    if name == "elasticity":
        return f"{value:g}"
    return f"{100 * value:.4g}%"
