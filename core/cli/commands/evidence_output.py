"""What `estimate` prints."""

from functools import lru_cache

from ...base import words
from ...business.estimation.churn.churn_details import ChurnSegments
from ...business.estimation.churn.churn_evidence import ChurnEvidence, basis, cautions
from ...business.estimation.usage.checks import check
from ...business.estimation.usage.details import Segments
from ...business.estimation.usage.evidence import Evidence
from .. import output
from .evidence_files import Estimates

_OF_A_HISTORY = ("elasticity", "peer_effect", "peer_share", "elasticity_alone")
_OF_A_LOG = ("slope", "churn", "churn_at_ten")
# The checks are slow, and serve both the notes and the answer.
_checked = lru_cache(maxsize=1)(check)


def notes(estimates: Estimates) -> list[str]:
    """Return the notes and warnings on the history and the log."""
    texts = []
    if estimates.history:
        texts += [f"History: {note}" for note in estimates.history.history.report.notes]
        texts += _checked(estimates.history).warnings
    if estimates.log:
        about_the_log = dict.fromkeys([*estimates.log.log.report.notes, *cautions(estimates.log)])
        texts += [f"Renewal log: {note}" for note in about_the_log]
    return texts


def print_all(estimates: Estimates) -> None:
    """Print the summary and the tables of each estimate."""
    if estimates.log:
        print(basis(estimates.log), estimates.log.summary(), sep="\n")
        _print_tables(estimates.log, estimates.log_segments)
    if estimates.history:
        history = estimates.history.history
        print(f"{words.count(len(history.ids), 'client')} over {words.count(len(history.periods), 'period')}.")
        print(estimates.history.summary(), *_checked(estimates.history).sentences(), sep="\n")
        _print_tables(estimates.history, estimates.history_segments)


def _print_tables(evidence: Evidence | ChurnEvidence, parts: Segments | ChurnSegments | None) -> None:
    if len(evidence.table()):
        output.print_table(evidence.table())
    if parts:
        print(parts.sentence())
        if len(parts.table):
            output.print_table(parts.table)


def as_json(estimates: Estimates) -> dict[str, object]:
    """Return the estimates under their JSON keys."""
    result: dict[str, object] = {}
    if estimates.history:
        result |= _history_json(estimates.history, estimates.history_segments)
    result["renewals"] = estimates.log and _log_json(estimates.log, estimates.log_segments)
    return result


def _log_json(evidence: ChurnEvidence, parts: ChurnSegments | None) -> dict[str, object]:
    return {
        "rows": len(evidence.log),
        "left": int(evidence.log.left.sum()),
        "usable": evidence.usable,
        "finding": evidence.finding,
        "summary": evidence.summary(),
        **{name: (interval := getattr(evidence, name)) and interval.as_dict() for name in _OF_A_LOG},
        "controls": list(evidence.log.controls),
        "suspects": [{"column": each.column, "slope": each.slope.value} for each in evidence.suspects],
        "segments": parts and output.records(parts.table),
    }


def _history_json(evidence: Evidence, parts: Segments | None) -> dict[str, object]:
    history = evidence.history
    checks = _checked(evidence)
    return {
        "identified": evidence.identified,
        "finding": evidence.finding,
        "summary": evidence.summary(),
        "clients": len(history.ids),
        "periods": len(history.periods),
        "rows": int(history.seen.sum()),
        "left": evidence.left,
        "yearly_churn": evidence.yearly_churn,
        "biases": list(evidence.biases),
        "first_stage_f": evidence.first_stage_f,
        **{name: (interval := getattr(evidence, name)) and interval.as_dict() for name in _OF_A_HISTORY},
        "placebo": checks.placebo and vars(checks.placebo) | {"passed": checks.placebo.passed},
        "forecast": checks.forecast and vars(checks.forecast),
        "segments": parts and output.records(parts.table),
    }
