"""Let several vendors compete in one network."""

import argparse

import pandas as pd

from .. import settings
from ..competition.contest import compete
from ..competition.rivalry import ASSIGNMENTS, DYNAMICS, MODELS, RIVAL_SCHEMES
from ..competition.what_if import stakes
from . import inputs, output


def add_arguments(parser: argparse.ArgumentParser) -> None:
    inputs.add_reading(parser)
    inputs.add_market(parser)
    group = parser.add_argument_group("competition")
    group.add_argument("--model", choices=MODELS, help="default: locked-in")
    group.add_argument("--vendors", type=int, metavar="K", help="1 to 5 (default 2)")
    group.add_argument("--assign", choices=ASSIGNMENTS, help="default: the vendor column if there is one, else random")
    group.add_argument("--switching", type=float, metavar="SIGMA", help="how readily clients move (default 0.5)")
    group.add_argument("--scheme", dest="rival_scheme", choices=RIVAL_SCHEMES, help="default: individual")
    inputs.add_two_prices(group)
    group.add_argument("--dynamics", choices=DYNAMICS, help="default: best-reply")
    group.add_argument("--rounds", type=int, metavar="N", help="stop after so many (default: at convergence)")
    group.add_argument("--seed", dest="assign_seed", type=int, metavar="S", help="for the random assignment")
    output.add_output(parser, "each client's vendor, price and usage")


def run(arguments: argparse.Namespace) -> None:
    given = inputs.gather(arguments)
    market, values, notes = given.market(), dict(given.values), list(given.notes)
    if values["model"] == "locked-in":
        if given.reading and not arguments.assign and market.network.has("vendor"):
            named = market.network.clients["vendor"].nunique()
            values["assign"] = "table" if arguments.vendors in (None, named) else "random"
            notes += [f"The client table names {named} vendors, so clients were assigned at random."] * (
                values["assign"] == "random"
            )
        notes += ["--switching has no effect without --model switching."] * (arguments.switching is not None)
    contest = compete(market, settings.rivalry(values))
    notes += [*market.notes, *contest.notes]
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
        for vendor in range(1 if contest.owner is None else len(contest.vendors)):
            print(stakes(market, contest.rivalry, vendor).summary(market.money))
