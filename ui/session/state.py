"""A visitor's settings. They live apart from the widgets, so they survive page changes, and fill the address bar."""

from collections.abc import Mapping
from datetime import date
from typing import Any

import streamlit as st

from core.base import limits
from core.base.declaration import declared
from core.business.settings import CustomerSelection, InsuranceAssumptions
from core.markets.assumptions import NO_CHURN
from core.markets.rules.rules import STARTING, Rules
from core.markets.rules.schedule import NO_CALENDAR
from core.pricing.schemes import SCHEMES
from core.workspace import settings, starting
from core.workspace.examples.examples import BOOK, EXAMPLES, example_network
from core.workspace.settings import DEFAULTS, OWN, Values

_VALUES = "settings"
_NOTICES = "notices"
_SHOWN = "settings_shown"
_LATEST = "settings_latest"
_FITTED = "networks_fitted"
_ASIDE = "settings_aside"
MEASURED = tuple(name for name in DEFAULTS if name.startswith("measured_"))
# Rules, measurements and amounts of money mean nothing in another market.
_SELECTION = tuple(setting.name for setting in declared(CustomerSelection).values())
_OF_THE_BOOK = (*NO_CALENDAR, *NO_CHURN, *_SELECTION, "relative", "cost_periods")
MARKET_BOUND = (*settings.AMOUNTS, *declared(Rules), *_OF_THE_BOOK, *MEASURED)
_RESPONSES = ("elasticity", "peer_share", "elasticity_error", "growth_error")
_IN_UNITS = ("unit_cost", "currency", "unit", "load", "mu", "period", "share", *_RESPONSES, *MARKET_BOUND)
# What the visitor's own book started with, unless a link or a scenario gave its settings.
STARTED = "book_started"
_AWAITING = "settings_awaiting"
NO_DATA = (
    "This address was made with an uploaded network. Neither a link nor a reload carries the data, so you see an "
    "example. Upload your files again on the Network page, and the address's rules come back, but for locks and chosen "
    "columns. A saved scenario brings back everything."
)


def start(*, needs_a_book: bool) -> None:
    """On a visitor's first run, take the settings from the link.

    The bare address of a page that `needs_a_book` opens on the vendor's subscriptions.
    """
    if _VALUES in st.session_state:
        return
    link = st.query_params.to_dict()
    found, notes = settings.from_link(link, limits.for_app())
    if needs_a_book and link.keys().isdisjoint(DEFAULTS):
        found |= _book()
    elif found["network"] == OWN:
        notes.append(NO_DATA)
        if was_fitted := found["calibrate"]:
            st.session_state[_AWAITING] = {name: found[name] for name in _IN_UNITS if name not in MEASURED}
        found |= {name: DEFAULTS[name] for name in ("network", "calibrate", "assign", *MARKET_BOUND)}
        if was_fitted:
            found |= {name: DEFAULTS[name] for name in _IN_UNITS} | _book()
        if SCHEMES[found["scheme"]].given:
            found["scheme"] = DEFAULTS["scheme"]
    st.session_state[_VALUES] = found
    for note in notes:
        notify(note)


def _book() -> dict[str, object]:
    return {"network": BOOK, **starting_settings(BOOK)}


def values() -> Values:
    return st.session_state[_VALUES]


def get(name: str) -> Any:
    return values()[name]


def change(changes: Mapping[str, object]) -> None:
    st.session_state[_VALUES] = {**values(), **changes}


def reset(*names: str) -> None:
    change({name: DEFAULTS[name] for name in names})


def starting_settings(source: str) -> dict[str, object]:
    """What an example starts with when it is chosen. One that is fitted gets sensible rules."""
    example = EXAMPLES.get(source)
    if example is None:
        return {}
    if example.starts_as_a_new_book:
        from_the_data = starting.from_the_data(example_network(source), InsuranceAssumptions(), date.today())
        return {**starting.NEW_BOOK, **from_the_data, **example.settings}
    if example.settings.get("calibrate"):
        return {**STARTING, **example.settings}
    return dict(example.settings)


def choose_network(source: str) -> None:
    """Switch network. It comes back fitted to today's prices if it was left so, or if it is the example for that."""
    example = starting_settings(source)
    fitted = st.session_state.setdefault(_FITTED, {})
    fitted[st.session_state[_SHOWN]["network"]] = st.session_state[_SHOWN]["calibrate"]
    reset("assign", *settings.ABOUT_THE_DATA)
    change({"network": source, "calibrate": fitted.get(source, bool(example))})
    swap_units({name: value for name, value in example.items() if name != "calibrate"})


def swap_units(first_time: Mapping[str, object]) -> None:
    """After a change of network or of fit, put aside the amounts in the old units and bring back those in the new.

    Each fitted network has its own money, and all unfitted ones share the model's.
    """
    shown = st.session_state[_SHOWN]
    aside = st.session_state.setdefault(_ASIDE, {})
    old = _whose_units(shown)
    new = _whose_units(values())
    if old != new:
        aside[old] = {name: shown[name] for name in _IN_UNITS}
        fresh = {name: DEFAULTS[name] for name in _IN_UNITS} | dict(first_time)
        change(aside.get(new, fresh))
    if SCHEMES[get("scheme")].given and not get("calibrate"):
        reset("scheme")


def _whose_units(chosen: Values) -> str | None:
    """The network whose money the amounts are in, or None for the model's own units."""
    return chosen["network"] if chosen["calibrate"] else None


def forget_units() -> None:
    st.session_state[_FITTED] = {}
    st.session_state[_ASIDE] = {}


def as_for_a_new_book() -> None:
    """Have the next swap of units start afresh, although the network is still the visitor's own."""
    forget_units()
    st.session_state[_SHOWN] = {**st.session_state.get(_SHOWN, values()), "network": ""}


def restore_from_link() -> None:
    """Give the first book that is uploaded the rules of a link that came without its data."""
    if _AWAITING in st.session_state:
        change(st.session_state.pop(_AWAITING))
        forget_start()


def forget_start() -> None:
    st.session_state.pop(STARTED, None)


def changed_since_shown() -> set[str]:
    """Return the names of the settings that differ from those of the last run."""
    shown = st.session_state[_SHOWN]
    return {name for name, value in values().items() if value != shown[name]}


def latest() -> dict[str, Any]:
    """Return a dictionary that follows the settings of each run, for a download whose button is not drawn again."""
    return st.session_state.setdefault(_LATEST, {})


def write_link() -> None:
    """Names of clients stay out of the address unless the network is a public one."""
    latest().update(values())
    st.session_state[_SHOWN] = values()
    wanted = settings.to_link(values())
    if get("network") == OWN:
        wanted = {name: text for name, text in wanted.items() if name not in settings.ABOUT_THE_DATA}
    if st.query_params.to_dict() != wanted:
        st.query_params.from_dict(wanted)


def notify(text: str) -> None:
    """Leave a note at the top of the page until the visitor dismisses it."""
    st.session_state[_NOTICES] = list(dict.fromkeys([*notices(), text]))


def notices() -> list[str]:
    return st.session_state.get(_NOTICES, [])


def dismiss_notices(only: str | None = None) -> None:
    st.session_state[_NOTICES] = [text for text in notices() if only and text != only]
