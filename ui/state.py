"""A visitor's settings. They live apart from the widgets, so they survive page changes, and fill the address bar."""

from collections.abc import Mapping
from typing import Any

import streamlit as st

from core import limits, settings
from core.networks.examples import EXAMPLES
from core.settings import DEFAULTS, OWN, Values

_VALUES, _NOTICES = "settings", "notices"
# Amounts of money mean nothing in another market.
MARKET_BOUND = ("low", "high", "floor", "cap", "running_cost", "shortfall")


def start() -> None:
    """On a visitor's first run, take the settings from the link."""
    if _VALUES in st.session_state:
        return
    found, notes = settings.from_link(st.query_params.to_dict(), limits.for_app())
    if found["network"] == OWN:
        notes.append(
            "This address was made with an uploaded network. Neither a link nor a reload carries the data, so you see "
            "an example. Open the scenario file, or upload the network again, on the Network page."
        )
        found |= {name: DEFAULTS[name] for name in ("network", "calibrate", *MARKET_BOUND)}
    st.session_state[_VALUES] = found
    for note in notes:
        notify(note)


def values() -> Values:
    return st.session_state[_VALUES]


def get(name: str) -> Any:
    return values()[name]


def is_default(name: str) -> bool:
    return get(name) == DEFAULTS[name]


def change(changes: Mapping[str, object]) -> None:
    st.session_state[_VALUES] = {**values(), **changes}


def reset(*names: str) -> None:
    change({name: DEFAULTS[name] for name in names})


def choose_network(source: str) -> None:
    """Switch network, and drop the settings that were in the old one's units."""
    own_settings = EXAMPLES[source].settings if source in EXAMPLES else {}
    if get("calibrate") or own_settings:
        reset("calibrate", "unit_cost", "currency", "unit", "load", *MARKET_BOUND)
    if get("scheme") == "current":
        reset("scheme")
    reset("assign", *settings.ABOUT_THE_DATA)
    change({"network": source, **own_settings})


def write_link() -> None:
    """Names of clients stay out of the address unless the network is a public one."""
    wanted = settings.to_link(values())
    if get("network") == OWN:
        wanted = {name: text for name, text in wanted.items() if name not in settings.ABOUT_THE_DATA}
    if st.query_params.to_dict() != wanted:
        st.query_params.from_dict(wanted)


def notify(text: str) -> None:
    """Leave a note at the top of the page until the visitor dismisses it."""
    st.session_state[_NOTICES] = [*notices(), text]


def notices() -> list[str]:
    return st.session_state.get(_NOTICES, [])


def dismiss_notices() -> None:
    st.session_state[_NOTICES] = []
