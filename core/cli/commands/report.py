"""Make the business case for a plan, and write it as one HTML file."""

import argparse
from pathlib import Path

from ...base import limits
from ...base.columns.names import pick
from ...business.answer.parts import gain_parts, in_words
from ...business.case import premises, sentences
from ...business.case.case import Case, make_case
from ...business.case.deal import Deal
from ...business.case.exposure import exposure
from ...business.case.fairness import default_grouping
from ...business.case.pilot_worth import open_doubt
from ...business.case.verdict import Verdict, decide
from ...business.insurance.anchor import justified_peer_share
from ...business.insurance.both_sides import BothSides, beside_verdict, both_sides
from ...business.settings import DealTerms, InsuranceAssumptions, Uncertainty
from ...business.stress.must_hold import must_hold
from ...business.stress.stress import Stress, stress
from ...output.maps.scene import whole_scene
from ...pricing.plans import planning
from ...pricing.summaries import wording
from ...workspace import settings
from ...workspace.settings.pages import CasePage
from .. import inputs, options, output


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the options of `report`."""
    inputs.add_reading(parser)
    inputs.add_market(parser)
    inputs.add_plan(parser)
    options.add_group(parser, "business case", CasePage, Uncertainty, DealTerms)
    options.add_group(parser, "claims", InsuranceAssumptions)
    output.add_output(parser)
    parser.add_argument("-o", "--output", type=Path, metavar="FILE", help="write the report as .html")


def run(arguments: argparse.Namespace) -> None:
    """Make the business case, print its summary, and write it if asked."""
    given = inputs.gather(arguments)
    market = given.market()
    terms = settings.pick(DealTerms, given.values)
    cover = settings.pick(InsuranceAssumptions, given.values)
    columns = list(market.network.clients.columns)
    wanted = given.values["group_by"]
    group_by = columns[pick(wanted, columns, "client column")] if wanted else default_grouping(market.network)
    plan = planning.make_plan(market, settings.request(given.values))
    case = make_case(plan, planning.baseline(plan.rulebook))
    most_draws = arguments.stress_draws or limits.configured(limits.LOCAL).draws
    tested = stress(plan, case.baseline, settings.pick(Uncertainty, given.values), terms.running_cost, most_draws)
    needed = must_hold(plan, case.baseline, justified_peer_share(market.network, cover))
    remarks = (wording.extrapolation_warning(plan), wording.calibration_caveat(market))
    notes = [*given.notes, *plan.rulebook.market_notes, *plan.notes, *filter(None, remarks)]
    if arguments.output:
        from ...output.business.report import report  # Plotly is slow to import

        def page() -> bytes:
            return report(case, tested, terms, cover, whole_scene(market.network), group_by).encode()

        output.write_by_ending(arguments.output, {".html": page})
    output.print_notes(notes)
    deal = Deal(case.network_worth, terms)
    exposed = exposure(plan, case.baseline, terms.running_cost)
    if arguments.json:
        output.print_json(
            _as_json(case, tested, both_sides(case, plan, terms, cover))
            | {"must_hold": needed and needed.figures(), "exposure": vars(exposed), "notes": notes}
        )
        return
    print(sentences.recommendation(tested), *beside_verdict(case, tested, terms, cover), sep="\n")
    if decide(tested).verdict is Verdict.PILOT and (doubt := open_doubt(tested)):
        print(f"The main doubt is {doubt}. Plan its pilot with `pilot --measure {doubt.pilot}`.")
    print(wording.full_headline(plan, case.baseline))
    if parts := gain_parts(plan, case.baseline):
        print(in_words(parts, plan))
    output.print_calendar(plan)
    lines: list[str | None] = []
    if needed:
        lines += [f"{premises.TITLE}:", *(f"  {each.topic}: {each.text}" for each in premises.premises(plan, needed))]
    lines += [sentences.worst_corner(tested), *sentences.draws(tested)]
    lines += [sentences.caution(tested), sentences.exposed(exposed, market), *case.fairness.sentences()]
    print(*filter(None, lines), *sentences.sharing(case, deal), sep="\n")


def _as_json(case: Case, tested: Stress, sides: BothSides) -> dict[str, object]:
    deal = {name: getattr(sides.deal, name) for name in ("possible", "net", "insurer", "vendor", "break_even_share")}
    yearly = {"vendor": sides.vendor * sides.periods, "insurer": sides.insurer, "claims_saved": sides.saving}
    return {
        "recommendation": sentences.recommendation(tested),
        "verdict": decide(tested).verdict,
        "profit": case.plan.profit,
        **output.baselines(case.baseline),
        **output.beside_profit(case.plan, case.baseline),
        "network_worth": case.network_worth,
        "start_profit": case.waterfall.start_profit,
        "waterfall": [{"step": step, "change": change} for step, change in case.waterfall.steps],
        "risk": output.records(tested.overview()),
        "deal": deal,
        "yearly_gains": yearly if case.plan.market.in_own_money else None,
    }
