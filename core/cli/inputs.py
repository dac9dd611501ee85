"""The options that commands share, and the network and settings that they amount to."""

import argparse
from dataclasses import dataclass, fields
from pathlib import Path
from typing import Any

from .. import limits, readers, scenario, settings
from ..errors import InputError
from ..markets.assumptions import WEIGHTS
from ..markets.market import Market, build_market
from ..networks.network import Network
from ..pricing.request import METHODS, SCHEMES
from ..readers import Reading, ReadOptions
from ..readers.options import DECIMALS, DIRECTIONS, ROLES, SEPARATORS, SHAPES
from ..readers.reading import load


def add_reading(parser: argparse.ArgumentParser, *, optional_file: bool = False) -> None:
    parser.add_argument(
        "file", type=Path, nargs="?" if optional_file else None, metavar="FILE", help="a network or a scenario"
    )
    group = parser.add_argument_group("reading")
    group.add_argument("--client-table", type=Path, metavar="FILE", help="one row a client: id, alpha, beta, price, …")
    group.add_argument("--direction", choices=DIRECTIONS, help="forward (default): the source influences the target")
    group.add_argument("--negative", choices=("refuse", "drop"), help="what to do with negative weights")
    group.add_argument("--skip-broken", action="store_true", default=None, help="skip broken rows, with a note")
    group.add_argument("--shape", choices=SHAPES, help="read a table as a list of ties or as a matrix")
    for role in ("source", "target", "weight"):
        hint = ", or none" if role == "weight" else ""
        group.add_argument(f"--{role}", metavar="COLUMN", help=f"a name or a position from 1{hint}")
    for prefix, whose in (("--", "the ties"), ("--client-", "the client table")):
        group.add_argument(f"{prefix}sheet", metavar="NAME", help=f"the sheet with {whose}")
        group.add_argument(f"{prefix}header-row", type=int, metavar="N", help=f"for {whose}; 0 means no header")
        group.add_argument(f"{prefix}separator", metavar="MARK", help=f"for {whose}: {', '.join(SEPARATORS)}")
        group.add_argument(f"{prefix}encoding", metavar="NAME", help=f"for {whose}, such as cp1250")
        group.add_argument(f"{prefix}decimal", choices=DECIMALS, help=f"the decimal mark in {whose}")
    group.add_argument(
        "--client-column",
        dest="client_columns",
        action="append",
        type=lambda text: text.partition("=")[::2],
        metavar="ROLE=COLUMN",
        help=f"which column is the {', '.join(ROLES)}; may be repeated",
    )


def add_market(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("market")
    group.add_argument("--alpha", type=float, help="base demand of clients that have none of their own (default 2)")
    group.add_argument("--beta", type=float, help="saturation of clients that have none of their own (default 2)")
    group.add_argument("--cost", type=float, help="the vendor's cost for a unit (default 0.5)")
    group.add_argument("--weights", choices=WEIGHTS, help="share (default): what a client receives sums to 1")
    either = group.add_mutually_exclusive_group()
    either.add_argument("--strength", type=float, metavar="S", help="multiplies every tie (default 1)")
    either.add_argument("--load", type=float, metavar="L", help="set the strength that gives this load, below 1")
    group.add_argument("--calibrate", action="store_true", default=None, help="fit to today's price and usage")
    group.add_argument("--elasticity", type=float, metavar="E", help="with --calibrate (default 1.2)")
    group.add_argument("--peer-share", type=float, metavar="S", help="with --calibrate (default 0.2)")
    group.add_argument("--currency", metavar="SIGN", help="shown with every price (default: the client table's)")
    group.add_argument("--unit", metavar="NAME", help="what usage is counted in, such as seats")


def add_plan(parser: argparse.ArgumentParser, *, with_scheme: bool = True) -> None:
    group = parser.add_argument_group("plan")
    if with_scheme:
        group.add_argument("--scheme", choices=SCHEMES, help="default: individual")
    add_two_prices(group)
    group.add_argument("--method", choices=METHODS, help="how to find the two-price plan (default: auto)")
    group.add_argument("--tiers", type=int, metavar="K", help="the number of tiers, up to 10 (default 3)")
    group.add_argument("--floor", type=float, metavar="P", help="the lowest price allowed")
    group.add_argument("--cap", type=float, metavar="P", help="the highest price allowed")
    group.add_argument("--seed", dest="rounding_seed", type=int, metavar="S", help="for all that is random (default 0)")


def add_two_prices(group: argparse._ActionsContainer) -> None:
    group.add_argument("--low", type=float, metavar="P", help="for two-price (default: 15%% below the single price)")
    group.add_argument("--high", type=float, metavar="P", help="for two-price (default: 15%% above the single price)")


@dataclass(frozen=True)
class Inputs:
    network: Network
    values: settings.Values
    reading: Reading | None
    notes: tuple[str, ...]

    def market(self) -> Market:
        return build_market(self.network, settings.assumptions(self.values))


def gather(arguments: argparse.Namespace) -> Inputs:
    bounds = limits.configured(limits.LOCAL)
    given = {
        field.name: value for field in fields(ReadOptions) if (value := getattr(arguments, field.name)) is not None
    }
    given["client_columns"] = tuple(given.get("client_columns", ()))
    options, upload = ReadOptions(**given), load(arguments.file, bounds)
    if scenario.is_scenario(upload):
        if options != ReadOptions() or arguments.client_table:
            raise InputError("A scenario holds a network that is already read. Leave out the reading options.")
        opened = scenario.load(upload, bounds)
        values, notes = overlay(arguments, opened.values)
        return Inputs(opened.network, values, None, (*opened.network.notes, *opened.notes, *notes))
    reading = readers.read(upload, arguments.client_table, options, bounds)
    values, notes = overlay(arguments, settings.DEFAULTS)
    if reading.network.has("price", "usage") and not values["calibrate"] and not reading.network.has("alpha"):
        notes.append("The client table has prices and usage. For results in their units, add --calibrate and --cost.")
    return Inputs(reading.network, values, reading, (*reading.network.notes, *notes))


def overlay(arguments: argparse.Namespace, base: settings.Values) -> tuple[dict[str, Any], list[str]]:
    """The settings with the given options on top, and a note for each option that has no effect."""
    given = {name: value for name, value in vars(arguments).items() if name in base and value is not None}
    if "rounding_seed" in given:
        given["stress_seed"] = given["rounding_seed"]
    values = {**base, **({"load": None} if "strength" in given else {}), **given}
    notes = []
    if values["calibrate"]:
        if unusable := [name for name in ("alpha", "beta", "strength") if name in given]:
            raise InputError(f"--calibrate fits the market, so --{unusable[0]} cannot be set too. Leave one out.")
        if "cost" in given:
            values["unit_cost"] = given["cost"]
        elif not base["calibrate"]:
            notes.append(f"No --cost was given, so a unit costs {values['unit_cost']:g}. Give yours.")
    in_use = [values[name] for name in ("scheme", "rival_scheme") if hasattr(arguments, name)]
    schemes = in_use or list(SCHEMES)
    needs = {
        "--calibrate": (values["calibrate"], ("elasticity", "peer_share")),
        "--scheme two-price": ("two-price" in schemes, ("low", "high", "method")),
        "--scheme tiers": ("tiers" in schemes, ("tiers",)),
    }
    for flag, (met, names) in needs.items():
        notes += [
            f"--{name.replace('_', '-')} has no effect without {flag}." for name in names if name in given and not met
        ]
    return values, notes
