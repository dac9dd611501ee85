"""Show how a file is read."""

import argparse

import pandas as pd

from ...base import words
from ...readers.billing.check import bridge, totals
from ...readers.reading import top_protectors
from .. import inputs, output


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the options of `inspect`."""
    inputs.add_reading(parser)
    inputs.add_market(parser)
    output.add_output(parser, "the ties as read")


def run(arguments: argparse.Namespace) -> None:
    """Print what was read from the files, and how."""
    given = inputs.gather(arguments)
    network = given.network
    reading = given.reading
    if reading:
        form = reading.report.format
        taken = reading.report.taken
        roles = reading.client_report.layout.roles
        ledger = reading.client_report.ledger
    else:
        form = "Scenario"
        taken = {}
        roles = {}
        ledger = None
    book = totals(network)
    steps = bridge(network, ledger)
    output.print_notes(given.notes)
    if arguments.output:
        output.write_table(arguments.output, network.tie_table(), "Ties")
    if arguments.json:
        result = {
            "clients": network.size,
            "ties": network.tie_count,
            "notes": given.notes,
            "format": form,
            "columns": taken,
            "roles": roles,
            "book": vars(book) if book else None,
            "bridge": [vars(step) for step in steps],
        }
        output.print_json(result)
        return
    print(f"{form}: {words.count(network.size, 'client')} and {words.count(network.tie_count, 'tie')}.")
    if book:
        print(f"To check against your accounts: {book.sentence()}")
    if any(step.revenue for step in steps[1:]):
        output.print_table(pd.DataFrame(map(vars, steps)))
    if roles:
        listed = ", ".join(f"{words.quoted(name)} is {role}" for name, role in roles.items())
        print(f"Client table: {listed}.")
    if taken:
        listed = ", ".join(f"{role} is {words.quoted(name)}" for role, name in taken.items())
        print(f"Columns: {listed}.")
    if names := list(network.clients.columns):
        print(f"Known of each client: {words.listing(names, len(names), at_most=12)}.")
    if reading and reading.sentence:
        print(f"For example, {reading.sentence}")
    if protectors := top_protectors(network):
        listed = ", ".join(f"{words.quoted(name)} protects {count:,}" for name, count in protectors)
        print(f"The most depended on: {listed}.")
