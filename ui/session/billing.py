"""The visitor's billing history. It stays in the session: only its estimates go into settings and scenarios."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import streamlit as st

from core import limits
from core.estimation.example import generated_history
from core.exports.csv_file import to_csv
from core.networks.network import Network
from core.readers import Upload
from core.readers.history import History, HistoryOptions, read_history
from core.sources.examples import EXAMPLES

from . import state, tenancy
from .cache import cached

_KEY = "billing_history"


@dataclass(frozen=True)
class Given:
    upload: Upload
    options: HistoryOptions = field(default_factory=HistoryOptions)


def example_file(network: Network) -> bytes:
    return to_csv(generated_history(network))


def uploaded() -> Given | None:
    """The history that was given for the network on screen."""
    return st.session_state.get(_KEY, {}).get(state.get("network"))


def given(network: Network) -> Given | None:
    """The upload, or for an example with prices its generated history."""
    if uploaded() is None and state.get("network") in EXAMPLES and network.has("price", "usage"):
        return Given(Upload("generated history", cached(example_file)(network)))
    return uploaded()


def read(source: Given, network: Network) -> History:
    return cached(read_history, "Reading the history")(source.upload, network, source.options, limits.for_app())


def take(uploads: list[Upload]) -> None:
    st.session_state[_KEY] = {state.get("network"): Given(uploads[0])}
    tenancy.hold(_KEY, uploads[0], always=True)


def forget() -> None:
    st.session_state.pop(_KEY, None)
    tenancy.hold(_KEY, None)


def change(changes: Mapping[str, Any]) -> None:
    """Change any of the history's options, or of those for its file."""
    if old := uploaded():
        own = {name: value for name, value in changes.items() if name in ("columns", "controls")}
        table = {name.removeprefix("history_"): value for name, value in changes.items() if name not in own}
        table.pop("client_columns", None)
        options = replace(old.options, **own, table=replace(old.options.table, **table))
        st.session_state[_KEY] = {state.get("network"): replace(old, options=options)}
