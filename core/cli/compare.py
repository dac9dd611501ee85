"""Compare all schemes, and show what each number of tiers captures."""

import argparse
from dataclasses import replace

from .. import settings, words
from ..errors import SpilloverError
from ..pricing import compare
from ..pricing.request import MOST_TIERS, SCHEMES
from ..pricing.schemes import baseline_request, make_plan
from ..pricing.tiers import tier_ladder
from . import inputs, output


def add_arguments(parser: argparse.ArgumentParser) -> None:
    inputs.add_reading(parser)
    inputs.add_market(parser)
    inputs.add_plan(parser, with_scheme=False)
    output.add_output(parser, "the comparison")


def run(arguments: argparse.Namespace) -> None:
    given = inputs.gather(arguments)
    market, request = given.market(), settings.request({**given.values, "scheme": "two-price"})
    uniform = make_plan(market, baseline_request(request))
    ladder = tier_ladder(market, replace(request, scheme="tiers", tiers=MOST_TIERS))
    plans, notes = {}, [*given.notes, *market.notes]
    for scheme in [scheme for scheme in SCHEMES if scheme != "current" or market.knows_today]:
        try:
            plans[scheme] = (
                ladder[request.tiers - 1] if scheme == "tiers" else make_plan(market, replace(request, scheme=scheme))
            )
        except SpilloverError as error:
            notes.append(f"{SCHEMES[scheme]} is left out. {error}")
    table, shares = compare.comparison(list(plans.values()), uniform), compare.captured(ladder, plans["individual"])
    notes += compare.losers(list(plans.values()), uniform)
    if arguments.output:
        output.write_table(arguments.output, table, "Plans")
    output.print_notes(notes)
    if arguments.json:
        tiers = [
            {"tiers": k, "profit": plan.profit, "captured": shares and shares[k - 1]}
            for k, plan in enumerate(ladder, 1)
        ]
        output.print_json({"schemes": output.records(table.drop(columns="plan")), "tiers": tiers, "notes": notes})
        return
    output.print_table(
        table.drop(columns="scheme").assign(gain=[words.percent(gain, signed=True) for gain in table["gain"]])
    )
    if shares:
        print("Share of the individual gain that k tiers capture (good plans, not proven best):")
        print("  ".join(f"{k}: {share:.0%}" for k, share in enumerate(shares, 1)))
