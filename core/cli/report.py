"""Make the business case for a plan, and write it as one HTML file."""

import argparse
from pathlib import Path

from .. import settings
from ..business import verdict
from ..business.case import make_case
from ..business.fairness import default_grouping
from ..business.insurer import Terms
from ..business.stress import stress
from ..business.uncertainty import Uncertainty
from ..drawing.scene import whole_scene
from ..pricing import planning, wording
from ..readers.cells.names import pick
from ..settings.pages import CasePage
from . import inputs, options, output


def add_arguments(parser: argparse.ArgumentParser) -> None:
    inputs.add_reading(parser)
    inputs.add_market(parser)
    inputs.add_plan(parser)
    options.add_group(parser, "business case", CasePage, Uncertainty, Terms)
    output.add_output(parser)
    parser.add_argument("-o", "--output", type=Path, metavar="FILE", help="write the report as .html")


def run(arguments: argparse.Namespace) -> None:
    given = inputs.gather(arguments)
    market, request, terms = given.market(), settings.request(given.values), settings.pick(Terms, given.values)
    columns, wanted = list(market.network.clients.columns), given.values["group_by"]
    group_by = columns[pick(wanted, columns, "client column")] if wanted else default_grouping(market.network)
    plan = planning.make_plan(market, request)
    baseline = planning.baseline(plan.book)
    case, tested = make_case(plan, baseline), stress(plan, baseline, settings.pick(Uncertainty, given.values))
    deal, recommendation = case.deal(terms), verdict.recommendation(case, tested, terms)
    notes = list(filter(None, (*given.notes, *plan.book.market_notes, *plan.notes, wording.calibration_caveat(market))))
    if arguments.output:
        from ..exports.report import report  # Plotly is slow to import

        def page() -> bytes:
            return report(case, tested, terms, whole_scene(market.network), group_by).encode()

        output.write_by_ending(arguments.output, {".html": page})
    output.print_notes(notes)
    if arguments.json:
        output.print_json(
            {
                "recommendation": recommendation,
                "verdict": verdict.decide(case, tested, terms).verdict,
                "profit": plan.profit,
                **output.baselines(baseline),
                "network_worth": case.network_worth,
                "start_profit": case.waterfall.start_profit,
                "waterfall": [{"step": step, "change": change} for step, change in case.waterfall.steps],
                "risk": output.records(tested.overview()),
                "deal": {
                    name: getattr(deal, name) for name in ("possible", "net", "insurer", "vendor", "break_even_share")
                },
                "notes": notes,
            }
        )
    else:
        sentences = [recommendation, case.summary(), *case.fairness.sentences(), *tested.sentences()]
        print(*sentences, deal.summary(market.money), sep="\n")
