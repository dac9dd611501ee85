"""The options that commands share, and the network and settings that they amount to."""

import argparse
import re
from dataclasses import dataclass, fields
from pathlib import Path

from .. import readers
from ..base import limits, words
from ..base.columns.names import OPT_IN_ROLES, suggest_roles
from ..base.errors import InputError
from ..markets.assumptions import Assumptions
from ..markets.costs import cost_column
from ..markets.market import Market, build_market
from ..markets.product_costs import as_entries
from ..markets.rules.rules import Rules
from ..markets.rules.schedule import Schedule
from ..networks.contracts import DATE_ORDERS
from ..networks.network import Network
from ..pricing.plans.request import Request
from ..readers import Reading, ReadOptions
from ..readers.options import DECIMALS, DIRECTIONS, SEPARATORS, SHAPES
from ..readers.parsing import load
from ..readers.roles import ROLE_TITLES
from ..workspace import scenario, settings
from . import options

_WITH_THOUSANDS_COMMAS = r"\d{1,3}(,\d{3})+(\.\d+)?"


def add_reading(parser: argparse.ArgumentParser, *, optional_file: bool = False) -> None:
    """Add the file, and the options for reading it."""
    parser.add_argument(
        "file", type=Path, nargs="?" if optional_file else None, metavar="FILE", help="a network or a scenario"
    )
    group = parser.add_argument_group("reading")
    group.add_argument("--client-table", type=Path, metavar="FILE", help="customers or invoice lines: id, price, …")
    group.add_argument(
        "--direction",
        choices=DIRECTIONS,
        help="forward: the source influences the target (default, but for a header like Depends On)",
    )
    group.add_argument("--negative", choices=("refuse", "drop"), help="what to do with negative weights")
    group.add_argument("--skip-broken", action="store_true", default=None, help="skip broken rows, with a note")
    group.add_argument("--skip-hidden", action="store_true", default=None, help="leave out a workbook's hidden rows")
    group.add_argument("--shape", choices=list(SHAPES), help="how a table is laid out")
    for role in ("source", "target", "weight"):
        hint = ", or none" if role == "weight" else ""
        group.add_argument(f"--{role}", metavar="COLUMN", help=f"a name or a position from 1{hint}")
    add_table(group, "--", "the ties")
    add_table(group, "--client-", "the client table")
    add_roles(group, "--client-column", "client_columns", tuple(ROLE_TITLES))
    group.add_argument(
        "--exact-match", action="store_true", default=None, help="keep apart names that the two files spell differently"
    )
    group.add_argument("--dates", choices=list(DATE_ORDERS), help="for dates like 01/02/2027, if unclear")
    options.add(group, "period")
    group.add_argument(
        "--rate",
        dest="rates",
        action="append",
        type=_rate,
        metavar="CURRENCY=X",
        help="what one unit of a currency is worth in the one that you want; may be repeated",
    )
    group.add_argument("--empty-currency", metavar="CODE", help="the currency of the lines that state none")
    group.add_argument(
        "--interval",
        dest="intervals",
        action="append",
        type=_value_and_length,
        metavar="VALUE=LENGTH",
        help="what a billing interval means, such as 'Bimonthly=2 months'; may be repeated",
    )
    group.add_argument(
        "--expect-revenue",
        type=_amount,
        metavar="X",
        help="your own total for a period: find the reading that gives it",
    )
    group.add_argument(
        "--leave-out",
        action="append",
        type=_column_and_value,
        metavar="COLUMN=VALUE",
        help="leave out the lines with this value; may be repeated",
    )
    group.add_argument("--as-of", metavar="DATE", help="take only the lines whose service covers this day")


def add_table(group: argparse._ActionsContainer, prefix: str, whose: str) -> None:
    """Add the options that say how one table is cut into cells."""
    group.add_argument(f"{prefix}sheet", metavar="NAME", help=f"the sheet with {whose}")
    group.add_argument(f"{prefix}header-row", type=int, metavar="N", help=f"for {whose}; 0 means no header")
    group.add_argument(f"{prefix}separator", metavar="MARK", help=f"for {whose}: {', '.join(SEPARATORS)}")
    group.add_argument(f"{prefix}encoding", metavar="NAME", help=f"for {whose}, such as cp1250")
    group.add_argument(f"{prefix}decimal", choices=DECIMALS, help=f"the decimal mark in {whose}")


def add_roles(group: argparse._ActionsContainer, flag: str, name: str, roles: tuple[str, ...]) -> None:
    """Add an option that gives a column one of these roles, and may be repeated."""
    group.add_argument(
        flag,
        dest=name,
        action="append",
        type=_role_and_column,
        metavar="ROLE=COLUMN",
        help=f"which column is the {', '.join(roles)}; may be repeated",
    )


def _role_and_column(text: str) -> tuple[str, str]:
    role, _, column = text.partition("=")
    return role, column


def _rate(text: str) -> tuple[str, float]:
    currency, _, rate = text.partition("=")
    try:
        return currency.strip(), float(rate)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a rate. Write it like EUR=1.1") from None


def _amount(text: str) -> float:
    if re.fullmatch(_WITH_THOUSANDS_COMMAS, text):
        text = text.replace(",", "")
    try:
        return float(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not an amount. Write it like 491823.50") from None


def _column_and_value(text: str) -> tuple[str, str]:
    column, mark, value = text.partition("=")
    if not mark:
        raise argparse.ArgumentTypeError(f"{text!r} names no value. Write it like Type=Demo")
    return column, value


def _value_and_length(text: str) -> tuple[str, str]:
    value, mark, length = text.rpartition("=")
    if not mark:
        raise argparse.ArgumentTypeError(f"{text!r} gives no length. Write it like 'Bimonthly=2 months'")
    return value, length


def add_market(parser: argparse.ArgumentParser) -> None:
    """Add the options of the market and of its costs."""
    group = options.add_group(parser, "market", Assumptions, leave_out=["period"])
    about = "the cost of a unit by product, for a month unless its heading says. With --calibrate"
    group.add_argument("--product-costs", dest="costs_file", type=Path, metavar="FILE", help=about)


def add_plan(parser: argparse.ArgumentParser, *, with_scheme: bool = True) -> None:
    """Add the options of a scheme, and the rules."""
    options.add_group(parser, "plan", Request, leave_out=() if with_scheme else ("scheme",))
    add_rules(parser)


def add_rules(parser: argparse.ArgumentParser) -> None:
    """Add the options of the rules and of the calendar."""
    options.add_group(parser, "rules (a share F is 0.08 or 8%)", Rules)
    options.add_group(parser, "calendar (a DATE is like 2027-01-31)", Schedule)


@dataclass(frozen=True)
class Inputs:
    """What a command was given. `reading` is None for a scenario."""

    network: Network
    values: settings.Values
    reading: Reading | None
    notes: tuple[str, ...]

    def market(self) -> Market:
        """Return the market that the settings put on the network."""
        return build_market(self.network, settings.assumptions(self.values))

    def rules(self) -> Rules:
        """Return the rules that the settings state."""
        return settings.rules(self.values)


def gather(arguments: argparse.Namespace) -> Inputs:
    """Read the files, and lay the options over the defaults or over a scenario's settings."""
    bounds = limits.configured(limits.LOCAL)
    if arguments.costs_file:
        from ..readers.billing.product_costs import read_product_costs  # which a plain graph does without

        arguments.product_costs = as_entries(read_product_costs(arguments.costs_file, bounds))
    how = _read_options(arguments)
    upload = load(arguments.file, bounds)
    if scenario.is_scenario(upload):
        if how != ReadOptions(period=how.period) or arguments.client_table:
            raise InputError("A scenario holds a network that is already read. Leave out the reading options.")
        opened = scenario.load(upload, bounds)
        values, notes = options.overlay(arguments, opened.values)
        notes += _cost_hints(arguments, opened.network, values, opened.values)
        return Inputs(opened.network, values, None, (*opened.network.notes, *opened.notes, *notes))
    reading = readers.read(upload, arguments.client_table, how, bounds)
    values, notes = options.overlay(arguments, settings.DEFAULTS)
    notes += _column_hints(reading, values)
    notes += _cost_hints(arguments, reading.network, values, settings.DEFAULTS)
    return Inputs(reading.network, values, reading, (*reading.network.notes, *notes))


def _read_options(arguments: argparse.Namespace) -> ReadOptions:
    given = {}
    for field in fields(ReadOptions):
        value = getattr(arguments, field.name, None)
        if value is not None:
            given[field.name] = value
    for repeatable in ("client_columns", "rates", "leave_out", "intervals"):
        given[repeatable] = tuple(given.get(repeatable, ()))
    return ReadOptions(**given)


def _column_hints(reading: Reading, values: settings.Values) -> list[str]:
    """Return notes on the options that would put more of the client table to use."""
    network = reading.network
    has_figures = network.has("price", "usage")
    notes = []
    if has_figures and not values["calibrate"] and not network.has("alpha"):
        notes.append("The client table has prices and usage. For results in their units, add --calibrate and --cost.")
    if reading.client_report.taken.get("id") and not has_figures and not network.has("alpha"):
        notes.append("The client table gave no price and usage. If it has them, add --client-column price=COLUMN.")
    for role, column in suggest_roles(list(network.clients)).items():
        if role not in network.roles and column not in network.roles.values():
            notes.append(
                f"The column {words.quoted(column)} is not used. "
                f"To use it as the {OPT_IN_ROLES[role].lower()}, add --client-column {role}=COLUMN."
            )
    for column in reading.client_report.layout.partners:
        notes.append(
            f"The column {words.quoted(column)} could give ties. To use it, add --client-column depends_on=COLUMN."
        )
    return notes


def _cost_hints(
    arguments: argparse.Namespace, network: Network, values: settings.Values, before: settings.Values
) -> list[str]:
    has_column = bool(cost_column(network) or values["product_costs"])
    if values["calibrate"] and not before["calibrate"] and arguments.cost is None and not has_column:
        return [f"No --cost was given, so a unit costs {values['unit_cost']:g}. Give yours."]
    if arguments.cost_periods is not None and not has_column:
        return ["--cost-periods has no effect without a column of costs."]
    return []
