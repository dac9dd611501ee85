"""Price a network."""

# What only a book or one kind of file needs is imported where it is used, so that a plain graph is priced without it.

import argparse
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from ...base import words
from ...base.arrays import Mask
from ...business.settings import CustomerSelection
from ...markets.rules.rules import Rule
from ...output.files.csv_file import to_csv
from ...pricing.plans import planning
from ...pricing.plans.plan import Plan
from ...pricing.plans.price_list import price_changes, price_list
from ...pricing.plans.reasons import rule_names
from ...pricing.summaries import rule_costs, wording
from ...workspace import scenario, settings
from .. import inputs, output

SHOWN = 12
# Costing a rule takes a further solve, so the summary of a larger book leaves it to --json.
COSTED_UP_TO = 200_000


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the options of `price`."""
    inputs.add_reading(parser)
    inputs.add_market(parser)
    inputs.add_plan(parser)
    output.add_output(parser, "the price list")
    parser.add_argument("--lines", type=Path, metavar="FILE", help="write your own rows with new prices: .csv or .xlsx")
    parser.add_argument("--letters", type=Path, metavar="FILE", help="write a page for each customer: .html")
    parser.add_argument("--export", type=Path, metavar="FILE", help="write the priced network: .graphml, .gexf or .csv")
    parser.add_argument("--picture", type=Path, metavar="FILE", help="write the maps by centrality and by price: .svg")
    parser.add_argument("--page", type=Path, metavar="FILE", help="write the Dashboard, to open with no server: .html")
    parser.add_argument("--page-with-costs", action="store_true", help="let a book's page hold its costs and profits")
    parser.add_argument(
        "--save-scenario", type=Path, metavar="FILE", help="write network and settings: .json or .json.gz"
    )


def run(arguments: argparse.Namespace) -> None:
    """Find the prices, write the files that were asked for, and print a summary."""
    given = inputs.gather(arguments)
    market = given.market()
    plan = planning.make_plan(market, settings.request(given.values))
    baseline = planning.baseline(plan.rulebook)
    remarks = (
        wording.why_no_gain(plan.rulebook),
        wording.why_less(plan, baseline),
        wording.extrapolation_warning(plan),
        wording.subsidy(plan),
        wording.dropouts(plan),
        wording.mean_prices(plan.rulebook),
        *wording.breaches(plan),
        wording.calibration_caveat(market),
    )
    row_notes, broken_on_rows = _row_breaches(plan)
    notes = [*given.notes, *plan.rulebook.market_notes, *plan.notes, *filter(None, remarks), *row_notes]
    _write_files(arguments, plan, baseline)
    if arguments.page:
        output.write_by_ending(arguments.page, {".html": partial(_page, given, arguments.page_with_costs)})
    elif arguments.page_with_costs:
        notes.append("--page-with-costs has no effect without --page FILE.html.")
    if arguments.lines or arguments.letters:
        _write_for_sending(arguments, plan, given.values, notes)
    if path := arguments.save_scenario:
        output.write(path, scenario.save(given.network, given.values, compressed=path.suffix == ".gz"))
    output.print_notes(notes)
    if arguments.json:
        rules = _under_rules(plan, broken_on_rows)
        output.print_json(_totals(plan, baseline) | {"notes": notes} | rules | {"prices": _prices(plan)})
    else:
        _print_summary(plan, baseline)


def _write_files(arguments: argparse.Namespace, plan: Plan, baseline: Plan) -> None:
    if arguments.export:
        from ...output.files.network_files import FORMATS

        writers = {f".{ending}": partial(write, plan) for ending, (_, write) in FORMATS.items()}
        output.write_by_ending(arguments.export, writers)
    if arguments.picture:
        output.write_by_ending(arguments.picture, {".svg": partial(_maps, plan)})
    if arguments.output:
        makers = {
            ".csv": lambda: to_csv(plan.table()),
            ".xlsx": lambda: _workbook(plan, baseline),
        }
        output.write_by_ending(arguments.output, makers)


def _workbook(plan: Plan, baseline: Plan) -> bytes:
    from ...output.files.price_workbook import price_workbook

    return price_workbook(plan, baseline, for_programs=True)


def _groups(plan: Plan, column: str) -> pd.DataFrame:
    from ...business.renewals.groups import by_group

    return by_group(plan, column)


def _maps(plan: Plan) -> bytes:
    """Return both maps as SVG. The layout's parts of scipy are slow to import, so other runs do without them."""
    from ...output.dashboard.style import dashboard_picture
    from ...output.maps.scene import whole_scene
    from ...output.maps.svg import to_svg

    return to_svg(dashboard_picture(whole_scene(plan.market.network), plan)).encode()


def _page(given: inputs.Inputs, with_costs: bool) -> bytes:
    from ...output.maps.scene import whole_scene
    from ...workspace.sharing.page import page_for

    return page_for(whole_scene(given.network), given.values, with_costs)


def _write_for_sending(arguments: argparse.Namespace, plan: Plan, values: settings.Values, notes: list[str]) -> None:
    """Write the billing file and the letters. A scenario's wording, dates and group hold here too."""
    from ...business.renewals.breaches import breach_sentences
    from ...business.renewals.new_prices import new_prices
    from ...business.renewals.sheet import billing_sheet
    from ...output.business.letters import letters_page

    new = new_prices(plan, settings.pick(CustomerSelection, values))
    if arguments.lines:
        output.write_sheet(arguments.lines, billing_sheet(new))
    if arguments.letters:
        output.write_by_ending(
            arguments.letters, {".html": lambda: letters_page(new, values["letter_wording"]).encode()}
        )
    output.print_notes([new.summary(), *(each for each in breach_sentences(new) if each not in notes)])


def _totals(plan: Plan, baseline: Plan) -> dict[str, object]:
    market = plan.market
    result: dict[str, object] = {
        "clients": int(plan.rulebook.listed.sum()),
        "ties": market.network.tie_count,
        "load": market.load,
        "strength": market.strength,
        "scheme": plan.scheme,
        "method": plan.method,
        "profit": plan.profit,
        **output.baselines(baseline),
        **output.beside_profit(plan, baseline),
    }
    if market.assumptions.mu is not None:
        result["mu"] = market.assumptions.mu
    if plan.upper_bound is not None:
        result |= {"upper_bound": plan.upper_bound, "gap": plan.gap}
    if plan.guarantee:
        result["guarantee"] = {"r": plan.guarantee.r, "profit": plan.guarantee.profit}
    if plan.levels is not None:
        result["levels"] = plan.levels.tolist()
    if best := planning.best_under_same_rules(plan):
        result["best_profit"] = best.profit
    if column := plan.request.rules.same_change:
        result["groups"] = output.records(_groups(plan, column))
    return result


def _row_breaches(plan: Plan) -> tuple[list[str], dict[Rule, Mask]]:
    """Return notes on the typed rows that break a rule, and for each rule those rows' customers."""
    if plan.market.network.rows is None:
        return [], {}
    from ...business.renewals.breaches import breach_sentences, breaking_customers
    from ...business.renewals.new_prices import typed_prices

    new = typed_prices(plan)
    return ([], {}) if new is None else (breach_sentences(new), breaking_customers(new))


def _under_rules(plan: Plan, broken_on_rows: dict[Rule, Mask]) -> dict[str, object]:
    in_force = plan.rulebook.in_force
    ids = plan.market.network.ids
    if not in_force:
        return {}
    if plan.scheme_type.given:
        broken = plan.rulebook.broken(plan.prices)
        broken |= {rule: which | broken.get(rule, False) for rule, which in broken_on_rows.items()}
        return {"breaches": [{"client": client, "rule": rule} for rule in broken for client in ids[broken[rule]]]}
    costs = rule_costs.rule_costs(plan)
    result: dict[str, object] = {"rules": [vars(each) for each in costs]}
    limits = [each for each in costs if each.rule in (Rule.FLOOR, Rule.CAP)]
    if len(limits) == 1:
        result["limits_cost"] = limits[0].cost
    elif limits:
        result["limits_cost"] = rule_costs.cost_of(plan, (Rule.FLOOR, Rule.CAP))
    return result


def _prices(plan: Plan) -> list[dict[str, object]]:
    market = plan.market
    changes = price_changes(plan)
    columns = {
        "price": plan.prices,
        "usage": plan.usage,
        "centrality": market.centrality,
        "today": None,
        "change": None,
    }
    if changes is not None:
        columns["today"] = np.where(np.isnan(changes), np.nan, market.network.figure("price"))
        columns["change"] = changes
    table = pd.DataFrame({"client": market.network.ids.array, **columns, "rule": rule_names(plan)})
    if plan.churn is not None:
        table["churn"] = plan.churn
    if dates := plan.rulebook.timetable:
        table["effective"] = np.where(dates.held, np.array(None), dates.effective.astype(str))
    return output.records(table[plan.rulebook.listed])


def _print_summary(plan: Plan, baseline: Plan) -> None:
    market = plan.market
    size = int(plan.rulebook.listed.sum())
    best = planning.best_under_same_rules(plan)
    counts = f"{words.count(size, 'client')}, {words.count(market.network.tie_count, 'tie')}"
    print(f"{counts}, load {market.load:.3f}. Method: {plan.method}.")
    print(*filter(None, (wording.headline(plan, baseline), wording.beside_profit(plan, baseline))), sep="\n")
    output.print_calendar(plan)
    against_best = wording.against_best(plan, best) if best else None
    sentences = [against_best, wording.movements(plan), wording.levels(plan)]
    if size <= COSTED_UP_TO:
        sentences += [rule_costs.sentence(plan, each) for each in rule_costs.rule_costs(plan)]
    elif plan.rulebook.in_force and not plan.scheme_type.given:
        sentences.append(f"{wording.rules(plan.rulebook)} --json gives the cost of each.")
    for sentence in filter(None, (*sentences, *wording.quality(plan))):
        print(sentence)
    if column := plan.request.rules.same_change:
        _print_groups(plan, column)
    _print_extremes(plan)


def _print_groups(plan: Plan, column: str) -> None:
    table = _groups(plan, column).head(2 * SHOWN)
    for name in table.columns.intersection(["change", "own_change"]):
        table[name] = table[name].map(words.change, na_action="ignore")
    output.print_table(table)


def _print_extremes(plan: Plan) -> None:
    changes = price_changes(plan)
    by = "price" if changes is None else "change"
    key = plan.prices if changes is None else np.nan_to_num(changes)
    listed = np.flatnonzero(plan.rulebook.listed)
    order = listed[np.argsort(key[listed], kind="stable")]
    if len(order) > SHOWN:
        order = np.concatenate([order[: SHOWN // 2], order[-SHOWN // 2 :]])
        print(f"\nThe lowest and highest {by}s (-o FILE writes them all):")
    shown = _shown_columns(plan, has_changes=changes is not None)
    rows = price_list(plan, order).filter(["client", "label", *shown])
    if "change" in shown:
        rows = rows.astype({"rule": "str"})
        rows["change"] = rows["change"].map(words.change, na_action="ignore")
    if "churn" in rows:
        rows["churn"] = rows["churn"].map(words.percent)
    output.print_table(rows)


def _shown_columns(plan: Plan, *, has_changes: bool) -> list[str]:
    if not has_changes:
        return ["price", "tier", "usage", "centrality"]
    if plan.market.network.is_blended:
        shown = ["current_revenue", "change", "new_revenue"]
    else:
        shown = ["current_price", "price", "change"]
    if plan.rulebook.timetable is not None:
        shown.append("effective")
    shown += ["tier", "usage"]
    if plan.churn is not None:
        shown.append("churn")
    return [*shown, "profit_change", "rule"]
