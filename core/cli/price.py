"""Price a network."""

import argparse
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from .. import scenario, settings, words
from ..exports.csv_file import to_csv
from ..exports.network_files import FORMATS
from ..exports.workbook import price_workbook
from ..pricing import findings
from ..pricing.compare import limits_cost
from ..pricing.plan import Plan
from ..pricing.schemes import baseline_request, make_plan
from . import inputs, output

SHOWN = 12


def add_arguments(parser: argparse.ArgumentParser) -> None:
    inputs.add_reading(parser)
    inputs.add_market(parser)
    inputs.add_plan(parser)
    output.add_output(parser, "the price list")
    parser.add_argument("--export", type=Path, metavar="FILE", help="write the priced network: .graphml, .gexf or .csv")
    parser.add_argument(
        "--save-scenario", type=Path, metavar="FILE", help="write network and settings: .json or .json.gz"
    )


def run(arguments: argparse.Namespace) -> None:
    given = inputs.gather(arguments)
    market, request = given.market(), settings.request(given.values)
    plan = make_plan(market, request)
    uniform = plan if plan.scheme == "uniform" else make_plan(market, baseline_request(request))
    remarks = (findings.why_no_gain(market), findings.subsidy(plan), findings.dropouts(plan))
    notes = [*given.notes, *market.notes, *plan.notes, *filter(None, (*remarks, findings.calibration_caveat(market)))]
    free = None
    if request.range.limited and plan.scheme != "current":
        free = make_plan(market, replace(request, floor=None, cap=None))
    _write_files(arguments, plan, uniform)
    if path := arguments.save_scenario:
        output.write(path, scenario.save(given.network, given.values, compressed=path.suffix == ".gz"))
    output.print_notes(notes)
    if arguments.json:
        output.print_json(_as_json(plan, uniform, free, notes))
    else:
        _print_summary(plan, uniform, free)


def _write_files(arguments: argparse.Namespace, plan: Plan, uniform: Plan) -> None:
    if arguments.export:
        output.write_by_ending(
            arguments.export, {f".{end}": partial(write, plan) for end, (_, write) in FORMATS.items()}
        )
    if arguments.output:
        makers = {".csv": lambda: to_csv(plan.table()), ".xlsx": lambda: price_workbook(plan, uniform)}
        output.write_by_ending(arguments.output, makers)


def _as_json(plan: Plan, uniform: Plan, free: Plan | None, notes: list[str]) -> dict[str, object]:
    market = plan.market
    result: dict[str, object] = {
        "clients": market.size,
        "ties": market.network.tie_count,
        "notes": notes,
        "load": market.load,
        "strength": market.strength,
        "scheme": plan.scheme,
        "method": plan.method,
        "profit": plan.profit,
        "uniform_profit": uniform.profit,
    }
    if plan.upper_bound is not None:
        result |= {"upper_bound": plan.upper_bound, "gap": plan.gap}
    if plan.guarantee:
        result["guarantee"] = {"r": plan.guarantee.r, "profit": plan.guarantee.profit}
    if plan.levels is not None:
        result["levels"] = plan.levels.tolist()
    if free:
        result["limits_cost"] = max(free.profit - plan.profit, 0.0)
    return result | {"prices": output.records(plan.table()[["client", "price", "usage", "centrality"]])}


def _print_summary(plan: Plan, uniform: Plan, free: Plan | None) -> None:
    market = plan.market
    counts = f"{words.count(market.size, 'client')}, {words.count(market.network.tie_count, 'tie')}"
    print(f"{counts}, load {market.load:.3f}. Method: {plan.method}.")
    print(findings.headline(plan, uniform))
    for sentence in filter(None, (free and limits_cost(plan, free), findings.levels(plan), *findings.quality(plan))):
        print(sentence)
    order = np.argsort(plan.prices, kind="stable")
    if market.size > SHOWN:
        order = np.concatenate([order[: SHOWN // 2], order[-SHOWN // 2 :]])
        print("\nThe lowest and highest prices (-o FILE writes them all):")
    output.print_table(plan.table().iloc[order].filter(["client", "label", "price", "tier", "usage", "centrality"]))
