"""Measure churn from a renewal log, and the elasticity and the peer share from a billing history."""

import argparse
from pathlib import Path

import pandas as pd

from ...base.errors import InputError
from ...business.estimation.measurements import Measurements, segment_churn_settings, standing_table
from ...markets.measured.standing import Status, ruled_out_clause
from ...readers.billing.history.history import ROLES as HISTORY_ROLES
from ...readers.billing.offers import ROLES as LOG_ROLES
from ...workspace import scenario, settings
from .. import inputs, options, output
from . import evidence_files, evidence_output
from .evidence_files import Estimates


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the options of `estimate`."""
    inputs.add_reading(parser, optional_file=True)
    group = parser.add_argument_group("renewal log")
    group.add_argument("--renewals", type=Path, metavar="FILE", help="old price, offered price and outcome")
    inputs.add_roles(group, "--renewals-column", "renewals_columns", tuple(LOG_ROLES))
    about = "what an outcome means: won, lost or open. The TEXT * is every unknown one; may be repeated"
    group.add_argument("--renewals-outcome", action="append", type=_answer, metavar="TEXT=MEANING", help=about)
    inputs.add_table(group, "--renewals-", "the log")
    group = parser.add_argument_group("history")
    group.add_argument("--history", type=Path, metavar="FILE", help="client, period, price and usage")
    inputs.add_roles(group, "--history-column", "history_columns", HISTORY_ROLES)
    inputs.add_table(group, "--history-", "the history")
    group = parser.add_argument_group("for whichever of the two has the column")
    about = "something else that moves leaving or usage; may be repeated"
    group.add_argument("--control", action="append", default=[], metavar="COLUMN", help=about)
    group.add_argument("--segment", metavar="COLUMN", help="also give the churn and the elasticity of each group")
    inputs.add_market(parser)
    inputs.add_rules(parser)
    output.add_output(parser, "the estimates")
    parser.add_argument("--save-scenario", type=Path, metavar="FILE", help="write network, settings and estimates")


def run(arguments: argparse.Namespace) -> None:
    """Print the estimates from the log and the history, and save them if asked."""
    given = _given(arguments)
    values = given.values if given else options.overlay(arguments, settings.DEFAULTS)[0]
    estimates = evidence_files.estimate_all(arguments, given.network if given else None, values["churn"] is not None)
    notes = [*(given.network.notes if given else ()), *evidence_output.notes(estimates)]
    measurements = Measurements(estimates.history, estimates.log, values["churn"] is not None)
    standings = []
    if values["calibrate"] or values["churn"] is not None:
        assumed = settings.assumptions({**values, "calibrate": True})
        standings = measurements.beside(assumed)
    if arguments.output:
        tables = [each.table() for each in (estimates.history, estimates.log) if each]
        output.write_table(arguments.output, pd.concat(tables, ignore_index=True), "Estimates")
    if given and arguments.save_scenario:
        notes += _save(arguments.save_scenario, given, estimates, measurements)
    output.print_notes(notes)
    if arguments.json:
        ruled_out = [each.topic.name.lower() for each in standings if each.status is Status.RULED_OUT]
        output.print_json(evidence_output.as_json(estimates) | {"ruled_out": ruled_out, "notes": notes})
        return
    evidence_output.print_all(estimates)
    if any(each.measured for each in standings):
        output.print_table(standing_table(standings))
    if (clause := ruled_out_clause(standings)) and not arguments.save_scenario:
        print(f"As it stands, {clause}. To use the estimates, add --save-scenario FILE.")


def _answer(given: str) -> tuple[str, str]:
    text, mark, meaning = given.rpartition("=")
    if not mark:
        raise argparse.ArgumentTypeError(f"{given!r} gives no meaning. Write it like 'Walked away=lost'")
    return text, meaning


def _given(arguments: argparse.Namespace) -> inputs.Inputs | None:
    """Return the network and settings, or None for a log alone, which needs no network."""
    if not arguments.history and not arguments.renewals:
        raise InputError("Give a renewal log (--renewals FILE), a billing history (--history FILE), or both.")
    if arguments.file:
        return inputs.gather(arguments)
    if arguments.history or arguments.save_scenario or arguments.client_table:
        raise InputError("Only a renewal log can be read alone. Give a network, a customer list or a scenario as FILE.")
    return None


def _save(path: Path, given: inputs.Inputs, estimates: Estimates, measurements: Measurements) -> list[str]:
    """Write a scenario with the measurements, and return notes on what was not used."""
    used = measurements.settings()
    if not used:
        why = " ".join(each.summary() for each in (estimates.history, estimates.log) if each)
        raise InputError(f"There are no estimates to save. {why}")
    values = {**given.values, **measurements.as_recorded(), **used}
    notes = []
    if estimates.log and estimates.log.usable and not values["calibrate"]:
        if not given.network.has("price", "usage"):
            raise InputError("Churn is for a market that is fitted to today's prices. Add a client table with them.")
        values |= {"calibrate": True, "unit_cost": values["cost"]}
        notes.append(f"Churn needs a fit to today's prices, so the scenario has one, at a cost of {values['cost']:g}.")
    if estimates.log_segments:
        values |= segment_churn_settings(given.network, estimates.log_segments)
        if not values["measured_churn_of"]:
            notes.append("No column of the client table holds the log's segments, so all customers get one churn.")
    output.write(path, scenario.save(given.network, values, compressed=path.suffix == ".gz"))
    return notes
