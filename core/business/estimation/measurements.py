"""All that a history and a renewal log have measured, as the settings that take it to the plan."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import pandas as pd

from ...base import words
from ...markets.assumptions import Assumptions
from ...markets.measured.measurement import Measurement
from ...markets.measured.segment_churn import NO_SEGMENTS, segment_settings
from ...markets.measured.standing import Standing, Status, Topic, standings
from ...networks.network import Network
from .churn.churn_details import ChurnSegments
from .churn.churn_evidence import ChurnEvidence
from .usage.estimates import Finding
from .usage.evidence import Evidence

# An elasticity whose interval reaches 0 is recorded as it was found, if that is no wider than this on each side.
WIDEST = 1.0
COLUMNS = ("Assumption", "In the plan", "Measured (95% interval)", "Standing")
_NOUNS = {
    Topic.CHURN: "churn",
    Topic.CHURN_AT_TEN: "churn",
    Topic.ODDS: "churn",
    Topic.ELASTICITY: "the elasticity",
    Topic.PEER_SHARE: "the peer share",
}


@dataclass(frozen=True, eq=False)
class Measurements:
    """`has_churn` says whether the market has churn already. A usable log switches it on."""

    history: Evidence | None = None
    log: ChurnEvidence | None = None
    has_churn: bool = False

    @property
    def under_churn(self) -> bool:
        return self.has_churn or bool(self.log and self.log.usable)

    @cached_property
    def demand(self) -> Evidence | None:
        """The history, as it counts in the market that would use it."""
        if self.history and self.under_churn and not self.history.under_churn:
            return self.history.with_churn()
        return self.history

    def settings(self) -> dict[str, Any]:
        """What one click changes. Empty if nothing can be used."""
        found = self._of_history(with_vague=self.under_churn)
        if self.log and self.log.usable:
            found |= {**self.log.settings(), **NO_SEGMENTS}
        return found | {"measured_can_rule_out": True} if found else {}

    def as_recorded(self) -> dict[str, Any]:
        """The measurements alone. They change no assumption, but can rule one out."""
        found = self._of_history(with_vague=True) | (self.log.settings() if self.log else {})
        recorded = {name: value for name, value in found.items() if name.startswith("measured_")}
        return recorded | {"measured_can_rule_out": True} if recorded else {}

    def beside(self, given: Assumptions, peer_share: float | None = None) -> list[Standing]:
        """Each assumption's standing, with the history's estimates unrounded, and even if they may be biased."""
        estimates = self._estimates(with_vague=True)
        exact = {Topic.ELASTICITY: estimates.elasticity, Topic.PEER_SHARE: estimates.peer_share}
        found = standings(replace(given, **self.as_recorded()), peer_share)
        return [replace(each, measured=exact.get(each.topic) or each.measured) for each in found]

    def _estimates(self, *, with_vague: bool) -> Measurement:
        found = self.demand
        if found is None:
            return Measurement()
        own = found.own_elasticity
        is_vague = found.finding in (Finding.VAGUE_ELASTICITY, Finding.NEAR_ZERO)
        if own and with_vague and is_vague and own.high - own.value <= WIDEST:
            return Measurement(own)
        return found.usable

    def _of_history(self, *, with_vague: bool) -> dict[str, Any]:
        """An estimate that may be biased counts as assumed, and rules nothing out."""
        estimates = self._estimates(with_vague=with_vague)
        if self.demand is None or not estimates:
            return {}
        found: dict[str, Any] = estimates.settings()
        if not self.demand.biases:
            return found | {"measured_but_biased": ()}
        doubted = tuple(name for name in ("elasticity", "peer_share") if name in found)
        unmeasured = {name: None for name in found if name.startswith("measured_")}
        return found | unmeasured | {"measured_but_biased": doubted}


def by_segment(network: Network, parts: ChurnSegments) -> Mapping[str, object]:
    """The settings that give each of the book's customers its segment's churn."""
    shares = dict(zip(parts.table["segment"], parts.table["churn"], strict=True))
    return segment_settings(network, parts.column, shares if len(shares) > 1 else {})


def standing_table(found: list[Standing]) -> pd.DataFrame:
    """As text, for the page, the report and the terminal."""
    rows = []
    for each in found:
        assumed = "–" if each.assumed is None else each.shown(each.assumed)
        measured = f"{each.shown(each.measured.value)} ({each.span})" if each.measured else "–"
        rows.append((each.topic.value, assumed, measured, each.status.value))
    return pd.DataFrame(rows, columns=list(COLUMNS))


def standings_in_words(found: list[Standing]) -> str:
    """The table's answer, in a sentence."""

    def named(status: Status) -> str:
        return words.joined(list(dict.fromkeys(_NOUNS[each.topic] for each in found if each.status is status)))

    if wrong := named(Status.RULED_OUT):
        return f"The data rule out what the plan assumes about {wrong}."
    if measured := named(Status.MEASURED):
        return f"The plan rests on measurements of {measured}."
    if allowed := named(Status.AGREES):
        return f"The data allow what the plan assumes about {allowed}."
    return "Nothing that the plan rests on has been measured yet."
