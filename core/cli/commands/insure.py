"""Show what a plan does to an insurer's claims."""

import argparse

from ...business.case.case import deal_for
from ...business.insurance import sentences
from ...business.insurance.joint import trade_off
from ...business.insurance.outlook import insure
from ...business.insurance.settlement import settle
from ...business.settings import DealTerms, InsuranceAssumptions
from ...pricing.plans import planning
from ...pricing.summaries import wording
from ...workspace import settings
from .. import inputs, options, output


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the options of `insure`."""
    inputs.add_reading(parser)
    inputs.add_market(parser)
    inputs.add_plan(parser)
    options.add_group(parser, "claims and the deal", InsuranceAssumptions, DealTerms)
    output.add_output(parser, "each customer's chance of a claim")


def run(arguments: argparse.Namespace) -> None:
    """Print what the plan does to the insurer's claims."""
    given = inputs.gather(arguments)
    plan = planning.make_plan(given.market(), settings.request(given.values))
    baseline = planning.baseline(plan.rulebook)
    claims = insure(plan, baseline, settings.pick(InsuranceAssumptions, given.values))
    deal = deal_for(plan, baseline, settings.pick(DealTerms, given.values))
    settlement = settle(claims, deal)
    trade = trade_off(claims)
    remarks = (wording.calibration_caveat(plan.market), sentences.ONE_STEP)
    notes = [*given.notes, *plan.rulebook.market_notes, *plan.notes, *filter(None, remarks), sentences.CAVEAT]
    if arguments.json and not plan.market.in_own_money:
        notes.append("This market is in the model's own units, so the change in losses is no saving in real money.")
    if arguments.output:
        output.write_table(arguments.output, claims.table(), "Claims")
    output.print_notes(notes)
    if arguments.json:
        risk_falls, risk_rises = claims.movers
        result = {
            "unprotected": claims.unprotected,
            "spread": claims.spread,
            "premium": claims.premium,
            "years": claims.years,
            "risk_falls": risk_falls,
            "risk_rises": risk_rises,
            "before": claims.before.figures() | {"errors": claims.before.errors},
            "after": claims.after.figures() | {"errors": claims.after.errors},
            "hubs": output.records(claims.hubs()),
            "deal": vars(settlement) if settlement else None,
            "trade_off": output.records(trade.table) if trade else None,
            "notes": notes,
        }
        output.print_json(result)
        return
    print(" ".join(filter(None, (claims.summary(), sentences.movers(claims)))))
    if len(figures := sentences.figures(claims)):
        output.print_table(figures)
    print(sentences.basis(claims), *sentences.deal(claims, deal, settlement), sep="\n")
    if trade:
        print(sentences.joint(claims, trade))
    hubs = sentences.hubs(claims)
    if len(hubs):
        output.print_table(hubs.head(5))
