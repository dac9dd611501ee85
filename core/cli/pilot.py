"""Draw random price changes within the rules, to measure the elasticity and the peer share."""

import argparse

from .. import settings
from ..estimation.pilot import Design, pilot
from ..markets.rulebook import rulebook
from . import inputs, options, output


def add_arguments(parser: argparse.ArgumentParser) -> None:
    inputs.add_reading(parser)
    inputs.add_market(parser)
    inputs.add_rules(parser)
    options.add_group(parser, "pilot", Design)
    output.add_output(parser, "its prices, as a history whose usage is to be filled in,")


def run(arguments: argparse.Namespace) -> None:
    given = inputs.gather(arguments)
    found = pilot(rulebook(given.market(), given.rules()), settings.pick(Design, given.values))
    notes = [*given.notes, *found.book.market_notes, *found.book.notes]
    if arguments.output:
        output.write_table(arguments.output, found.history(), "Pilot")
    output.print_notes(notes)
    if arguments.json:
        result = {
            "expected_cost": found.expected_cost,
            "precision": vars(found.precision),
            "informative": found.informative,
        }
        output.print_json(
            {**result, "summary": found.summary(), "prices": output.records(found.table()), "notes": notes}
        )
        return
    print(found.summary())
    print("Write the list with -o FILE. Fill in the usage that follows, and give the file to `estimate` as --history.")
