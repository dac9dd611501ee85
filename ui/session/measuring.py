"""What the visitor's log and history measure. It is recorded in the settings at once, so that every page knows it."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import streamlit as st

from core.base import limits
from core.base.arrays import digest
from core.base.errors import SpilloverError
from core.business.estimation.churn.churn_evidence import ChurnEvidence, estimate_churn
from core.business.estimation.churn.example_log import generated_log
from core.business.estimation.measurements import Measurements
from core.business.estimation.usage.evidence import Evidence, estimate
from core.business.estimation.usage.example import ELASTIC, STICKY, TrueResponse, generated_history
from core.networks.network import Network
from core.output.files.csv_file import to_csv
from core.readers import ReadError, Upload
from core.readers.billing.history import HistoryOptions, read_history
from core.readers.billing.offers import LogOptions, read_log
from core.workspace.examples.examples import EXAMPLES
from core.workspace.settings import OWN

from ..server.cache import cached, fingerprint
from . import compute, state, workspace
from .evidence_files import HISTORY, LOG, RECORDED, SHELVES, Given


@dataclass(frozen=True)
class _Record:
    """`key` stands for the network, the files and their options."""

    key: str
    values: dict[str, Any]


def example_truth() -> TrueResponse:
    return STICKY if EXAMPLES[state.get("network")].starts_as_a_new_book else ELASTIC


def example_history(network: Network, truth: TrueResponse) -> bytes:
    return to_csv(generated_history(network, truth))


def example_log(network: Network) -> bytes:
    return to_csv(generated_log(network))


def history_source(network: Network) -> Given[HistoryOptions] | None:
    """The upload, or for an example with prices its generated history."""
    if HISTORY.uploaded() is None and _is_example_book(network):
        return Given(Upload("generated history", cached(example_history)(network, example_truth())), HISTORY.defaults)
    return HISTORY.uploaded()


def log_source(network: Network) -> Given[LogOptions] | None:
    if LOG.uploaded() is None and _is_example_book(network):
        return Given(Upload("generated log", cached(example_log)(network)), LOG.defaults)
    return LOG.uploaded()


def from_history(source: Given[HistoryOptions], network: Network) -> Evidence:
    history = cached(read_history, "Reading the history")(source.upload, network, source.options, limits.for_app())
    return cached(estimate, "Estimating")(history)


def from_log(source: Given[LogOptions]) -> ChurnEvidence:
    log = cached(read_log, "Reading the log")(source.upload, source.options, limits.for_app())
    return cached(estimate_churn, "Estimating")(log)


def measurements(network: Network) -> Measurements:
    """A file that is refused is skipped. The Evidence page says why."""
    history = None
    log = None
    with suppress(ReadError):
        if bills := history_source(network):
            history = from_history(bills, network)
    with suppress(SpilloverError):
        if offers := log_source(network):
            log = from_log(offers)
    has_churn = state.get("churn") is not None
    return Measurements(history, log, has_churn)


def keep_up(*, is_new_book: bool) -> None:
    """Record what the files measure, on every page.

    An example's generated files count only once the Evidence page has shown them.
    """
    own = workspace.in_use()
    if own and own.network.has("price", "usage") and not workspace.refusal():
        for shelf in SHELVES:
            shelf.follow_the_book(is_new=is_new_book)
    if any(shelf.uploaded() for shelf in SHELVES):
        with suppress(SpilloverError):
            record(compute.network())
    elif state.get("network") == OWN:
        _withdraw(_records().pop(OWN, None))


def record(network: Network) -> None:
    """No assumption changes. What an earlier file had recorded, and this one does not, is withdrawn."""
    if not state.get("calibrate"):
        return
    sources = [shelf.uploaded() for shelf in SHELVES]
    key = digest(network.digest, fingerprint(sources), state.get("churn") is None)
    found = _records().get(state.get("network"))
    if found is None or found.key != key:
        values = measurements(network).as_recorded()
        _withdraw(found)
        found = _Record(key, values)
        _records()[state.get("network")] = found
    state.change(found.values)


def _withdraw(old: _Record | None) -> None:
    if old:
        state.reset(*old.values)


def _records() -> dict[str, _Record]:
    return st.session_state.setdefault(RECORDED, {})


def _is_example_book(network: Network) -> bool:
    return state.get("network") in EXAMPLES and network.has("price", "usage")
