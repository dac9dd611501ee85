"""The profit ratio P0/P1 over μ, for a network or for many generated ones."""

import argparse

from ...base import limits
from ...base.errors import InputError
from ...networks.generators import Recipe
from ...studies.curves.curve import generated_curve, market_curve
from ...workspace import settings
from ...workspace.settings.pages import CurvesPage
from .. import inputs, options, output


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Add the options of `sweep`."""
    inputs.add_reading(parser, optional_file=True)
    inputs.add_market(parser)
    inputs.add_rules(parser)
    options.add_group(parser, "generated networks, in place of FILE", Recipe, CurvesPage)
    parser.add_argument("--no-bounds", dest="bounds", action="store_false", help="skip Theorem 3's bounds")
    output.add_output(parser, "the curve")


def run(arguments: argparse.Namespace) -> None:
    """Print the profit ratio at each μ, and write it if asked."""
    has_file = arguments.file is not None
    is_generated = arguments.kind is not None
    if has_file == is_generated:
        raise InputError("Give either a FILE or --generate KIND, and not both.")
    if arguments.kind:
        values, notes = options.overlay(arguments, settings.DEFAULTS)
        recipe = settings.pick(Recipe, values)
        assumptions = settings.assumptions(values)
        curve = generated_curve(
            recipe,
            assumptions,
            values["draws"],
            arguments.bounds,
            limits.configured(limits.LOCAL),
            settings.rules(values),
        )
    else:
        given = inputs.gather(arguments)
        market = given.market()
        curve = market_curve(market, arguments.bounds, given.rules())
        notes = [*given.notes, *market.notes]
    notes += curve.notes
    if arguments.mu is not None:
        notes.append("--mu has no effect on the curve, which covers every μ.")
    if arguments.output:
        output.write_table(arguments.output, curve.table(), "Curve")
    output.print_notes(notes)
    if arguments.json:
        output.print_json({"points": output.records(curve.table()), "draws": curve.draws, "notes": notes})
    else:
        print(curve.summary())
        table = curve.table()
        output.print_table(table.assign(mu=table["mu"].map("{:.1f}".format)))
