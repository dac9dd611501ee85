"""Compare all schemes, and show what each number of tiers captures."""

import argparse
from dataclasses import replace

from ...base import words
from ...base.errors import SpilloverError
from ...markets.rules.rulebook import apply_rules
from ...pricing.plans import planning
from ...pricing.plans.request import MAX_TIERS
from ...pricing.schemes import INDIVIDUAL, SCHEMES, TIERS, TWO_PRICE
from ...pricing.summaries import compare, wording
from ...workspace import settings
from .. import inputs, output


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the options of `compare`."""
    inputs.add_reading(parser)
    inputs.add_market(parser)
    inputs.add_plan(parser, with_scheme=False)
    output.add_output(parser, "the comparison")


def run(arguments: argparse.Namespace) -> None:
    """Print the profit of each scheme and of each number of tiers."""
    given = inputs.gather(arguments)
    market = given.market()
    request = settings.request({**given.values, "scheme": TWO_PRICE.key})
    rulebook = apply_rules(market, request.rules)
    ladder = planning.tier_ladder(rulebook, replace(request, tiers=MAX_TIERS))
    baseline = planning.baseline(rulebook)
    plans = {TIERS: ladder[request.tiers - 1]}
    notes = [*given.notes, *rulebook.market_notes, *rulebook.notes]
    for scheme in SCHEMES.values():
        try:
            if scheme not in plans and scheme.offered(market):
                plans[scheme] = planning.plan_in(rulebook, request.of(scheme))
        except SpilloverError as error:
            notes.append(f"{scheme.title} is left out. {error}")
    ordered = [plans[scheme] for scheme in SCHEMES.values() if scheme in plans]
    table = compare.comparison(ordered, baseline)
    shares = compare.shares_of_gain(ladder, plans[INDIVIDUAL], baseline)
    remarks = [wording.why_less(plans[INDIVIDUAL], baseline), *compare.loss_sentences(ordered, baseline)]
    notes += [remark for remark in remarks if remark]
    if arguments.output:
        output.write_table(arguments.output, table, "Plans")
    output.print_notes(notes)
    if arguments.json:
        tiers = []
        for count, plan in enumerate(ladder, 1):
            captured = shares[count - 1] if shares else None
            tiers.append({"tiers": count, "profit": plan.profit, "captured": captured})
        output.print_json({"schemes": output.records(table.drop(columns="plan")), "tiers": tiers, "notes": notes})
        return
    shown = table.drop(columns="scheme")
    shown["gain"] = [words.percent(gain, signed=True) for gain in table["gain"]]
    for name, write in (("kept", words.percent), ("leavers", words.leavers)):
        if name in shown:
            shown[name] = table[name].map(write)
    output.print_table(shown)
    if shares:
        print(f"Share of the individual gain {baseline.rulebook.baseline.over} that k tiers capture (not proven best):")
        print("  ".join(f"{k}: {words.percent(share, digits=0)}" for k, share in enumerate(shares, 1)))
