"""The profit ratio P0/P1 over μ, for a network or for many generated ones."""

import argparse

from .. import limits, settings
from ..errors import InputError
from ..experiments.curve import generated_curve, market_curve
from ..networks.generators import KINDS
from . import inputs, output


def add_arguments(parser: argparse.ArgumentParser) -> None:
    inputs.add_reading(parser, optional_file=True)
    inputs.add_market(parser)
    group = parser.add_argument_group("generated networks, in place of FILE")
    group.add_argument("--generate", dest="kind", choices=KINDS)
    group.add_argument("--size", type=int, metavar="N", help="clients in each network (default 500)")
    group.add_argument("--draws", type=int, metavar="D", help="the number of networks (default 50)")
    group.add_argument("--seed", type=int, metavar="S", help="default 0")
    group.add_argument("--links", type=int, metavar="M", help="ties that each client makes (default 2)")
    group.add_argument("--exponent", type=float, metavar="GAMMA", help="for attachment (default 3)")
    group.add_argument("--children", type=float, metavar="LAMBDA", help="for trees (default 3)")
    group.add_argument("--mixing", type=float, help="share of far ties, for small-world and communities (default 0.1)")
    group.add_argument("--groups", type=int, help="the number of communities (default 4)")
    parser.add_argument("--no-bounds", dest="bounds", action="store_false", help="skip Theorem 3's bounds")
    output.add_output(parser, "the curve")


def run(arguments: argparse.Namespace) -> None:
    if (arguments.file is None) == (arguments.kind is None):
        raise InputError("Give either a FILE or --generate KIND, and not both.")
    if arguments.kind:
        values, notes = inputs.overlay(arguments, settings.DEFAULTS)
        recipe, assumptions = settings.recipe(values), settings.assumptions(values)
        curve = generated_curve(recipe, assumptions, values["draws"], arguments.bounds, limits.configured(limits.LOCAL))
    else:
        given = inputs.gather(arguments)
        market = given.market()
        curve, notes = market_curve(market, arguments.bounds), [*given.notes, *market.notes]
    notes += curve.notes
    if arguments.output:
        output.write_table(arguments.output, curve.table(), "Curve")
    output.print_notes(notes)
    if arguments.json:
        output.print_json({"points": output.records(curve.table()), "draws": curve.draws, "notes": notes})
    else:
        print(curve.summary())
        output.print_table(curve.table().assign(mu=lambda table: table["mu"].map("{:.1f}".format)))
