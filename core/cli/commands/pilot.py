"""Draw random price changes within the rules, to measure usage, or with --churn to measure who leaves."""

import argparse
from pathlib import Path

from ...base.errors import ModelError
from ...business.case.pilot_worth import in_words, pilot_worth
from ...business.estimation.churn.offer_pilot import OfferPilot, offer_pilot
from ...business.estimation.usage.pilot import ALL_AT_ONCE, Pilot, pilot, pilot_rows
from ...business.renewals.new_prices import offered_prices
from ...business.renewals.sheet import billing_sheet, pilot_sheet
from ...business.settings import PilotDesign, Uncertainty
from ...business.stress.stress import stress
from ...markets.rules.rulebook import Rulebook, apply_rules
from ...pricing.plans import planning
from ...workspace import settings
from .. import inputs, options, output


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the options of `pilot`."""
    inputs.add_reading(parser)
    inputs.add_market(parser)
    inputs.add_rules(parser)
    options.add_group(parser, "pilot", PilotDesign)
    output.add_output(parser, "its prices, with usage or outcomes to be filled in,")
    parser.add_argument("--lines", type=Path, metavar="FILE", help="write your own rows with its prices: .csv or .xlsx")


def run(arguments: argparse.Namespace) -> None:
    """Draw the pilot, print its summary, and write it if asked."""
    given = inputs.gather(arguments)
    rulebook = apply_rules(given.market(), given.rules())
    design = settings.pick(PilotDesign, given.values)
    notes = [*given.notes, *rulebook.market_notes, *rulebook.notes]
    drawn: Pilot | OfferPilot
    is_of_offers = design.is_of_offers(has_churn=rulebook.market.churn is not None)
    if not is_of_offers:
        drawn = pilot(rulebook, design)
        next_step = "Fill in the usage that follows, and give the file to `estimate` as --history."
        notes += filter(None, [drawn.caution(), ALL_AT_ONCE if rulebook.timetable else None])
        if rulebook.market.network.is_blended and not arguments.lines:
            notes.append("These prices are each customer's mean, which is on no invoice. To bill them, use --lines.")
        unused = {"--months": arguments.pilot_months}
    else:
        drawn = offer_pilot(planning.plan_in(rulebook, settings.request(given.values)), design)
        next_step = "Fill in each outcome as renewed or churned, and give the file to `estimate` as --renewals."
        unused = {"--periods": arguments.pilot_periods, "--usage-noise": arguments.usage_noise}
    kind = "with --churn" if is_of_offers else "without --churn"
    if design.measure:
        kind = f"on a pilot of {design.measure}"
    notes += [f"{option} has no effect {kind}." for option, value in unused.items() if value is not None]
    if arguments.output:
        _write(arguments.output, drawn)
    if arguments.lines:
        new = pilot_rows(drawn) if isinstance(drawn, Pilot) else offered_prices(drawn.plan, drawn.prices, drawn.offered)
        output.write_sheet(arguments.lines, billing_sheet(new))
    worth = _worth(drawn, rulebook, given.values)
    output.print_notes(notes)
    if arguments.json:
        result = {
            "expected_cost": drawn.expected_cost,
            "precision": vars(drawn.precision),
            "informative": drawn.informative,
            "worth": worth,
        }
        output.print_json(
            {**result, "summary": drawn.summary(), "prices": output.records(drawn.table()), "notes": notes}
        )
        return
    print(*filter(None, (drawn.summary(), worth)), sep="\n")
    print(f"Write the list with -o FILE. {next_step}")


def _worth(drawn: Pilot | OfferPilot, rulebook: Rulebook, values: settings.Values) -> str | None:
    """Say whether the pilot settles the plan's doubt, and is worth its cost. None if the rules allow no best plan."""
    try:
        plan = drawn.plan if isinstance(drawn, OfferPilot) else planning.plan_in(rulebook, settings.request(values))
        tested = stress(plan, planning.baseline(rulebook), settings.pick(Uncertainty, values), values["running_cost"])
    except ModelError:
        return None
    worth = pilot_worth(drawn, tested)
    return in_words(worth, tested) if worth else None


def _write(path: Path, drawn: Pilot | OfferPilot) -> None:
    """Write the sheet that is to be filled in."""
    if isinstance(drawn, Pilot):
        output.write_table(path, drawn.history(), "Pilot")
        return
    output.write_sheet(path, pilot_sheet(drawn.plan, drawn.prices, drawn.offered))
