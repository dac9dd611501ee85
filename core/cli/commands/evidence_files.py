"""The history and the renewal log of `estimate`. A control or a segment goes to each file that has its column."""

import argparse
from contextlib import suppress
from dataclasses import dataclass, replace

from ...base import limits
from ...base.columns.names import pick
from ...base.errors import InputError
from ...business.estimation.churn.churn_details import ChurnSegments, churn_segments
from ...business.estimation.churn.churn_evidence import ChurnEvidence, estimate_churn
from ...business.estimation.usage.details import Segments, segments
from ...business.estimation.usage.evidence import Evidence, estimate
from ...networks.network import Network
from ...readers import ReadOptions
from ...readers.billing.history import History, HistoryOptions, read_history
from ...readers.billing.offers import LogOptions, RenewalLog, read_log
from ...readers.options import TABLE_FIELDS


@dataclass(frozen=True, eq=False)
class Estimates:
    """What the history and the renewal log show, each as a whole and by segment. None if it was not asked for."""

    history: Evidence | None
    history_segments: Segments | None
    log: ChurnEvidence | None
    log_segments: ChurnSegments | None


def estimate_all(arguments: argparse.Namespace, network: Network | None, has_churn: bool) -> Estimates:
    """Read the log and the history that were given, and return their estimates."""
    segment = arguments.segment
    log = None
    log_segments = None
    in_log: list[str] = []
    if arguments.renewals:
        offers = _log(arguments)
        in_log = offers.report.columns
        log = estimate_churn(offers)
        if segment and (not arguments.history or _has(list(offers.traits), segment)):
            log_segments = churn_segments(log, segment)
    if not arguments.history or network is None:
        return Estimates(None, None, log, log_segments)
    history = estimate(_history(arguments, network, in_log))
    if has_churn or (log and log.usable):
        history = history.with_churn()
    groups = list(history.history.groups)
    history_segments = None
    if segment and (_has(groups, segment) or not _has(in_log, segment)):
        history_segments = segments(history, groups[pick(segment, groups, "text column")])
    return Estimates(history, history_segments, log, log_segments)


def _log(arguments: argparse.Namespace) -> RenewalLog:
    bounds = limits.configured(limits.LOCAL)
    columns = tuple(arguments.renewals_columns or ())
    options = LogOptions(columns, (), _table_options(arguments, "renewals_"), tuple(arguments.renewals_outcome or ()))
    controls = arguments.control
    if arguments.history:
        plain = read_log(arguments.renewals, options, bounds)
        controls = [name for name in controls if _has(plain.report.columns, name)]
        if not controls:
            return plain
    return read_log(arguments.renewals, replace(options, controls=tuple(controls)), bounds)


def _history(arguments: argparse.Namespace, network: Network, in_log: list[str]) -> History:
    """Read the history. The log's controls are left out, unless the history has figures under the same names."""
    bounds = limits.configured(limits.LOCAL)
    columns = tuple(arguments.history_columns or ())
    options = HistoryOptions(columns, tuple(arguments.control), _table_options(arguments, "history_"))
    controls = tuple(name for name in options.controls if not _has(in_log, name))
    if controls != options.controls:
        with suppress(InputError):
            return read_history(arguments.history, network, options, bounds)
    return read_history(arguments.history, network, replace(options, controls=controls), bounds)


def _table_options(arguments: argparse.Namespace, prefix: str) -> ReadOptions:
    shared = ("period", "skip_broken", "skip_hidden", "exact_match", "dates")
    given = {name: getattr(arguments, name) for name in shared}
    given |= {name: getattr(arguments, prefix + name) for name in TABLE_FIELDS}
    return ReadOptions(rates=tuple(arguments.rates or ()), leave_out=tuple(arguments.leave_out or ()), **given)


def _has(columns: list[str], wanted: str) -> bool:
    try:
        pick(wanted, columns)
    except InputError:
        return False
    return True
