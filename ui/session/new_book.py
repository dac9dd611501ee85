"""The values that a visitor's own book starts with. Those that come from its data follow it until they are changed."""

from dataclasses import dataclass
from datetime import date

import streamlit as st

from core.business.settings import InsuranceAssumptions
from core.markets.calibration import suggested_cost
from core.markets.rules.rules import STARTING
from core.markets.rules.schedule import NO_CALENDAR
from core.networks.network import Network
from core.workspace import settings, starting
from core.workspace.settings import OWN

from ..server.cache import cached
from . import compute, cost_file, state, workspace


@dataclass(frozen=True)
class _Started:
    """`digest` is that of the network which the values are for."""

    digest: str
    values: dict[str, object]


def first_fit() -> dict[str, object]:
    """For a network that is fitted for the first time: sensible rules, a guess at the cost, and for a book churn."""
    network = compute.network()
    if state.get("network") != OWN:
        return {**STARTING, "unit_cost": cached(suggested_cost)(network)}
    values = starting.NEW_BOOK | _from_the_data(network)
    st.session_state[state.STARTED] = _Started(network.digest, values)
    reading = workspace.current().reading
    unit = starting.unit_in(reading.client_report.taken.get("usage", "")) if reading else ""
    return {**values, "unit": unit}


def follow_the_data() -> None:
    """Ties, costs or dates may arrive after the customers, and a correction may change the prices."""
    if own := workspace.in_use():
        cost_file.use_for(own.network)
        workspace.value_a_returned_plan()
    started = _started()
    if started is None or started.digest == (network := compute.network()).digest:
        return
    found = _from_the_data(network)
    for name, value in found.items():
        if state.get(name) != started.values[name]:
            continue
        state.change({name: value})
        if name == "start" and value is None:
            state.change(NO_CALENDAR)
    st.session_state[state.STARTED] = _Started(network.digest, started.values | found)


def untouched() -> dict[str, starting.Start]:
    started = _started()
    return starting.untouched(started.values, state.values()) if started else {}


def is_judgement(name: str) -> bool:
    start = untouched().get(name)
    return start is not None and start.basis == starting.JUDGEMENT


def first_start() -> str:
    return starting.first_start(date.today())


def _started() -> _Started | None:
    if state.get("network") != OWN or not state.get("calibrate"):
        return None
    return st.session_state.get(state.STARTED)


def _from_the_data(network: Network) -> dict[str, object]:
    found = starting.from_the_data(network, settings.pick(InsuranceAssumptions, state.values()), date.today())
    return found | {"unit_cost": cached(suggested_cost)(network)}
