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


def notes(found: Estimates) -> list[str]:
    texts = []
    if found.history:
        texts += [f"History: {note}" for note in found.history.history.report.notes]
        texts += _checked(found.history).warnings
    if found.log:
        about_the_log = dict.fromkeys([*found.log.log.report.notes, *cautions(found.log)])
        texts += [f"Renewal log: {note}" for note in about_the_log]
    return texts


def print_all(found: Estimates) -> None:
    if found.log:
        print(basis(found.log), found.log.summary(), sep="\n")
        _print_tables(found.log, found.log_segments)
    if found.history:
        history = found.history.history
        print(f"{words.count(len(history.ids), 'client')} over {words.count(len(history.periods), 'period')}.")
        print(found.history.summary(), *_checked(found.history).sentences(), sep="\n")
        _print_tables(found.history, found.history_segments)


def _print_tables(found: Evidence | ChurnEvidence, parts: Segments | ChurnSegments | None) -> None:
    if len(found.table()):
        output.print_table(found.table())
    if parts:
        print(parts.sentence())
        if len(parts.table):
            output.print_table(parts.table)


def as_json(found: Estimates) -> dict[str, object]:
    result: dict[str, object] = {}
    if found.history:
        result |= _history_json(found.history, found.history_segments)
    result["renewals"] = found.log and _log_json(found.log, found.log_segments)
    return result


def _log_json(found: ChurnEvidence, parts: ChurnSegments | None) -> dict[str, object]:
    return {
        "rows": len(found.log),
        "left": int(found.log.left.sum()),
        "usable": found.usable,
        "finding": found.finding,
        "summary": found.summary(),
        **{name: (interval := getattr(found, name)) and interval.as_dict() for name in _OF_A_LOG},
        "controls": list(found.log.controls),
        "suspects": [{"column": each.column, "slope": each.slope.value} for each in found.suspects],
        "segments": parts and output.records(parts.table),
    }


def _history_json(found: Evidence, parts: Segments | None) -> dict[str, object]:
    history = found.history
    checks = _checked(found)
    return {
        "identified": found.identified,
        "finding": found.finding,
        "summary": found.summary(),
        "clients": len(history.ids),
        "periods": len(history.periods),
        "rows": int(history.seen.sum()),
        "left": found.left,
        "yearly_churn": found.yearly_churn,
        "biases": list(found.biases),
        "first_stage_f": found.first_stage_f,
        **{name: (interval := getattr(found, name)) and interval.as_dict() for name in _OF_A_HISTORY},
        "placebo": checks.placebo and vars(checks.placebo) | {"passed": checks.placebo.passed},
        "forecast": checks.forecast and vars(checks.forecast),
        "segments": parts and output.records(parts.table),
    }
