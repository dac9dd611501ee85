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
    """What a billing history and a renewal log have measured, taken together.

    `has_churn` says whether the market has churn already. A usable log switches it on.
    """

    history: Evidence | None = None
    log: ChurnEvidence | None = None
    has_churn: bool = False

    @property
    def under_churn(self) -> bool:
        """Whether the market that uses these measurements has churn."""
        return self.has_churn or bool(self.log and self.log.usable)

    @cached_property
    def demand(self) -> Evidence | None:
        """The history's evidence, as it counts in the market that would use it."""
        if self.history and self.under_churn and not self.history.under_churn:
            return self.history.with_churn()
        return self.history

    def settings(self) -> dict[str, Any]:
        """Return the settings that put the measurements to use, which are empty if nothing can be used."""
        changes = self._history_settings(with_vague=self.under_churn)
        if self.log and self.log.usable:
            changes |= {**self.log.settings(), **NO_SEGMENTS}
        return changes | {"measured_can_rule_out": True} if changes else {}

    def as_recorded(self) -> dict[str, Any]:
        """Return the settings that only record the measurements. They change no assumption, but can rule one out."""
        changes = self._history_settings(with_vague=True) | (self.log.settings() if self.log else {})
        recorded = {name: value for name, value in changes.items() if name.startswith("measured_")}
        return recorded | {"measured_can_rule_out": True} if recorded else {}

    def beside(self, given: Assumptions, peer_share: float | None = None) -> list[Standing]:
        """Return each assumption's standing against the data.

        The history's estimates are given unrounded, and even if they may be biased.
        """
        estimates = self._estimates(with_vague=True)
        exact = {Topic.ELASTICITY: estimates.elasticity, Topic.PEER_SHARE: estimates.peer_share}
        recorded_standings = standings(replace(given, **self.as_recorded()), peer_share)
        return [replace(each, measured=exact.get(each.topic) or each.measured) for each in recorded_standings]

    def _estimates(self, *, with_vague: bool) -> Measurement:
        evidence = self.demand
        if evidence is None:
            return Measurement()
        elasticity = evidence.own_elasticity
        is_vague = evidence.finding in (Finding.VAGUE_ELASTICITY, Finding.NEAR_ZERO)
        if elasticity and with_vague and is_vague and elasticity.high - elasticity.value <= WIDEST:
            return Measurement(elasticity)
        return evidence.usable

    def _history_settings(self, *, with_vague: bool) -> dict[str, Any]:
        """Return the history's settings. An estimate that may be biased counts as assumed, and rules nothing out."""
        estimates = self._estimates(with_vague=with_vague)
        if self.demand is None or not estimates:
            return {}
        changes: dict[str, Any] = estimates.settings()
        if not self.demand.biases:
            return changes | {"measured_but_biased": ()}
        doubted = tuple(name for name in ("elasticity", "peer_share") if name in changes)
        unmeasured = {name: None for name in changes if name.startswith("measured_")}
        return changes | unmeasured | {"measured_but_biased": doubted}


def segment_churn_settings(network: Network, segments: ChurnSegments) -> Mapping[str, object]:
    """Return the settings that give each of the book's customers its segment's churn."""
    shares = dict(zip(segments.table["segment"], segments.table["churn"], strict=True))
    return segment_settings(network, segments.column, shares if len(shares) > 1 else {})


def standing_table(all_standings: list[Standing]) -> pd.DataFrame:
    """Return the standings as a table of text, for the page, the report and the terminal."""
    rows = []
    for each in all_standings:
        assumed = "–" if each.assumed is None else each.shown(each.assumed)
        measured = f"{each.shown(each.measured.value)} ({each.span})" if each.measured else "–"
        rows.append((each.topic.value, assumed, measured, each.status.value))
    return pd.DataFrame(rows, columns=list(COLUMNS))


def standings_in_words(all_standings: list[Standing]) -> str:
    """Sum up the standings in a sentence."""

    def named(status: Status) -> str:
        return words.joined(list(dict.fromkeys(_NOUNS[each.topic] for each in all_standings if each.status is status)))

    if wrong := named(Status.RULED_OUT):
        return f"The data rule out what the plan assumes about {wrong}."
    if measured := named(Status.MEASURED):
        return f"The plan rests on measurements of {measured}."
    if allowed := named(Status.AGREES):
        return f"The data allow what the plan assumes about {allowed}."
    return "Nothing that the plan rests on has been measured yet."
