"""Let several vendors compete in one network."""

import argparse

import pandas as pd

from ...studies.competition.contest import compete
from ...studies.competition.structure import MarketStructure
from ...studies.competition.what_if import payoff_table
from ...workspace import settings
from .. import inputs, options, output


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the options of `compete`."""
    inputs.add_reading(parser)
    inputs.add_market(parser)
    options.add(options.add_group(parser, "competition", MarketStructure), "low", "high")
    inputs.add_rules(parser)
    output.add_output(parser, "each client's vendor, price and usage")


def run(arguments: argparse.Namespace) -> None:
    """Print the outcome of the competition."""
    given = inputs.gather(arguments)
    market = given.market()
    values = dict(given.values)
    notes = list(given.notes)
    if values["model"] == "locked-in":
        if given.reading and not arguments.assign and market.network.has("vendor"):
            named = market.network.clients["vendor"].nunique()
            if arguments.vendors in (None, named):
                values["assign"] = "table"
            else:
                values["assign"] = "random"
                notes.append(f"The client table names {named} vendors, so clients were assigned at random.")
        if arguments.switching is not None:
            notes.append("--switching has no effect without --model switching.")
    contest = compete(market, settings.pick(MarketStructure, values), given.rules())
    notes += [*contest.rulebook.market_notes, *contest.notes]
    vendors = pd.DataFrame({"vendor": contest.vendors, "profit": contest.profits})
    if arguments.output:
        output.write_table(arguments.output, contest.table(), "Prices")
    output.print_notes(notes)
    if arguments.json:
        outcome = {"converged": contest.converged, "status": contest.status, "rounds": contest.rounds, "notes": notes}
        output.print_json({**outcome, "vendors": output.records(vendors), "prices": output.records(contest.table())})
        return
    print(contest.summary())
    output.print_table(vendors)
    if len(contest.vendors) > 1:
        # Vendors without clients of their own are all alike, so one stands for all.
        shown = 1 if contest.owner is None else len(contest.vendors)
        for vendor in range(shown):
            print(payoff_table(market, contest.structure, vendor, given.rules()).summary(market.money))
