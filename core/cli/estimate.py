"""Measure the elasticity and the peer share from a billing history."""

import argparse
from dataclasses import replace
from pathlib import Path

from .. import limits, scenario, words
from ..errors import InputError
from ..estimation.checks import Checks, check
from ..estimation.details import Segments, segments
from ..estimation.evidence import Evidence, estimate
from ..readers import ReadOptions
from ..readers.cells.names import pick
from ..readers.history import HistoryOptions, read_history
from ..readers.history.history import ROLES
from ..readers.options import TABLE_FIELDS
from . import inputs, output

_ESTIMATES = ("elasticity", "peer_effect", "peer_share", "elasticity_alone")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    inputs.add_reading(parser)
    group = parser.add_argument_group("history")
    group.add_argument("--history", type=Path, required=True, metavar="FILE", help="client, period, price and usage")
    group.add_argument(
        "--control",
        action="append",
        default=[],
        metavar="COLUMN",
        help="something else that moves usage; may be repeated",
    )
    group.add_argument("--segment", metavar="COLUMN", help="also give the elasticity of each group of clients")
    inputs.add_roles(group, "--history-column", "history_columns", ROLES)
    inputs.add_table(group, "--history-", "the history")
    inputs.add_market(parser)
    inputs.add_rules(parser)
    output.add_output(parser, "the estimates")
    parser.add_argument("--save-scenario", type=Path, metavar="FILE", help="write network, settings and estimates")


def run(arguments: argparse.Namespace) -> None:
    given = inputs.gather(arguments)
    shared = {
        name: getattr(arguments, name) for name in ("period", "skip_broken", "skip_hidden", "exact_match", "dates")
    }
    own = {name: getattr(arguments, f"history_{name}") for name in TABLE_FIELDS}
    table = replace(
        ReadOptions(rates=tuple(arguments.rates or ()), leave_out=tuple(arguments.leave_out or ())), **shared, **own
    )
    options = HistoryOptions(tuple(arguments.history_columns or ()), tuple(arguments.control), table)
    found = estimate(read_history(arguments.history, given.network, options, limits.configured(limits.LOCAL)))
    if given.values.get("churn"):
        found = found.with_churn()
    checks, groups = check(found), list(found.history.groups)
    parts = segments(found, groups[pick(arguments.segment, groups, "text column")]) if arguments.segment else None
    read = [f"History: {note}" for note in found.history.report.notes]
    notes = [*given.network.notes, *read, *checks.warnings]
    if arguments.output:
        output.write_table(arguments.output, found.table(), "Estimates")
    if path := arguments.save_scenario:
        if not found.usable:
            raise InputError(f"There are no estimates to save. {found.summary()}")
        values = {**given.values, **found.settings()}
        output.write(path, scenario.save(given.network, values, compressed=path.suffix == ".gz"))
    output.print_notes(notes)
    if arguments.json:
        output.print_json(_as_json(found, checks, parts) | {"notes": notes})
        return
    print(f"{words.count(len(found.history.ids), 'client')} over {words.count(len(found.history.periods), 'period')}.")
    print(found.summary(), *checks.sentences(), sep="\n")
    if len(found.table()):
        output.print_table(found.table())
    if parts:
        print(parts.sentence())
        if len(parts.table):
            output.print_table(parts.table)


def _as_json(found: Evidence, checks: Checks, parts: Segments | None) -> dict[str, object]:
    history = found.history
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
        **{name: (interval := getattr(found, name)) and interval.as_dict() for name in _ESTIMATES},
        "placebo": checks.placebo and vars(checks.placebo) | {"passed": checks.placebo.passed},
        "forecast": checks.forecast and vars(checks.forecast),
        "segments": parts and output.records(parts.table),
    }
